"""Decomposes a recording's EMG grid into motor units, and adds their neural drive to the recording as a sensor."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from acquire.events import Chunk, Stream
from acquire.recordings.base import Recording, pieces
from acquire.recordings.joined import Joined
from realtime.motor_units.detector import Calibration, MotorUnitDetector, Prefilter, calibrate
from realtime.motor_units.grid import Grid, find_grid
from realtime.motor_units.selection import count_good_motor_units, motor_units_in_drive
from realtime.settings import Settings
from tremormath.emg.spike_trains import triggered_average

LONGEST_CALIBRATION_S = 60.0
"""The separation filters are found on this much EMG at most, which bounds the time and the memory."""
_POTENTIAL_HALF_S = 0.02
"""The mean action potential reaches this far to either side of the discharge."""
_PIECE_S = 2.0
"""The EMG is read in pieces of this length, so that a long recording is never in memory at once."""
_TIME_SLACK_S = 1e-9
"""A sample that rounding has put just before a stretch's start or stop counts as lying on it."""


@dataclass(frozen=True, eq=False)
class Train:
    """The discharges of one motor unit."""

    discharges: np.ndarray
    """Sample numbers in rising order, counted from the start of the stream."""
    pnr_db: float | None = None
    """The pulse-to-noise ratio. A train that was decomposed elsewhere may have none."""


@dataclass(frozen=True, eq=False)
class Decomposed:
    """The motor units of one stretch of EMG."""

    rate_hz: float
    trains: list[Train]
    span: tuple[int, int]
    """The number of the first sample that was looked at, and of the one after the last."""
    bad_channels: tuple[str, ...] = ()
    """The grid's channels that were left out as dead, noisy or copies."""
    potential: np.ndarray | None = None
    """The mean action potential of all motor units on the channel where it is largest, in the file's unit.
    It is (samples,), with the discharge in the middle."""


class _Emg(NamedTuple):
    """Consecutive samples of a grid."""

    first_sample: int
    """Counted from the start of the stream."""
    samples: np.ndarray
    """(samples, channels)"""


def decompose_recording(
    recording: Recording,
    settings: Settings,
    start_s: float = 0.0,
    stop_s: float = math.inf,
    progress: Callable[[float], None] = lambda share: None,
) -> Decomposed:
    """The motor units of the recording's largest grid, from `start_s` to `stop_s`.

    The separation filters are found on the first minute of the stretch, and applied to all of it.
    `progress` is told the share of the calibration that is done.
    """
    grid = find_grid(recording.streams, settings)
    rate_hz = grid.stream.rate_hz
    emg = _calibration_emg(recording, grid, start_s, stop_s)
    calibration = calibrate(emg.samples, rate_hz, progress)
    trains, stop_sample = _detect_trains(calibration, _read_emg(recording, grid, start_s, stop_s), emg.first_sample)
    bad_channels = tuple(
        channel.name for index, channel in enumerate(grid.channels) if index not in calibration.good_channels
    )
    good_emg = _Emg(emg.first_sample, emg.samples[:, calibration.good_channels])
    return Decomposed(
        rate_hz=rate_hz,
        trains=trains,
        span=(emg.first_sample, stop_sample),
        bad_channels=bad_channels,
        potential=_mean_potential(good_emg, trains, rate_hz),
    )


def potential_of(recording: Recording, settings: Settings, trains: Sequence[Train]) -> np.ndarray:
    """The mean action potential of trains that were decomposed elsewhere, from the recording's first minute."""
    grid = find_grid(recording.streams, settings)
    emg = _calibration_emg(recording, grid, 0.0, math.inf)
    return _mean_potential(_Emg(0, emg.samples), trains, grid.stream.rate_hz)


def with_drive(recording: Recording, settings: Settings, decomposed: Decomposed) -> Recording:
    """The recording with the neural drive as one more sensor, named `drive`."""
    grid = find_grid(recording.streams, settings)
    trains = motor_units_in_drive(decomposed.trains, settings.least_pnr_db)
    drive = _DriveRecording(recording, grid, trains, decomposed.span)
    return Joined([recording, drive], [0.0, 0.0], recording.name)


