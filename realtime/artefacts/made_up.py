"""Finds the values that a device made up in one stream, and bridges or marks them.

Most blocks have none. So all channels first get a quick look together, and only those that it picks get a close one.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from acquire.channels.sensors import Sensor
from acquire.channels.units import STANDARD_GRAVITY
from acquire.events import Channel
from realtime.artefacts.names import Artefact
from tremormath.artefacts.held_values import filled_runs, recurring_runs
from tremormath.artefacts.jumps import ORDINARY_SHARE, WRAP_SHARE, Source, impossible_values, wraps
from tremormath.filters import bridge
from tremormath.runs import Run, runs_of

_KINDS_WITH_FLOOR = ("envelope", "force", "other")
_SOURCES: dict[str, Source] = {"acc": "motion", "gyro": "motion", "emg": "electrode", "eeg": "electrode"}
_COUNT_RANGES = 2.0 ** np.array([8, 10, 12, 14, 16, 24, 32])
_RANGES_BY_UNIT = {
    "m/s^2": STANDARD_GRAVITY * 2.0 ** np.arange(1, 7),
    "deg/s": 2.0 * np.array([125, 245, 250, 500, 1000, 2000, 4000]),
}
_ANGLE_RANGES = (360.0, 2 * math.pi)
_CONTEXT = 3
"""The quick look begins so many samples early."""
_SPIKE_FLANK_SHARE = 0.15
_SPIKE_STEPS = 20
_SAMPLED_STEPS = 16
_ZERO_JUMP_STEPS = 4
_COARSE_SHARE = 0.15


class Found(NamedTuple):
    """All three are (samples, channels)."""

    data: np.ndarray
    """With the short stretches bridged."""
    artefacts: np.ndarray
    """`Artefact` bits."""
    unusable: np.ndarray
    """The samples that could not be bridged."""


class MadeUpValues:
    """Judges the samples of these `sensors`, whose columns count among `channels`, in their order of time."""

    def __init__(self, sensors: Sequence[Sensor], channels: Sequence[Channel], factors: np.ndarray) -> None:
        self._sensors = sensors
        self._ranges = {sensor: _ranges_of(sensor, factors[sensor.columns[0]]) for sensor in sensors}
        self._is_one_axis = np.zeros(len(channels), bool)
        self._is_one_axis[[sensor.columns[0] for sensor in sensors if len(sensor.columns) == 1]] = True
        self._filling: set[Sensor] = set()
        """The sensors whose last judged sample was filled in. The start of that stretch may have left the history."""

    def find(self, history: np.ndarray, judged: slice, longest_bridge: int) -> Found | None:
        """What the `judged` rows of `history`, (samples, channels), hold; None if nothing is made up."""
        fresh = history[max(0, judged.start - _CONTEXT) :]
        if len(fresh) <= _CONTEXT:
            return None
        with np.errstate(invalid="ignore", over="ignore"):  # samples that are not finite are the inspection's
            may_be_filled, may_jump = self._quick_look(fresh)
            found = None
            for sensor in self._sensors:
                fills = sensor in self._filling or all(may_be_filled[column] for column in sensor.columns)
                if not fills and not any(may_jump[column] for column in sensor.columns):
                    continue
                columns = list(sensor.columns)
                own = self._close_look(sensor, history[:, columns], judged, longest_bridge, fills)
                if own.artefacts[judged].any():
                    found = found or _nothing_in(history[judged])
                    for whole, part in zip(found, own, strict=True):
                        whole[:, columns] = part[judged]
        return found

    def _quick_look(self, fresh: np.ndarray) -> tuple[list[bool], list[bool]]:
        """For each channel, whether it may hold filled values, and whether it may hold a spike or a wrap."""
        steps = np.abs(np.diff(fresh, axis=0))
        largest = np.fmax.reduce(steps)
        sampled = np.sort(steps[:: max(1, len(steps) // _SAMPLED_STEPS)], axis=0)
        usual = sampled[len(sampled) // 2]

        # A repeat in one axis of several is common in a still sensor. Two in a row are common only in a coarse one.
        is_repeat = steps == 0
        stretches = np.count_nonzero(is_repeat[1:] & ~is_repeat[:-1], axis=0)
        is_coarse = stretches > 3 + _COARSE_SHARE * np.count_nonzero(steps, axis=0)
        is_held = (is_repeat[1:] & is_repeat[:-1]).any(axis=0) & ~is_coarse
        is_zero = fresh == 0
        falls_to_zero = (is_zero[1:] & is_zero[:-1]).any(axis=0) | (largest > _ZERO_JUMP_STEPS * usual)
        may_be_filled = is_held | (is_zero.any(axis=0) & (falls_to_zero | ~self._is_one_axis))

        two_away = np.nan_to_num(steps).argmax(axis=0) + np.array([[-2], [2]])
        flanks = np.take_along_axis(steps, np.clip(two_away, 0, len(steps) - 1), axis=0)
        may_spike = (np.fmin.reduce(flanks) < _SPIKE_FLANK_SHARE * largest) & (largest > _SPIKE_STEPS * usual)

        span = np.fmax.reduce(fresh) - np.fmin.reduce(fresh)
        has_middling_step = ((steps > ORDINARY_SHARE * span) & (steps <= WRAP_SHARE * span)).any(axis=0)
        may_wrap = (largest > WRAP_SHARE * span) & ~has_middling_step
        return may_be_filled.tolist(), (may_spike | may_wrap).tolist()

    def _close_look(
        self, sensor: Sensor, samples: np.ndarray, judged: slice, longest_bridge: int, fills: bool
    ) -> Found:
        """All of one sensor's `samples`, (samples, axes), which is a copy."""
        found = _nothing_in(samples)
        if fills:
            # A hole in raw EMG would be one in its envelope, however it was bridged.
            longest = 1 if sensor.kind == "emg" else longest_bridge
            for run in self._filled(sensor, samples, judged):
                found.artefacts[run.start : run.stop] = Artefact.FILLED
                found.unusable[run.start : run.stop] = run.length > longest or run.stop == len(samples)
            _bridge(found)

        for axis in range(samples.shape[1]):
            spikes = impossible_values(np.where(found.unusable[:, axis], np.nan, found.data[:, axis]))
            found.artefacts[spikes, axis] = Artefact.SPIKE
            found.data[spikes, axis] = (found.data[spikes - 1, axis] + found.data[spikes + 1, axis]) / 2
            usable = np.where(found.unusable[:, axis], np.nan, found.data[:, axis])
            after_wraps = wraps(usable, self._ranges[sensor], _SOURCES.get(sensor.kind, "any"))
            found.artefacts[after_wraps, axis] = Artefact.WRAPPED
            found.unusable[after_wraps, axis] = True
        return found

    def _filled(self, sensor: Sensor, samples: np.ndarray, judged: slice) -> list[Run]:
        runs = filled_runs(samples, sensor.kind in _KINDS_WITH_FLOOR)
        if sensor.kind == "emg":
            runs += recurring_runs(samples)
        if sensor in self._filling and judged.start:
            is_same = (samples == samples[judged.start - 1]).all(axis=1)
            runs += [run for run in runs_of(is_same) if run.start < judged.start <= run.stop]
        if any(run.start < judged.stop <= run.stop for run in runs):
            self._filling.add(sensor)
        else:
            self._filling.discard(sensor)
        return runs


