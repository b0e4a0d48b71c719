"""What a finding is, and the phrases that several rules use."""

from collections.abc import Iterable
from enum import IntEnum, auto
from typing import NamedTuple

from realtime.results import PairResult
from realtime.text.sensor_text import sensor_text
from realtime.text.wording import chance_text
from tremorscope.reporting.model import AnalysedCondition, Observation


class Rank(IntEnum):
    """How telling a finding is. The first are the most so."""

    TREMOR = auto()
    """A rhythm that is not known to be of a normal size."""
    RESPONSE = auto()
    """What a task or a treatment does to it."""
    PATTERN = auto()
    """How it shows in the muscles, and between the sides."""
    SMALL = auto()
    """A rhythm of a normal size."""
    ABSENT = auto()
    """Something was sought, and not found."""
    UNKNOWN = auto()
    """Something cannot be told."""
    DETAIL = auto()


class Finding(NamedTuple):
    """A statement of the report, which is set in bold, and the numbers that it rests on."""

    claim: str
    evidence: str
    rank: Rank


def condition_names(where: Iterable[Observation | AnalysedCondition]) -> str:
    """The conditions' names, each once: "rest, posture"."""
    return ", ".join(dict.fromkeys(each.step.name for each in where))


def peak_text(observation: Observation) -> str:
    """The tremor's frequency, and where it was seen: "5.12 ± 0.03 Hz in rest"."""
    frequency = sensor_text(observation.lead).frequency or f"{observation.rhythm_hz:.1f} Hz"
    return f"{frequency} in {observation.step.name}"


def reasons_text(observations: Iterable[Observation]) -> str:
    """Why the leading sensors are withheld, each reason once."""
    reasons = (f"{each.limb.lead.name} in {each.step.name}: {each.lead.withheld}" for each in observations)
    return f"Withheld: {'; '.join(dict.fromkeys(reasons))}."


def coherency_text(pair: PairResult) -> str:
    """A coherency with its test: "0.81 at 5.1 Hz (p = 0.004)"."""
    return f"{pair.coherency:.2f} at {pair.frequency_hz:.1f} Hz ({chance_text(pair.p_value)})"