def _read_emg(recording: Recording, grid: Grid, start_s: float, stop_s: float) -> Iterator[_Emg]:
    """The grid's samples from `start_s` to `stop_s`, piece by piece.

    Reading begins at the start of the stream whatever `start_s` is, since the samples must be counted.
    """
    limits_s = [start_s - _TIME_SLACK_S, stop_s - _TIME_SLACK_S]
    samples_before = 0
    for chunk in recording.tracks(0.0)[grid.stream]:
        for piece in pieces(chunk, _PIECE_S):
            times_s = piece.stamps + piece.offset_s - recording.origin_s
            first, stop = np.searchsorted(times_s, limits_s)
            if stop > first:
                samples = piece.data[first:stop][:, grid.columns].astype(float)
                yield _Emg(samples_before + int(first), samples)
            elif stop == 0 and piece.start_s - recording.origin_s > stop_s:
                return
            samples_before += len(piece.stamps)


def _calibration_emg(recording: Recording, grid: Grid, start_s: float, stop_s: float) -> _Emg:
    """The stretch in one piece, cut to `LONGEST_CALIBRATION_S`."""
    stop_s = min(stop_s, start_s + LONGEST_CALIBRATION_S)
    emg_pieces = list(_read_emg(recording, grid, start_s, stop_s))
    if not emg_pieces:
        return _Emg(0, np.empty((0, len(grid.columns))))
    samples = np.concatenate([piece.samples for piece in emg_pieces])
    return _Emg(emg_pieces[0].first_sample, samples)


def _detect_trains(calibration: Calibration, emg_pieces: Iterator[_Emg], first_sample: int) -> tuple[list[Train], int]:
    """A train for each calibrated motor unit, and the number of the sample after the last that was judged."""
    detector = MotorUnitDetector(calibration, calibration.motor_units)
    next_sample = first_sample
    found = []
    for piece in emg_pieces:
        fired = detector.push(piece.samples)  # (samples, motor units); it ends a little before the piece does
        discharges = np.argwhere(fired)  # (discharges, 2): the sample and the motor unit
        discharges[:, 0] += next_sample
        found.append(discharges)
        next_sample += len(fired)
    sample_numbers, fired_by = np.concatenate(found).T
    trains = [
        Train(sample_numbers[fired_by == index], motor_unit.pnr_db)
        for index, motor_unit in enumerate(calibration.motor_units)
    ]
    return trains, next_sample


def _mean_potential(emg: _Emg, trains: Sequence[Train], rate_hz: float) -> np.ndarray:
    """The spike-triggered average of the band-passed EMG, on the channel where it is largest from peak to peak."""
    discharges = np.concatenate([train.discharges for train in trains]) - emg.first_sample
    filtered = Prefilter(rate_hz)(emg.samples)
    average = triggered_average(filtered, discharges, round(_POTENTIAL_HALF_S * rate_hz))  # (samples, channels)
    largest_channel = np.argmax(np.ptp(average, axis=0))
    return np.asarray(average[:, largest_channel])


class _DriveRecording(Recording):
    """The cumulative spike train in discharges a second, with the time stamps of the grid that it came from."""

    def __init__(self, source: Recording, grid: Grid, trains: Sequence[Train], span: tuple[int, int]) -> None:
        self._first_sample, self._stop_sample = span
        stream = grid.drive_stream(count_good_motor_units(trains))
        sample_counts = {stream: self._stop_sample - self._first_sample}
        super().__init__("drive", (stream,), sample_counts, origin_s=source.origin_s)
        self._source = source
        self._grid = grid
        self._discharges = np.sort(np.concatenate([train.discharges for train in trains]))

    def tracks(self, start_s: float) -> dict[Stream, Iterator[Chunk]]:
        """The drive from its beginning, whatever `start_s` is, since the grid's samples must be counted."""
        (stream,) = self.streams
        return {stream: self._chunks(stream)}

    def _chunks(self, stream: Stream) -> Iterator[Chunk]:
        samples_before = 0
        for chunk in self._source.tracks(0.0)[self._grid.stream]:
            edges = samples_before + np.arange(len(chunk.stamps) + 1)
            discharge_counts = np.diff(np.searchsorted(self._discharges, edges))
            sample_numbers = edges[:-1]
            in_span = (sample_numbers >= self._first_sample) & (sample_numbers < self._stop_sample)
            if in_span.any():
                discharges_per_s = discharge_counts[in_span, np.newaxis] * stream.rate_hz
                yield Chunk(stream, chunk.stamps[in_span], discharges_per_s, chunk.offset_s)
            samples_before += len(chunk.stamps)
