"""The first look at a stream's timed samples: for values that the device made up, and for a wrong unit.

Such a value shows only by those that follow, so where a block ends in doubt, its last 35 ms wait for the next.
"""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from acquire.channels.sensors import Sensor, group_sensors
from acquire.channels.units import STANDARD_GRAVITY
from acquire.events import Channel
from acquire.timing.sample_clock import BRIDGE_S, Block
from realtime.artefacts.made_up import MadeUpValues, ends_in_doubt
from realtime.artefacts.marked import MarkedBlock
from realtime.artefacts.names import Artefact
from tremormath.artefacts.held_values import samples_per_update

_HISTORY_S = 1.0
_LEAST_HISTORY_SAMPLES = 32
_LEAST_HELD_SAMPLES = 3
_SHOWN_SHARE_OF_RATE = 0.45
_LEAST_REPEATED_SHARE = 0.1
_MOST_SUSTAINED_G = 2.5
"""No limb keeps up a larger acceleration for a second."""
_GRAVITY_AS_NUMBERS = np.array([1.0, STANDARD_GRAVITY])
"""In g and in m/s². Under the label of a smaller unit, these read as too little gravity."""
_GRAVITY_TOLERANCE = 0.15


class Screening:
    """Marks one stream's blocks. `factors`, (channels,), took their raw values to the units that they are in now."""

    def __init__(self, channels: Sequence[Channel], factors: np.ndarray, band_top_hz: float) -> None:
        self._harmless_update_hz = band_top_hz / _SHOWN_SHARE_OF_RATE
        """Readings that come this often show the whole band, however often each is repeated."""
        self._sensors = [sensor for sensor in group_sensors([("", channels)]) if sensor.kind != "spikes"]
        self._factors = factors
        self._made_up = MadeUpValues(self._sensors, channels, factors)
        self._history = np.empty((0, len(channels)))
        """(samples, channels): the newest second as it came, and then the samples of `_held`."""
        self._held: list[Block] = []
        self._since_survey = math.inf
        """How many samples have been released since the lasting states were last looked for."""
        self._states = np.zeros(len(channels), np.uint16)
        self._update_hz = np.full(len(channels), np.nan)

    def push(self, block: Block) -> list[MarkedBlock]:
        """The blocks that can be judged now. The first wait until there is a second to judge them by."""
        kept = _history_length(block) + sum(len(each.times) for each in self._held)
        self._history = np.concatenate([self._history[-kept:], block.data])
        if self._held and self._is_tail(self._held[-1]) and not block.starts_run:
            block = _joined(self._held.pop(), block)
        self._held.append(block)

        if len(self._history) < _HISTORY_S * block.rate_hz:
            return []
        if not ends_in_doubt(self._history):
            return self.flush()
        waiting = _waiting_length(block)
        if len(block.times) <= waiting:
            return self._release(len(self._held) - 1)
        self._held[-1:] = _split(block, len(block.times) - waiting)
        return self._release(len(self._held) - 1)

    def flush(self) -> list[MarkedBlock]:
        """All that is held."""
        return self._release(len(self._held))

    @staticmethod
    def _is_tail(block: Block) -> bool:
        return len(block.times) <= _waiting_length(block)

    def _release(self, count: int) -> list[MarkedBlock]:
        if not count:
            return []
        first = len(self._history) - sum(len(block.times) for block in self._held)
        blocks, self._held = self._held[:count], self._held[count:]
        released = slice(first, first + sum(len(block.times) for block in blocks))
        self._survey(blocks[-1], released.stop - released.start)
        found = self._made_up.find(self._history, released, _longest_bridge(blocks[-1]))

        marked = []
        start = 0
        for block in blocks:
            rows = slice(start, start + len(block.times))
            start = rows.stop
            artefacts = self._states | np.uint16(Artefact.STAMPS if block.mended else 0)
            if found is None:
                marked.append(MarkedBlock(block, artefacts, np.zeros(block.data.shape, bool), self._update_hz))
                continue
            kinds = found.artefacts[rows]
            made_up = np.count_nonzero((kinds & (Artefact.FILLED | Artefact.SPIKE).value).any(axis=1))
            artefacts |= np.bitwise_or.reduce(kinds, axis=0)
            bridged = replace(block, data=found.data[rows])
            marked.append(MarkedBlock(bridged, artefacts, found.unusable[rows], self._update_hz, int(made_up)))
        return marked

    def _survey(self, newest: Block, new_samples: int) -> None:
        """Look for the lasting states, each time that the history has been renewed."""
        self._since_survey += new_samples
        if self._since_survey < _HISTORY_S * newest.rate_hz:
            return
        self._since_survey = 0
        self._states = np.zeros_like(self._states)
        self._update_hz = np.full(len(self._states), np.nan)
        repeat_counts = np.count_nonzero(self._history[1:] == self._history[:-1], axis=0)
        often_repeats = repeat_counts > _LEAST_REPEATED_SHARE * (len(self._history) - 1)
        for sensor in self._sensors:
            columns = list(sensor.columns)
            if sensor.kind == "acc" and _contradicts_gravity(
                sensor, self._history[:, columns], self._factors[columns[0]]
            ):
                self._states[columns] |= Artefact.UNIT.value
            if often_repeats[columns].all():
                length = samples_per_update(self._history[:, columns])
                if length and newest.rate_hz / length < self._harmless_update_hz:
                    self._states[columns] |= Artefact.REPEATED.value
                    self._update_hz[columns] = newest.rate_hz / length


def _contradicts_gravity(sensor: Sensor, samples: np.ndarray, factor: float) -> bool:
    """Whether an accelerometer's mean, over `samples` (samples, axes), is gravity in another unit than its own.

    A mean near zero is no contradiction: some devices take gravity out.
    """
    samples = samples[np.isfinite(samples).all(axis=1)]
    if sensor.unit != "m/s^2" or not len(samples):
        return False
    size = np.linalg.norm(samples.mean(axis=0))
    if size > _MOST_SUSTAINED_G * STANDARD_GRAVITY:
        return True
    is_right = abs(size / STANDARD_GRAVITY - 1) < 2 * _GRAVITY_TOLERANCE
    is_mistaken = not is_right and (np.abs(size / factor / _GRAVITY_AS_NUMBERS - 1) < _GRAVITY_TOLERANCE).any()
    outweighs_movement = size > np.linalg.norm(samples.std(axis=0))
    return bool(len(sensor.columns) == 3 and is_mistaken and outweighs_movement)


def _history_length(block: Block) -> int:
    return max(_LEAST_HISTORY_SAMPLES, round(_HISTORY_S * block.rate_hz))


def _longest_bridge(block: Block) -> int:
    """The most samples in a row that are interpolated: as many as the clock bridges, and always one."""
    return max(1, int(BRIDGE_S * block.rate_hz) - 1)


def _waiting_length(block: Block) -> int:
    return max(_LEAST_HELD_SAMPLES, _longest_bridge(block) + 2)


def _split(block: Block, length: int) -> list[Block]:
    """The first so many samples, and the rest."""
    head = replace(block, position=block.position[:length], times=block.times[:length], data=block.data[:length])
    tail = Block(block.position[length:], block.times[length:], block.data[length:], False, 0, block.rate_hz)
    return [head, tail]


def _joined(first: Block, second: Block) -> Block:
    return Block(
        position=np.concatenate([first.position, second.position]),
        times=np.concatenate([first.times, second.times]),
        data=np.concatenate([first.data, second.data]),
        starts_run=first.starts_run,
        lost=first.lost + second.lost,
        rate_hz=second.rate_hz,
        mended=first.mended or second.mended,
    )
