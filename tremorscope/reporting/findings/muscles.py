"""Findings on a limb's muscles: whether the EMG is synchronised, and how the antagonists' bursts are timed."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from realtime.results import PairResult, SensorResult
from realtime.text.muscle_text import antagonist_pattern, degrees_apart
from realtime.text.wording import chance_text
from tremorscope.reporting.findings.finding import Finding, Rank, coherency_text, condition_names
from tremorscope.reporting.model import Observation

_SYNCHRONISED = "synchronised"
_FLAT = "flat"
_UNEVEN = "uneven but without a peak"


def synchronisation(observations: list[Observation]) -> Iterator[Finding]:
    """A finding for each state of the limb's EMG. It is synchronised if any muscle is, and flat if all are."""
    cases_by_state: dict[str, list[tuple[Observation, dict[str, SensorResult]]]] = defaultdict(list)
    for observation in observations:
        states = {
            name: _emg_state(each) for name, each in observation.muscles.items() if each.flat_spectrum is not None
        }
        state = next((each for each in (_SYNCHRONISED, _UNEVEN, _FLAT) if each in states.values()), None)
        if state:
            in_state = {name: observation.muscles[name] for name in states if states[name] == state}
            cases_by_state[state].append((observation, in_state))
    for state, cases in cases_by_state.items():
        names = ", ".join(dict.fromkeys(name for _, muscles in cases for name in muscles))
        evidence = _emg_evidence(state, [muscle for _, muscles in cases for muscle in muscles.values()])
        claim = f"the EMG is {state} in {condition_names(observation for observation, _ in cases)}"
        yield Finding(claim, f"{names}. {evidence}", Rank.PATTERN if state == _SYNCHRONISED else Rank.DETAIL)


def _emg_state(muscle: SensorResult) -> str:
    if muscle.tremor:
        return _SYNCHRONISED
    return _FLAT if muscle.flat_spectrum else _UNEVEN


def _emg_evidence(state: str, muscles: list[SensorResult]) -> str:
    """Quotes the test of a flat spectrum for the condition that came closest to the opposite verdict."""
    p_values = [muscle.flat_spectrum_p or 0.0 for muscle in muscles]
    closest_p_value = min(p_values) if state == _FLAT else max(p_values)
    evidence = f"Test of a flat spectrum: {chance_text(closest_p_value)}"
    if len(muscles) > 1:
        evidence += " in the closest case"
    if state == _SYNCHRONISED:
        return f"Its spectrum peaks at {_range_of_peaks(muscles)} Hz. {evidence}."
    return f"{evidence}."


def _range_of_peaks(muscles: list[SensorResult]) -> str:
    """The lowest and the highest frequency, as in "5.1 to 5.4", or just one if they round to the same."""
    peaks_hz = [round(muscle.frequency_hz or 0.0, 1) for muscle in muscles]
    lowest_hz = min(peaks_hz)
    highest_hz = max(peaks_hz)
    return f"{lowest_hz}" if lowest_hz == highest_hz else f"{lowest_hz} to {highest_hz}"


class _Antagonists(NamedTuple):
    """A pair of antagonists, and where it was seen."""

    observation: Observation
    pair: PairResult


def antagonist_bursts(observations: list[Observation]) -> Iterator[Finding]:
    """A finding for each pattern in which the antagonists burst, with its most coherent condition as evidence."""
    cases_by_pattern: dict[str, list[_Antagonists]] = defaultdict(list)
    for observation in observations:
        pair = observation.limb.antagonists
        if pair is None:
            continue
        sensors = observation.condition.result.sensors
        both_burst = sensors[pair.a].tremor and sensors[pair.b].tremor
        pattern = antagonist_pattern(pair)
        if both_burst and pattern:
            cases_by_pattern[pattern].append(_Antagonists(observation, pair))

    for pattern, cases in cases_by_pattern.items():
        names = condition_names(case.observation for case in cases)
        clearest = max(cases, key=lambda case: case.pair.coherency or 0.0)
        evidence = (
            f"In {clearest.observation.step.name} they are {degrees_apart(clearest.pair)} apart, "
            f"with coherency {coherency_text(clearest.pair)}."
        )
        if pattern == "synchronous":
            evidence += " Cross-talk between the electrodes would give that too."
        yield Finding(f"the antagonists' bursts are {pattern} in {names}", evidence, Rank.PATTERN)