def ends_in_doubt(history: np.ndarray) -> bool:
    """Whether the newest few of `history`, (samples, channels), may yet turn out to be made up."""
    with np.errstate(invalid="ignore", over="ignore"):
        steps = np.abs(np.diff(history[-_SAMPLED_STEPS - 1 :], axis=0))
        if not len(steps):
            return True
        usual = np.sort(steps, axis=0)[len(steps) // 2]
        newest = steps[-_CONTEXT:]
        return bool((history[-_CONTEXT:] == 0).any() or (newest == 0).any() or (newest > _SPIKE_STEPS * usual).any())


def _nothing_in(samples: np.ndarray) -> Found:
    return Found(samples.copy(), np.zeros(samples.shape, np.uint16), np.zeros(samples.shape, bool))


def _bridge(found: Found) -> None:
    """Interpolate the filled samples that are not unusable, in place."""
    is_filled = found.artefacts.any(axis=1)
    wanted = np.flatnonzero(is_filled & ~found.unusable.any(axis=1))
    known = np.flatnonzero(~is_filled)
    if len(wanted) and len(known) >= 4:
        found.data[wanted] = bridge(wanted, known, found.data[known])


def _ranges_of(sensor: Sensor, factor: float) -> list[float]:
    """The spans at which such a sensor may wrap, in its unit: those of counts, of the usual ranges, and of angles."""
    ranges = [*(factor * _COUNT_RANGES), *_RANGES_BY_UNIT.get(sensor.unit or "", ())]
    return ranges + list(_ANGLE_RANGES) if sensor.kind == "other" else ranges
