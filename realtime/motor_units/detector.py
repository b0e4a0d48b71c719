"""Calibrates the filters that pick motor units out of an EMG grid, and applies them to a stream."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Protocol, TypeVar

import numpy as np
from scipy import signal

from acquire.channels.rules import apply_rules
from acquire.errors import TremorscopeError
from acquire.events import DERIVED, Channel, Stream
from realtime.conditioning.derived import grid_columns
from realtime.settings import Settings
from tremormath.emg import decomposition
from tremormath.emg.decomposition import GOOD_PNR_DB, LEAST_CHANNELS, LEAST_RATE_HZ, LEAST_S, Unit


@dataclass(frozen=True, eq=False)
class Grid:
    stream: Stream
    columns: list[int]
    channels: tuple[Channel, ...]

    def drive_stream(self, units: int) -> Stream:
        """The stream of the cumulative spike train of so many good units."""
        channel = Channel("drive", "drive", "spikes", "1/s", self.channels[0].side, motor_units=units)
        return Stream("drive", self.stream.rate_hz, (channel,), DERIVED)


def find_grid(streams: Iterable[Stream], settings: Settings) -> Grid:
    """The largest set of raw EMG channels. Raises if it cannot be decomposed."""
    grids = []
    for stream in streams:
        channels = apply_rules(stream, settings.rules)
        columns = grid_columns(channels)
        if len(columns) < LEAST_CHANNELS:
            columns = [index for index, channel in enumerate(channels) if channel.kind == "emg"]
        grids.append(Grid(stream, columns, tuple(channels[column] for column in columns)))
    grid = max(grids, key=lambda each: len(each.columns), default=None)
    if grid is None or len(grid.columns) < LEAST_CHANNELS:
        raise TremorscopeError(
            f"Decomposition needs {LEAST_CHANNELS} or more raw EMG channels in one stream, and there are "
            f"{len(grid.columns) if grid else 0}. If they are there under other names, pass --channel 'GLOB=emg'."
        )
    if grid.stream.rate_hz < LEAST_RATE_HZ:
        raise TremorscopeError(
            f'"{grid.stream.name}" is sampled at {grid.stream.rate_hz:g} Hz; '
            f"decomposition needs a rate of {LEAST_RATE_HZ:g} Hz or more."
        )
    return grid


class Rated(Protocol):
    @property
    def pnr_db(self) -> float | None: ...


RatedUnit = TypeVar("RatedUnit", bound=Rated)


def drive_units(units: Sequence[RatedUnit], least_pnr_db: float) -> list[RatedUnit]:
    """Those that enter the drive. A train from elsewhere that has no ratio is taken on trust."""
    used = [unit for unit in units if unit.pnr_db is None or unit.pnr_db >= least_pnr_db]
    if not used:
        best_db = max(unit.pnr_db or 0.0 for unit in units)
        raise TremorscopeError(
            f"No motor unit reaches {least_pnr_db:g} dB; the best has {best_db:.0f}. "
            "Improve the contact, or lower --pnr."
        )
    return used


def good_count(units: Sequence[Rated]) -> int:
    """How many are known to meet the paper's standard."""
    return sum((unit.pnr_db or 0.0) >= GOOD_PNR_DB for unit in units)


class Prefilter:
    """The band-pass, from one chunk to the next. A missing sample counts as the first one's value."""

    def __init__(self, rate_hz: float) -> None:
        self._sections = decomposition.band_pass(rate_hz)
        self._state: tuple[np.ndarray, np.ndarray] | None = None

    def __call__(self, emg: np.ndarray) -> np.ndarray:
        usable = np.abs(emg) < 1e15
        baseline, state = self._state or (
            np.where(usable[0], emg[0], 0.0),
            np.zeros((len(self._sections), 2, emg.shape[1])),
        )
        filtered, state = signal.sosfilt(self._sections, np.where(usable, emg - baseline, 0.0), axis=0, zi=state)
        self._state = baseline, state
        return np.asarray(filtered)


@dataclass(frozen=True, eq=False)
class Calibration:
    rate_hz: float
    good: np.ndarray
    """The grid's channels that are used."""
    units: list[Unit]


def calibrate(emg: np.ndarray, rate_hz: float, progress: Callable[[float], None] = lambda share: None) -> Calibration:
    """From raw EMG as (samples, channels)."""
    if len(emg) < LEAST_S * rate_hz:
        raise TremorscopeError(
            f"Decomposition needs {LEAST_S:g} s of EMG or more, and there are {len(emg) / rate_hz:.3g}."
        )
    filtered = Prefilter(rate_hz)(emg)
    good = decomposition.good_channels(filtered)
    if len(good) < LEAST_CHANNELS:
        raise TremorscopeError(
            f"Only {len(good)} channels are neither dead, noisy nor copies; decomposition needs {LEAST_CHANNELS}."
        )
    units = decomposition.find_units(filtered[:, good], rate_hz, progress)
    if not units:
        raise TremorscopeError(
            "No motor unit was found. The muscle must be active, under a grid with good skin contact."
        )
    return Calibration(rate_hz, good, units)


class UnitDetector:
    """Marks the units' discharges in a stream, some 20 ms after it has seen them, whatever the chunking."""

    def __init__(self, calibration: Calibration, units: list[Unit]) -> None:
        self._good, self._rate_hz = calibration.good, calibration.rate_hz
        self._prefilter = Prefilter(calibration.rate_hz)
        self._weights = np.stack([unit.weights for unit in units], axis=-1).transpose(1, 0, 2).astype(np.float32)
        self._thresholds = np.array([unit.threshold for unit in units])[:, None]
        self._lags = np.array([unit.lag for unit in units])
        self._margin = decomposition.refractory(calibration.rate_hz) + int(np.abs(self._lags).max())
        self._past = np.zeros((len(self._weights) - 1, len(self._good)), np.float32)
        self._outputs = np.zeros((len(units), self._margin), np.float32)

    def push(self, emg: np.ndarray) -> np.ndarray:
        """(samples, units) of True and False, going on from the last sample that was returned."""
        recent = np.concatenate([self._past, self._prefilter(emg[:, self._good])], dtype=np.float32)
        self._past = recent[len(emg) :]
        fresh = sum(recent[tap : tap + len(emg)] @ weights for tap, weights in enumerate(self._weights))
        outputs, margin = np.concatenate([self._outputs, np.transpose(fresh)], axis=1), self._margin
        self._outputs = outputs[:, -2 * margin :]
        peaks = decomposition.local_peaks(outputs, self._rate_hz) & (outputs > self._thresholds)
        return np.take_along_axis(peaks, np.arange(margin, outputs.shape[1] - margin) + self._lags[:, None], axis=1).T
