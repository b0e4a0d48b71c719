"""The running sums behind the test of coupling.

A long window is cut into stretches at fixed times. Each stretch is summed once, and only the two at the window's ends
change from hop to hop, so a hop's cost does not grow with the window. The sums are made when they are first asked
for, and depend on the samples alone: skipped hops change nothing.
"""

from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from realtime.settings import ANALYSIS_HZ
from tremormath.coupling.baseband import FILTER_STEPS, STEP_S, baseband
from tremormath.coupling.evidence import PACKED_COLUMNS, SHORTEST_SERIES, Evidence, gather_evidence
from tremormath.coupling.innovations import ORDER

_STEP = round(STEP_S * ANALYSIS_HZ)
_STRETCH_STEPS = round(30 / STEP_S)
_SHORTEST_END_STEPS = round(10 / STEP_S)
"""A shorter piece at either end of the window joins its neighbour, since it would fit its model poorly."""
_LONGEST_UNCUT_STEPS = round(45 / STEP_S)
_OVERLAP_STEPS = FILTER_STEPS - 1 + ORDER
"""A stretch's first innovation needs so many earlier steps, which it shares with the stretch before."""
_PAIRS_AT_ONCE = 64
"""Few enough for their arrays to stay in the processor's cache."""


class Projection(NamedTuple):
    """One signal: a weighted sum of conditioned channels."""

    columns: tuple[int, ...]
    weights: tuple[float, ...]


class Question(NamedTuple):
    """Whether the first two members are coupled in the band around `centre_hz`, given the others."""

    members: tuple[Projection, ...]
    centre_hz: float
    core_hz: float = 0.0
    """How far above the centre their rhythm lies, if the band cannot be centred on it."""


ChannelReader = Callable[[int, int], np.ndarray]
"""From two sample indices to all conditioned channels between them, as (channels, samples)."""


class EvidenceLog:
    """Keeps the evidence of each stretch of the window, for each question that has been asked of it."""

    def __init__(self) -> None:
        self._by_stretch: dict[range, dict[Question, np.ndarray]] = {}
        """Packed evidence, by the steps of the stretch. A stretch is dropped when it leaves the window."""
        self._inner: list[range] = []
        """The window's stretches without the two at its ends."""
        self._inner_totals: dict[Question, np.ndarray] = {}
        self._reference: Hashable = None

    def evidence(
        self, questions: Sequence[Question], start: int, stop: int, read: ChannelReader, reference: Hashable
    ) -> Evidence:
        """The evidence on each question between these sample indices.

        `reference` stands for the way in which `read` mixes the electrodes. If it changes, all is summed anew.
        """
        if reference != self._reference:
            self._reference = reference
            self._by_stretch = {}
            self._inner_totals = {}
        stretches = _stretches(start, stop)
        self._by_stretch = {stretch: self._by_stretch.get(stretch, {}) for stretch in stretches}
        inner = stretches[1:-1]
        if inner != self._inner:
            self._inner = inner
            self._inner_totals = {}

        ends = stretches if not inner else [stretches[0], stretches[-1]]
        rows = self._summed(ends, questions, read)
        if inner:
            new = [question for question in questions if question not in self._inner_totals]
            if new:
                self._inner_totals.update(zip(new, self._summed(inner, new, read), strict=True))
            rows += [self._inner_totals[question] for question in questions]
        return Evidence.unpacked(rows)

    def _summed(self, stretches: list[range], questions: Sequence[Question], read: ChannelReader) -> np.ndarray:
        """(questions, columns): the packed evidence of these stretches together."""
        total = np.zeros((len(questions), PACKED_COLUMNS), complex)
        for stretch in stretches:
            known = self._by_stretch[stretch]
            new = list(dict.fromkeys(question for question in questions if question not in known))
            if new:
                known.update(_measure(new, read(stretch.start * _STEP, stretch.stop * _STEP)))
            total += [known[question] for question in questions]
        return total


def _stretches(start: int, stop: int) -> list[range]:
    """The steps of each stretch between two sample indices; none if there are too few. Step i starts at i·`_STEP`."""
    first = -(-start // _STEP)
    last = stop // _STEP
    if last - first < SHORTEST_SERIES + FILTER_STEPS - 1:
        return []
    if last - first <= _LONGEST_UNCUT_STEPS:
        return [range(first, last)]
    first_cut = -(-(first + _SHORTEST_END_STEPS) // _STRETCH_STEPS) * _STRETCH_STEPS
    cuts = range(first_cut, last - _SHORTEST_END_STEPS + 1, _STRETCH_STEPS)
    return [range(max(first, begin - _OVERLAP_STEPS), end) for begin, end in pairwise([first, *cuts, last])]


def _measure(questions: list[Question], channels: np.ndarray) -> dict[Question, np.ndarray]:
    """The packed evidence on each question in `channels`, (channels, samples)."""
    wanted = dict.fromkeys((member, question.centre_hz) for question in questions for member in question.members)
    row_of = {member_and_centre: row for row, member_and_centre in enumerate(wanted)}
    series = _basebands(list(wanted), channels)

    by_member_count = defaultdict(list)
    for question in questions:
        by_member_count[len(question.members)].append(question)
    measured: dict[Question, np.ndarray] = {}
    for alike in by_member_count.values():
        for first in range(0, len(alike), _PAIRS_AT_ONCE):
            batch = alike[first : first + _PAIRS_AT_ONCE]
            rows = [[row_of[member, question.centre_hz] for member in question.members] for question in batch]
            evidence = gather_evidence(series[rows], np.array([question.core_hz for question in batch]))
            measured.update(zip(batch, evidence.packed(), strict=True))
    return measured


def _basebands(wanted: list[tuple[Projection, float]], channels: np.ndarray) -> np.ndarray:
    """(wanted, steps): each signal around its centre."""
    signals = {projection: _signal(projection, channels) for projection in dict.fromkeys(each for each, _ in wanted)}
    parts = []
    for first in range(0, len(wanted), _PAIRS_AT_ONCE):
        projections, centres_hz = zip(*wanted[first : first + _PAIRS_AT_ONCE], strict=True)
        stacked = np.array([signals[projection] for projection in projections])
        parts.append(baseband(stacked, np.array(centres_hz), ANALYSIS_HZ))
    return np.concatenate(parts)


def _signal(projection: Projection, channels: np.ndarray) -> np.ndarray:
    """(samples,), from (channels, samples)."""
    if projection.weights == (1.0,):
        return channels[projection.columns[0]]
    return np.array(projection.weights) @ channels[list(projection.columns)]
