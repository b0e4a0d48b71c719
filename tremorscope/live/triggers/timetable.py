"""The blocks of an experiment in their order, and which phase is aimed at when."""

import secrets

import numpy as np

from tremorscope.analysis.response.log import Block
from tremorscope.config.experiment import Experiment

_TAIL_S = 1.5
"""The last block is followed by this much signal, which its analysis needs."""


class Timetable:
    """It runs by the samples' clock and waits for nothing, so that the tremor cannot influence the labels."""

    def __init__(self, experiment: Experiment) -> None:
        self._experiment = experiment
        self._seed = secrets.randbelow(2**32) if experiment.seed is None else experiment.seed
        self.blocks: list[Block] = []
        """Empty until it has begun."""
        self.begun_count = 0
        """How many blocks `begin_due` has given."""

    def begin(self, time_s: float, sensor: str, axis: list[float]) -> None:
        """Lay the blocks out, with the first pause from this time."""
        experiment = self._experiment
        rng = np.random.default_rng(self._seed)
        labels: list[float | None] = [*experiment.aims_deg, *[None] * experiment.sham]
        planned = experiment.repeats * len(labels)
        blocks: list[Block] = []
        for repeat in range(1, experiment.repeats + 1):
            for index in rng.permutation(len(labels)).tolist():
                start_s = time_s + experiment.pause_s + len(blocks) * self._spacing_s
                aim_deg = labels[index]
                blocks.append(Block(start_s, experiment.block_s, aim_deg, repeat, self._seed, sensor, axis, planned))
        self.blocks = blocks

    @property
    def _spacing_s(self) -> float:
        return self._experiment.pause_s + self._experiment.block_s

    def aim_deg(self, time_s: float) -> float | None:
        """The phase of the block at this time. None in a pause and in a sham."""
        if not self.blocks:
            return None
        index, into_block_s = divmod(time_s - self.blocks[0].time_s, self._spacing_s)
        is_in_block = 0 <= index < len(self.blocks) and into_block_s < self._experiment.block_s
        return self.blocks[int(index)].phase_deg if is_in_block else None

    def begin_due(self, time_s: float) -> list[Block]:
        """The blocks that have begun by this time, each once."""
        first = self.begun_count
        while self.begun_count < len(self.blocks) and self.blocks[self.begun_count].time_s <= time_s:
            self.begun_count += 1
        return self.blocks[first : self.begun_count]

    def is_over(self, time_s: float) -> bool:
        """Whether all has been recorded by this time."""
        return bool(self.blocks) and time_s > self.blocks[-1].time_s + self._experiment.block_s + _TAIL_S
