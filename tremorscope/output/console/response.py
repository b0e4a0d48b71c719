"""The table that `response` prints."""

from tremorscope.analysis.response.curves import Interval, PhaseResponse, Response, aiming_sentence, verdict_sentence
from tremorscope.output.console.printing import print_heading, print_line, print_table, print_warnings

_HEADERS = ("aimed", "achieved ± SD", "blocks", "pulses", "amplitude change (95%)", "phase change (95%)")


def print_response(response: Response) -> None:
    """Print a row for each phase and for the shams, and then the verdict."""
    print_heading(f"{response.file}: {response.sensor}" + (" (simulated)" if response.simulated else ""))
    print_table(_HEADERS, [_cells(each) for each in [*response.phases, response.sham] if each])
    print_line(verdict_sentence(response))
    if aiming := aiming_sentence(response):
        print_line(aiming)
    print_warnings(response.warnings)


def _cells(phase: PhaseResponse) -> list[str]:
    return [
        "sham" if phase.phase_deg is None else f"{phase.phase_deg:.0f}°",
        "" if phase.achieved_deg is None else f"{round(phase.achieved_deg) % 360}° ± {phase.achieved_spread_deg:.0f}°",
        str(phase.blocks),
        str(phase.pulses),
        _change_text(phase.amplitude_change_percent, phase.amplitude_change_ci_percent, "%"),
        _change_text(phase.phase_change_deg, phase.phase_change_ci_deg, "°"),
    ]


def _change_text(change: float | None, interval: Interval, unit: str) -> str:
    if change is None:
        return "not measured"
    if interval is None:
        return f"{change:+z.0f}{unit}"
    low, high = interval
    return f"{change:+z.0f}{unit} ({low:+z.0f} to {high:+z.0f})"
