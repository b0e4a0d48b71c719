"""Finds the differences between two outputs. Floats have a tolerance; everything else is exact."""

import math
from dataclasses import dataclass, field
from typing import Any

TOLERANCE = 1e-9
_SHOWN_CHARACTERS = 200


@dataclass
class Comparison:
    """How two values differ."""

    differences: list[str] = field(default_factory=list)
    """One line for each that is not tolerated."""
    identical: bool = True
    """To the last bit."""
    largest_relative: float = 0.0
    """Among the floats, tolerated or not."""

    def add(self, place: str, text: str) -> None:
        self.identical = False
        self.differences.append(f"{place}: {text}")


def compare(old: Any, new: Any) -> Comparison:
    """Compares values made of what JSON holds."""
    comparison = Comparison()
    _compare(old, new, "", comparison)
    return comparison


def relative_difference(old: float, new: float) -> float:
    """For floats that are not the same; infinite unless both are finite."""
    if not (math.isfinite(old) and math.isfinite(new)):
        return math.inf
    if old == new:  # zeros of opposite sign
        return 0.0
    return abs(new - old) / max(abs(old), abs(new))


def _compare(old: Any, new: Any, place: str, comparison: Comparison) -> None:
    if type(old) is not type(new):
        comparison.add(place, _change(old, new))
    elif isinstance(old, dict):
        _compare_dicts(old, new, place, comparison)
    elif isinstance(old, list):
        _compare_lists(old, new, place, comparison)
    elif isinstance(old, float):
        _compare_floats(old, new, place, comparison)
    elif old != new:
        comparison.add(place, _change(old, new))


def _compare_dicts(old: dict[str, Any], new: dict[str, Any], place: str, comparison: Comparison) -> None:
    if old.keys() == new.keys() and list(old) != list(new):
        comparison.add(place, f"the order of the keys, {_change(list(old), list(new))}")
    for key in old | new:
        if key not in new:
            comparison.add(f"{place}/{key}", f"is gone, and was {_shown(old[key])}")
        elif key not in old:
            comparison.add(f"{place}/{key}", f"is new, with {_shown(new[key])}")
        else:
            _compare(old[key], new[key], f"{place}/{key}", comparison)


def _compare_lists(old: list[Any], new: list[Any], place: str, comparison: Comparison) -> None:
    if len(old) != len(new):
        comparison.add(place, f"the length, {_change(len(old), len(new))}")
    for index, (old_item, new_item) in enumerate(zip(old, new, strict=False)):
        _compare(old_item, new_item, f"{place}/{index}", comparison)


def _compare_floats(old: float, new: float, place: str, comparison: Comparison) -> None:
    if old.hex() == new.hex():
        return
    relative = relative_difference(old, new)
    comparison.identical = False
    comparison.largest_relative = max(comparison.largest_relative, relative)
    if relative > TOLERANCE:
        comparison.add(place, f"{_change(old, new)} (relative {relative:.1e})")


def _change(old: Any, new: Any) -> str:
    return f"{_shown(old)} -> {_shown(new)}"


def _shown(value: Any) -> str:
    text = repr(value)
    return text if len(text) <= _SHOWN_CHARACTERS else f"{text[:_SHOWN_CHARACTERS]}…"
