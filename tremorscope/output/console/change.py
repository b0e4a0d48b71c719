"""The table that `compare` prints."""

from collections.abc import Sequence

from acquire.errors import listing
from realtime.text.wording import number_text
from tremorscope.analysis.conditions.change import SensorChange
from tremorscope.analysis.conditions.change_text import frequency_verdict, ratio_text, shift_text, size_verdict
from tremorscope.analysis.conditions.comparison import Comparison
from tremorscope.output.console.printing import print_heading, print_line, print_paragraph, print_table, print_warnings

_HEADERS = ("sensor", "RMS", "size, B over A", "", "frequency, B less A", "")


def print_comparisons(comparisons: Sequence[Comparison]) -> None:
    """A table for each condition, and then the yardstick and each warning once."""
    for comparison in comparisons:
        print_heading(_title(comparison))
        print_table(_HEADERS, [_cells(name, change) for name, change in comparison.sensors.items()])
        names_by_reason: dict[str, list[str]] = {}
        for name, change in comparison.sensors.items():
            if change.withheld and size_verdict(change) == "cannot tell":
                names_by_reason.setdefault(change.withheld, []).append(name)
        for reason, names in names_by_reason.items():
            print_line(f"{listing(names)}: {reason}.")
    print_paragraph(comparisons[0].yardstick)
    print_warnings(dict.fromkeys(warning for comparison in comparisons for warning in comparison.warnings))


def _title(comparison: Comparison) -> str:
    first = f"{comparison.a}, {comparison.condition_a}" if comparison.condition_a else comparison.a
    second = f"{comparison.b}, {comparison.condition}" if comparison.condition else comparison.b
    return f"From A ({first}) to B ({second})" + (" (simulated)" if comparison.simulated else "")


def _cells(name: str, change: SensorChange) -> list[str]:
    rms = ""
    if change.rms_a is not None and change.rms_b is not None:
        rms = f"{number_text(change.rms_a)} to {number_text(change.rms_b)} {change.unit or ''}".strip()
    return [name, rms, ratio_text(change), size_verdict(change), shift_text(change), frequency_verdict(change)]
