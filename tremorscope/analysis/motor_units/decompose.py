"""Motor units and the neural drive of a recording."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from acquire.events import Chunk, Stream
from acquire.recordings.base import Recording, pieces
from acquire.recordings.joined import Joined
from realtime.motor_units.detector import Grid, Prefilter, UnitDetector, calibrate, drive_units, find_grid, good_count
from realtime.settings import Settings
from tremormath.emg.spike_trains import triggered_average

LONGEST_CALIBRATION_S = 60.0
_POTENTIAL_S = 0.02


@dataclass(frozen=True, eq=False)
class Train:
    """`discharges` count samples from the start of the stream. A train from elsewhere may have no `pnr_db`."""

    discharges: np.ndarray
    pnr_db: float | None = None


@dataclass(frozen=True, eq=False)
class Decomposed:
    rate_hz: float
    trains: list[Train]
    span: tuple[int, int]
    """The first sample that was looked at, and the one after the last."""
    bad_channels: tuple[str, ...] = ()
    potential: np.ndarray | None = None
    """The mean action potential of all units, on the channel where it is largest, in the file's unit."""


def _emg(recording: Recording, grid: Grid, start_s: float, stop_s: float) -> Iterator[tuple[int, np.ndarray]]:
    """The grid's samples in the stretch, each piece with the number of its first sample."""
    count = 0
    for chunk in recording.tracks(0.0)[grid.stream]:
        for piece in pieces(chunk, 2.0):
            low, high = np.searchsorted(
                piece.stamps + piece.offset_s - recording.origin_s, [start_s - 1e-9, stop_s - 1e-9]
            )
            if high > low:
                yield count + int(low), piece.data[low:high][:, grid.columns].astype(float)
            elif high == 0 and piece.start_s - recording.origin_s > stop_s:
                return
            count += len(piece.stamps)


def _calibration_emg(recording: Recording, grid: Grid, start_s: float, stop_s: float) -> tuple[int, np.ndarray]:
    parts = list(_emg(recording, grid, start_s, min(stop_s, start_s + LONGEST_CALIBRATION_S)))
    return (parts[0][0], np.concatenate([emg for _, emg in parts])) if parts else (0, np.empty((0, len(grid.columns))))


def decompose_recording(
    recording: Recording,
    settings: Settings,
    start_s: float = 0.0,
    stop_s: float = math.inf,
    progress: Callable[[float], None] = lambda share: None,
) -> Decomposed:
    """The filters are found on the first minute of the stretch, and applied to all of it."""
    grid = find_grid(recording.streams, settings)
    first, emg = _calibration_emg(recording, grid, start_s, stop_s)
    calibration = calibrate(emg, grid.stream.rate_hz, progress)
    detector, found, done = UnitDetector(calibration, calibration.units), [], first
    for _, piece in _emg(recording, grid, start_s, stop_s):
        marks = detector.push(piece)
        found.append(np.argwhere(marks) + np.array([done, 0]))
        done += len(marks)
    samples, units = np.concatenate(found).T
    trains = [Train(samples[units == index], unit.pnr_db) for index, unit in enumerate(calibration.units)]
    bad = tuple(channel.name for index, channel in enumerate(grid.channels) if index not in calibration.good)
    return Decomposed(
        grid.stream.rate_hz,
        trains,
        (first, done),
        bad,
        _potential(emg[:, calibration.good], first, trains, grid.stream.rate_hz),
    )


def potential_of(recording: Recording, settings: Settings, trains: Sequence[Train]) -> np.ndarray:
    """The mean action potential of trains that were decomposed elsewhere."""
    grid = find_grid(recording.streams, settings)
    return _potential(_calibration_emg(recording, grid, 0.0, math.inf)[1], 0, trains, grid.stream.rate_hz)


def _potential(emg: np.ndarray, first: int, trains: Sequence[Train], rate_hz: float) -> np.ndarray:
    discharges = np.concatenate([train.discharges for train in trains]) - first
    average = triggered_average(Prefilter(rate_hz)(emg), discharges, round(_POTENTIAL_S * rate_hz))
    return np.asarray(average[:, np.argmax(np.ptp(average, axis=0))])


class _Drive(Recording):
    """The cumulative spike train, with the times of the grid that it came from."""

    def __init__(self, source: Recording, grid: Grid, trains: Sequence[Train], span: tuple[int, int]) -> None:
        stream = grid.drive_stream(good_count(trains))
        super().__init__("drive", (stream,), {stream: span[1] - span[0]}, origin_s=source.origin_s)
        self._source, self._grid, self._span = source, grid, span
        self._discharges = np.sort(np.concatenate([train.discharges for train in trains]))

    def tracks(self, start_s: float) -> dict[Stream, Iterator[Chunk]]:
        return {self.streams[0]: self._chunks(self.streams[0])}

    def _chunks(self, stream: Stream) -> Iterator[Chunk]:
        count = 0
        for chunk in self._source.tracks(0.0)[self._grid.stream]:
            numbers = count + np.arange(len(chunk.stamps) + 1)
            inside = (numbers[:-1] >= self._span[0]) & (numbers[:-1] < self._span[1])
            counts, count = np.diff(np.searchsorted(self._discharges, numbers)), int(numbers[-1])
            if inside.any():
                yield Chunk(stream, chunk.stamps[inside], counts[inside, None] * stream.rate_hz, chunk.offset_s)


def with_drive(recording: Recording, settings: Settings, decomposed: Decomposed) -> Recording:
    """The recording with the neural drive as one more sensor."""
    drive = _Drive(
        recording,
        find_grid(recording.streams, settings),
        drive_units(decomposed.trains, settings.least_pnr_db),
        decomposed.span,
    )
    return Joined([recording, drive], [0.0, 0.0], recording.name)
