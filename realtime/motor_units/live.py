"""The neural drive as a live sensor: calibrated once in the background, then decoded as the EMG comes."""

from collections import deque
from collections.abc import Iterator
from threading import Thread

import numpy as np

from acquire.errors import TremorscopeError
from acquire.events import Chunk, Event, Jump, Notice, Opened, Status, Stream
from realtime.motor_units.detector import Calibration, Grid, UnitDetector, calibrate, drive_units, find_grid, good_count
from realtime.settings import Settings

CALIBRATION_S = 30.0
RASTER_S = 5.0


class LiveDrive:
    """With `waits`, the calibration holds the stream up, as suits a replay at full speed."""

    def __init__(self, settings: Settings, *, waits: bool = False) -> None:
        self._settings, self._waits = settings, waits
        self._grid: Grid | None = None
        self._gathered: list[np.ndarray] = []
        self._count = 0
        self._outcome: Calibration | TremorscopeError | None = None
        self._decoding: tuple[UnitDetector, Stream] | None = None
        self._times = np.empty(0)
        self._begun = self._over = False
        self.status = "Waiting for an EMG grid."
        self.pnr_db: list[float] = []
        self.raster: deque[tuple[float, int]] = deque(maxlen=5000)
        """(time, unit) of the newest discharges."""
        self.newest_s = 0.0

    def follow(self, event: Event) -> Iterator[Event]:
        """The events of the drive's stream that follow from this one."""
        if isinstance(event, Opened) and self._grid is None:
            try:
                self._grid = find_grid([event.stream], self._settings)
            except TremorscopeError as error:
                self.status = str(error)
        elif isinstance(event, Jump) and self._decoding:
            self._decoding, self._times = None, np.empty(0)  # it opens again with the next chunk
            self.raster.clear()
        elif self._grid and isinstance(event, Status) and event.stream is self._grid.stream and self._decoding:
            yield Status(self._decoding[1], event.state)
        elif self._grid and isinstance(event, Chunk) and event.stream is self._grid.stream and not self._over:
            yield from self._take(self._grid, event)
        elif self._grid is None and isinstance(event, Chunk) and not self._begun:
            self._begun = True
            yield Notice(f"There is no neural drive unless a grid appears. {self.status}")

    def _take(self, grid: Grid, chunk: Chunk) -> Iterator[Event]:
        emg = chunk.data[:, grid.columns].astype(float)
        if self._decoding is None and self._outcome is None:
            self._gather(emg, grid.stream.rate_hz)
        elif isinstance(self._outcome, TremorscopeError):
            self.status, self._over = f"There is no neural drive. {self._outcome}", True
            yield Notice(self.status)
        elif self._decoding is None and self._outcome:
            units = drive_units(self._outcome.units, self._settings.least_pnr_db)
            self._decoding, self.pnr_db = (
                (UnitDetector(self._outcome, units), grid.drive_stream(good_count(units))),
                [u.pnr_db for u in units],
            )
            self.status = f"{len(units)} motor units of {self._settings.least_pnr_db:g} dB or more"
            yield Opened(self._decoding[1])
        if self._decoding:
            detector, stream = self._decoding
            marks = detector.push(emg)
            times, self._times = np.split(np.append(self._times, chunk.stamps + chunk.offset_s), [len(marks)])
            if len(marks):
                self.raster.extend((float(times[sample]), int(unit)) for sample, unit in np.argwhere(marks))
                self.newest_s = float(times[-1])
                yield Chunk(stream, times, marks.sum(axis=1, keepdims=True) * stream.rate_hz)

    def _gather(self, emg: np.ndarray, rate_hz: float) -> None:
        wanted = round(CALIBRATION_S * rate_hz)
        if self._count < wanted:
            self._gathered.append(emg[: wanted - self._count])
            self._count += len(emg)
            self.status = f"Gathering EMG to calibrate on: {self._count / rate_hz:.0f} of {CALIBRATION_S:g} s."
            if self._count >= wanted:
                worker = Thread(target=self._calibrate, args=(rate_hz,), name="calibration", daemon=True)
                worker.start()
                if self._waits:
                    worker.join()

    def _calibrate(self, rate_hz: float) -> None:
        emg, self._gathered = np.concatenate(self._gathered), []
        try:
            calibration = calibrate(emg, rate_hz, lambda share: setattr(self, "status", f"Calibrating: {share:.0%}."))
            drive_units(calibration.units, self._settings.least_pnr_db)
            self._outcome = calibration
        except TremorscopeError as error:
            self._outcome = error
