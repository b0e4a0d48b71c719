"""Whether pairs are coupled at their frequencies: the p-value, and a threshold of coherency that agrees."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from realtime.readout.coupling import Coupling, PairViews, estimate_coupling
from realtime.spectra.analysis_window import LOOK_S, AnalysisWindow
from realtime.spectra.evidence_log import Question
from tremormath.confidence import simultaneous_chance, simultaneous_level
from tremormath.coupling.baseband import band_centre_hz, on_scale_hz
from tremormath.coupling.coherence import chance_of_coherency, critical_coherency, dof_for_chance
from tremormath.coupling.rayleigh import chance_of_coupling, is_too_steady

TOO_FEW_SEGMENTS = "not enough clean segments yet"
TOO_STEADY = "too steady to tell"
WATCHED_S = 600.0
"""A confirmed coupling is significant at a level that holds for this long."""
_LOCKED_COHERENCY = 0.9
"""Above this, two rhythms hardly drift apart within the window, and are never said to be not coherent."""
_LARGEST_MATCHED_CHANCE = 0.5
"""A larger p-value would only move the threshold on towards 1, and make it jump about."""


class Verdict(NamedTuple):
    """The outcome of one test."""

    p_value: float
    """With the search or the map that it is part of."""
    threshold: float
    """The coherency is above this exactly if the p-value is below alpha."""
    dof: float
    """The degrees of freedom at which the papers' formula gives that threshold."""
    significant: bool | None
    confirmed: bool | None
    withheld: str | None
    """Why the other two are None."""


def judge(
    window: AnalysisWindow,
    pairs: Sequence[PairViews],
    frequencies_hz: np.ndarray,
    test_counts: np.ndarray,
    *,
    intervals: bool = True,
) -> tuple[Coupling, list[Verdict]]:
    """The estimates and the verdict of each pair at its frequency, (pairs,).

    `test_counts`, (pairs,), says among how many frequencies and electrodes each was chosen, for Šidák's correction.
    """
    alpha = window.settings.alpha
    levels = simultaneous_level(alpha, test_counts)
    given_counts = np.array([len(pair.given) for pair in pairs])
    coupling = estimate_coupling(window, pairs, frequencies_hz, levels, classical=True, intervals=intervals)
    passes_classically = coupling.coherency > coupling.threshold

    withheld: list[str | None] = [None] * len(pairs)
    if window.settings.significance == "classical":
        chances = chance_of_coherency(coupling.coherency, coupling.dof, given_counts)
    else:
        chances, withheld = _test_innovations(window, pairs, coupling, levels)

    # The papers' threshold stands unless it gives the other verdict. Then the test decides what the coherency is worth.
    matched_chances = np.minimum(chances, np.maximum(_LARGEST_MATCHED_CHANCE, np.sqrt(levels)))
    matched_dofs = dof_for_chance(coupling.coherency, matched_chances, given_counts)
    dofs = np.where(passes_classically == (chances < levels), coupling.dof, matched_dofs)
    thresholds = critical_coherency(dofs, levels, given_counts)
    p_values = simultaneous_chance(chances, test_counts)

    confirming_level = alpha / _look_count(window)
    verdicts = []
    for index, reason in enumerate(withheld):
        p_value = p_values.item(index)
        significant = None if reason else coupling.coherency.item(index) > thresholds.item(index)
        confirmed = significant and p_value < confirming_level
        verdicts.append(Verdict(p_value, thresholds.item(index), dofs.item(index), significant, confirmed, reason))
    return coupling, verdicts


def _test_innovations(
    window: AnalysisWindow, pairs: Sequence[PairViews], classical: Coupling, levels: np.ndarray
) -> tuple[np.ndarray, list[str | None]]:
    """Each pair's p-value on its own, and the reason if its verdict must be withheld."""
    frequencies_hz = classical.frequency_hz.tolist()
    questions = [_question(window, *each) for each in zip(pairs, frequencies_hz, strict=True)]
    evidence = window.evidence(questions)
    offsets_hz = classical.frequency_hz - [question.centre_hz for question in questions]
    chances = chance_of_coupling(evidence, classical.coherency * np.exp(1j * classical.phase_rad), offsets_hz)

    # Two sines of one frequency keep their phase whether or not they are related.
    keeps_phase = classical.coherency > classical.threshold
    is_steady = is_too_steady(evidence) | (classical.coherency > _LOCKED_COHERENCY)
    is_undecidable = (chances >= levels) & keeps_phase & is_steady
    withheld: list[str | None] = [None] * len(pairs)
    for index in np.flatnonzero(is_undecidable):
        withheld[index] = TOO_STEADY
    for index in np.flatnonzero(evidence.steps == 0):
        withheld[index] = TOO_FEW_SEGMENTS
    return chances, withheld


def _question(window: AnalysisWindow, pair: PairViews, frequency_hz: float) -> Question:
    centre_hz = band_centre_hz(frequency_hz, window.top_hz(pair.members))
    return Question(tuple(map(window.projection, pair.members)), centre_hz, on_scale_hz(frequency_hz) - centre_hz)


def _look_count(window: AnalysisWindow) -> int:
    """How many looks Bonferroni's correction is for: those of `WATCHED_S`, or the one at a whole recording."""
    if not window.spectra.slides:
        return 1
    return math.ceil(WATCHED_S / max(LOOK_S, window.settings.hop_s))
