"""What a finding is, and the phrases that several rules use."""

from collections.abc import Iterable
from typing import NamedTuple

from realtime.results import PairResult
from realtime.text.sensor_text import sensor_text
from realtime.text.wording import chance_text
from tremorscope.reporting.model import AnalysedCondition, Observation


class Finding(NamedTuple):
    """A statement of the report, which is set in bold, and the numbers that it rests on."""

    claim: str
    evidence: str


def condition_names(where: Iterable[Observation | AnalysedCondition]) -> str:
    """The conditions' names, each once: "rest, posture"."""
    return ", ".join(dict.fromkeys(each.step.name for each in where))


def peak_text(observation: Observation) -> str:
    """The tremor's frequency, and where it was seen: "5.12 ± 0.03 Hz in rest"."""
    return f"{sensor_text(observation.lead).frequency} in {observation.step.name}"


def coherency_text(pair: PairResult) -> str:
    """A coherency with its test: "0.81 at 5.1 Hz (p = 0.004)"."""
    return f"{pair.coherency:.2f} at {pair.frequency_hz:.1f} Hz ({chance_text(pair.p_value)})"
