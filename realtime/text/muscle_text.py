"""A muscle's bursts, and their timing against its antagonist's, in words."""

import math
from collections.abc import Sequence

from acquire.channels.sensors import Sensor, antagonist_pairs
from realtime.results import PairResult, Result
from realtime.text.sensor_text import burst_text
from realtime.text.wording import verdict_text

_SYNCHRONOUS_BELOW_RAD = math.pi / 3
_ALTERNATING_ABOVE_RAD = 2 * math.pi / 3
"""The two limits cut the half turn into thirds. In the middle third, bursts are called staggered."""


def antagonist_pattern(pair: PairResult | None) -> str | None:
    """`synchronous`, `staggered` or `alternating`, by the phase between two antagonists.

    None unless they are coherent at a tremor frequency, since only then does their phase mean anything.
    """
    if not (pair and pair.significant and pair.at_tremor and pair.phase_rad is not None):
        return None
    apart_rad = abs(pair.phase_rad)
    if apart_rad > _ALTERNATING_ABOVE_RAD:
        return "alternating"
    if apart_rad < _SYNCHRONOUS_BELOW_RAD:
        return "synchronous"
    return "staggered"


def degrees_apart(pair: PairResult) -> str:
    """The pair's phase without its sign: "172°"."""
    return f"{abs(math.degrees(pair.phase_rad or 0.0)):.0f}°"


def muscle_note(sensor: Sensor, shown: Sequence[Sensor], result: Result) -> str:
    """What stands beside a muscle's trace: its bursts, and under its antagonist's trace their phase."""
    parts = []
    own = result.sensors.get(sensor.name)
    if own and own.burst_ms:
        parts.append(f"bursts of {burst_text(own)}")
    above = next((first for first, second in antagonist_pairs(shown) if second == sensor), None)
    pair = next((each for each in result.pairs if above and {each.a, each.b} == {above.name, sensor.name}), None)
    if above and pair:
        parts.append(f"with {above.name}: {_phase_words(pair, result)}")
    return " · ".join(parts)


def _phase_words(pair: PairResult, result: Result) -> str:
    """Only muscles that both burst have a pattern. A quiet one may merely pick up the other."""
    if not pair.significant:
        return f"no phase ({verdict_text(pair)})"
    pattern = antagonist_pattern(pair)
    if not (pattern and result.sensors[pair.a].tremor and result.sensors[pair.b].tremor):
        return "no phase (not both have a rhythm)"
    caveat = ", which cross-talk would also give" if pattern == "synchronous" else ""
    if pair.confirmed is False:
        caveat += " (a first sign)"
    return f"{pattern}, {degrees_apart(pair)} apart{caveat}"
