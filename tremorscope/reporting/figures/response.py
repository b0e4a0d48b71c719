"""The response curves of a block experiment."""

import math
from collections.abc import Callable

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from tremorscope.analysis.response.curves import Interval, PhaseResponse, Response, aiming_sentence, verdict_sentence
from tremorscope.reporting.page_style import BLUE, GREY, MARGIN, ORANGE, new_page

_PHASE_TICKS_DEG = range(0, 361, 90)
_PHASE_LIMITS_DEG = (-20, 380)
_LINE_HEIGHT = 0.024
"""As a share of the page."""

Change = Callable[[PhaseResponse], tuple[float | None, Interval]]


def response_figure(response: Response, name: str) -> Figure:
    """A page with the verdict, the amplitude and phase response curves, and the achieved against the aimed phase."""
    page = new_page(f"Response of {response.sensor} in {name}" + (" (simulated)" if response.simulated else ""))
    lines = [line for line in (verdict_sentence(response), aiming_sentence(response), *response.warnings) if line]
    page.text(MARGIN, 0.925, "\n".join(lines), fontsize=10, va="top", linespacing=1.4)
    page.get_layout_engine().set(rect=(0.03, 0.045, 0.94, 0.86 - _LINE_HEIGHT * len(lines)))  # type: ignore[call-arg, union-attr]
    plots = page.subplot_mosaic([["amplitude", "achieved"], ["phase", "achieved"]], width_ratios=[3, 2])

    amplitude = plots["amplitude"]
    _draw_curve(amplitude, response, lambda each: (each.amplitude_change_percent, each.amplitude_change_ci_percent))
    amplitude.set(title="Amplitude response", ylabel="change over the block (%)")
    if response.significant and response.best_phase_deg is not None:
        amplitude.axvline(response.best_phase_deg, color=ORANGE, label="best phase")
    amplitude.legend(ncols=3, loc="lower right", bbox_to_anchor=(1, 1))
    _draw_curve(plots["phase"], response, lambda each: (each.phase_change_deg, each.phase_change_ci_deg))
    plots["phase"].set(title="Phase response", ylabel="advance over the block (°)")
    _draw_achieved(plots["achieved"], response)
    for axes in plots.values():
        axes.set(xlabel="phase aimed at (°); 0 is the positive peak", xticks=_PHASE_TICKS_DEG, xlim=_PHASE_LIMITS_DEG)
    return page


def _draw_curve(axes: Axes, response: Response, change_of: Change) -> None:
    aimed_deg = np.array([each.phase_deg for each in response.phases], float)
    changes = [change_of(each) for each in response.phases]
    medians = np.array([median for median, _ in changes], float)
    lows, highs = np.array([interval or (np.nan, np.nan) for _, interval in changes]).T
    axes.axhline(0, color=GREY, linewidth=0.6)
    axes.plot(aimed_deg, medians, "o-", color=BLUE, label="median, 95% interval")
    axes.vlines(aimed_deg, lows, highs, color=BLUE)
    sham_median, sham_interval = change_of(response.sham) if response.sham else (None, None)
    if sham_median is not None:
        axes.axhline(sham_median, color=GREY, linestyle="--", label="sham")
    if sham_interval:
        axes.axhspan(*sham_interval, color=GREY, alpha=0.15, linewidth=0)


def _draw_achieved(axes: Axes, response: Response) -> None:
    axes.plot([0, 360], [0, 360], color=GREY, linewidth=0.6)
    for each in response.phases:
        if each.phase_deg is not None and each.achieved_deg is not None:
            nearest_turn_deg = each.phase_deg + math.remainder(each.achieved_deg - each.phase_deg, 360)
            axes.errorbar(each.phase_deg, nearest_turn_deg, each.achieved_spread_deg, fmt="o", color=BLUE)
    axes.set(title="Achieved phase", ylabel="mean ± standard deviation (°)", yticks=_PHASE_TICKS_DEG, box_aspect=1)
