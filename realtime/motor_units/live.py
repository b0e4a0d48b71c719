"""The neural drive as a live sensor: calibrated once in the background, then decoded as the EMG comes."""

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass, field
from threading import Thread
from typing import NamedTuple

import numpy as np

from acquire.errors import TremorscopeError
from acquire.events import Chunk, Event, Jump, Notice, Opened, Status, Stream
from acquire.failures import alarm_for
from realtime.motor_units.detector import Calibration, MotorUnitDetector, calibrate
from realtime.motor_units.grid import Grid, find_grid
from realtime.motor_units.selection import count_good_motor_units, motor_units_in_drive
from realtime.settings import Settings

CALIBRATION_S = 30.0
RASTER_S = 5.0
"""How much of the raster is shown."""
_MOST_DISCHARGES = 5000


class Discharge(NamedTuple):
    """One dot of the raster."""

    time_s: float
    """On the sources' common clock."""
    motor_unit: int
    """Its index in `LiveDrive.pnr_db`."""


@dataclass
class _Decoding:
    """One unbroken run of decoding."""

    detector: MotorUnitDetector
    stream: Stream
    """That of the drive."""
    pending_times: np.ndarray = field(default_factory=lambda: np.empty(0))
    """The times of the samples that the detector has seen, but not yet answered for."""


class LiveDrive:
    """Makes the stream of the neural drive from the events of the first EMG grid that opens.

    It gathers `CALIBRATION_S` of EMG, calibrates on a thread of its own while the stream goes by, and from then on
    decodes. With `waits`, the calibration holds the stream up, as suits a replay at full speed.
    """

    def __init__(self, settings: Settings, *, waits: bool = False) -> None:
        self.status = "Waiting for an EMG grid."
        """What it is doing, in words for the screen."""
        self.pnr_db: list[float] = []
        """The pulse-to-noise ratio of each motor unit in the drive."""
        self.raster: deque[Discharge] = deque(maxlen=_MOST_DISCHARGES)
        """The newest discharges. When it is full, the oldest are dropped."""
        self.newest_s = 0.0
        """The time of the newest decoded sample."""

        self._settings = settings
        self._waits = waits
        self._grid: Grid | None = None
        self._gathered: list[np.ndarray] = []
        self._gathered_count = 0
        self._outcome: Calibration | Notice | None = None
        """Set once, by the calibration's thread. A notice says why there is no calibration."""
        self._decoding: _Decoding | None = None
        self._has_told_of_no_grid = False
        self._has_failed = False

    def follow(self, event: Event) -> Iterator[Event]:
        """The events of the drive's stream that follow from this one, or a `Notice` of why there will be none."""
        if self._grid is None:
            yield from self._look_for_grid(event)
            return
        match event:
            case Chunk(stream) if stream is self._grid.stream and not self._has_failed:
                yield from self._take(self._grid, event)
            case Status(stream, state) if stream is self._grid.stream and self._decoding:
                yield Status(self._decoding.stream, state)
            case Jump() if self._decoding:
                self._decoding = None  # it opens again with the next chunk
                self.raster.clear()

    def _look_for_grid(self, event: Event) -> Iterator[Notice]:
        if isinstance(event, Opened):
            try:
                self._grid = find_grid([event.stream], self._settings)
            except TremorscopeError as error:
                self.status = str(error)
        elif isinstance(event, Chunk) and not self._has_told_of_no_grid:
            self._has_told_of_no_grid = True
            yield Notice(f"There is no neural drive unless a grid appears. {self.status}")

    def _take(self, grid: Grid, chunk: Chunk) -> Iterator[Event]:
        emg = chunk.data[:, grid.columns].astype(float)
        outcome = self._outcome
        if outcome is None:
            self._gather(emg, grid.stream.rate_hz)
        elif isinstance(outcome, Notice):
            self._has_failed = True
            self.status = outcome.text
            yield outcome
        else:
            if self._decoding is None:
                self._decoding = self._start_decoding(grid, outcome)
                yield Opened(self._decoding.stream)
            yield from self._decode(self._decoding, emg, chunk.stamps + chunk.offset_s)

    def _gather(self, emg: np.ndarray, rate_hz: float) -> None:
        """Keep EMG until there is enough, and then start the calibration. What comes during that is passed over."""
        wanted_count = round(CALIBRATION_S * rate_hz)
        if self._gathered_count >= wanted_count:
            return
        self._gathered.append(emg[: wanted_count - self._gathered_count])
        self._gathered_count += len(emg)
        self.status = f"Gathering EMG to calibrate on: {self._gathered_count / rate_hz:.0f} of {CALIBRATION_S:g} s."
        if self._gathered_count >= wanted_count:
            worker = Thread(target=self._calibrate, args=(rate_hz,), name="calibration", daemon=True)
            worker.start()
            if self._waits:
                worker.join()

    def _calibrate(self, rate_hz: float) -> None:
        """Runs on the calibration's thread."""
        try:
            emg = np.concatenate(self._gathered)
            self._gathered = []
            calibration = calibrate(emg, rate_hz, self._show_progress)
            motor_units_in_drive(calibration.motor_units, self._settings.least_pnr_db)  # raises if none is clear enough
            self._outcome = calibration
        except TremorscopeError as error:
            self._outcome = Notice(f"There is no neural drive. {error}")
        except Exception as error:
            self._outcome = alarm_for("The calibration", error, "There is no neural drive.")

    def _show_progress(self, share: float) -> None:
        self.status = f"Calibrating: {share:.0%}."

    def _start_decoding(self, grid: Grid, calibration: Calibration) -> _Decoding:
        least_pnr_db = self._settings.least_pnr_db
        motor_units = motor_units_in_drive(calibration.motor_units, least_pnr_db)
        self.pnr_db = [each.pnr_db for each in motor_units]
        self.status = f"{len(motor_units)} motor units of {least_pnr_db:g} dB or more"
        return _Decoding(
            MotorUnitDetector(calibration, motor_units), grid.drive_stream(count_good_motor_units(motor_units))
        )

    def _decode(self, decoding: _Decoding, emg: np.ndarray, emg_times: np.ndarray) -> Iterator[Chunk]:
        """The drive, in discharges a second, for as many samples as the detector can now answer for."""
        discharges = decoding.detector.push(emg)  # (samples, motor units)
        unanswered_times = np.append(decoding.pending_times, emg_times)
        times = unanswered_times[: len(discharges)]
        decoding.pending_times = unanswered_times[len(discharges) :]
        if not len(discharges):
            return
        for sample, motor_unit in np.argwhere(discharges):
            self.raster.append(Discharge(float(times[sample]), int(motor_unit)))
        self.newest_s = float(times[-1])
        drive = discharges.sum(axis=1, keepdims=True) * decoding.stream.rate_hz
        yield Chunk(decoding.stream, times, drive)
