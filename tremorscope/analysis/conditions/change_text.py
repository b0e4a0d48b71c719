"""A change in words, the same in the terminal, on the screen and in the report."""

from realtime.text.wording import estimate_text, number_text
from tremorscope.analysis.conditions.change import NO_RHYTHM, SensorChange

WIDE_RATIO = 10


def ratio_text(change: SensorChange) -> str:
    """As "× 0.25 (0.11 to 0.57)". Empty without a ratio."""
    if change.size_ratio is None or change.size_ratio_ci is None:
        return ""
    low, high = change.size_ratio_ci
    return f"× {number_text(change.size_ratio)} ({number_text(low)} to {number_text(high)})"


def shift_text(change: SensorChange) -> str:
    """As "+0.04 Hz (−0.31 to 0.39)". Empty without a change of frequency."""
    if change.frequency_change_hz is None:
        return ""
    sign = "+" if change.frequency_change_hz >= 0 else ""
    return sign + estimate_text(change.frequency_change_hz, change.frequency_change_ci_hz, "Hz", decimals=2)


def size_verdict(change: SensorChange) -> str:
    """`larger`, `smaller`, `within own variation`, or in a few words why that cannot be said."""
    if change.size_ratio is None:
        return "no rhythm in either" if change.withheld == NO_RHYTHM else "cannot tell"
    if not change.size_changed:
        return "varies too much to tell" if varies_too_much(change) else "within own variation"
    return "larger" if change.size_ratio > 1 else "smaller"


def varies_too_much(change: SensorChange) -> bool:
    """Whether the size has not changed beyond its variation, but might have by `WIDE_RATIO`."""
    if change.size_changed or change.size_ratio_ci is None:
        return False
    low, high = change.size_ratio_ci
    return low < 1 / WIDE_RATIO or high > WIDE_RATIO


def frequency_verdict(change: SensorChange) -> str:
    """`faster`, `slower`, `within own variation`, or why the two have no frequencies to compare."""
    if change.frequency_change_hz is not None:
        if not change.frequency_changed:
            return "within own variation"
        return "faster" if change.frequency_change_hz > 0 else "slower"
    if change.size_ratio is None:
        return ""
    if change.frequency_a_hz and change.frequency_b_hz:
        return f"another rhythm: {change.frequency_a_hz:.1f} Hz, then {change.frequency_b_hz:.1f} Hz"
    return "a rhythm only in the first" if change.frequency_a_hz else "a rhythm only in the second"
