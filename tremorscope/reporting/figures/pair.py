"""The small plots of a muscle with a movement: coherency, phase and cross-correlation."""

import math

import numpy as np
from matplotlib.axes import Axes

from realtime.readout.fits import FittedPair
from realtime.settings import ANALYSIS_HZ
from tremorscope.reporting.page_style import BLUE, GREY

_PHASE_WRAP_RAD = 2
"""Where the fitted phase jumps by more than this between two points, it has wrapped from π to −π."""


def draw_coherency(axes: Axes, fitted: FittedPair, top_hz: float) -> None:
    """The coherency with its interval and its pointwise threshold, without 0 Hz; and the dot and bar of the verdict."""
    curves = fitted.data.curves
    frequencies_hz = curves.frequency_hz[1:]
    pair = fitted.data.result
    if pair.frequency_hz and pair.threshold and pair.coherency and not pair.withheld:
        axes.hlines(pair.threshold, pair.frequency_hz - 1, pair.frequency_hz + 1, colors="black", zorder=3)
        axes.plot(pair.frequency_hz, pair.coherency, "o", color="black", markersize=3)
    axes.fill_between(
        frequencies_hz, curves.coherency_low[1:], curves.coherency_high[1:], color=BLUE, alpha=0.2, linewidth=0
    )
    axes.plot(frequencies_hz, curves.coherency[1:], color=BLUE)
    axes.plot(frequencies_hz, curves.threshold[1:], "--", color=GREY, linewidth=0.8)
    axes.set(title="Coherency", xlabel="Hz (bar: chance)", xlim=(0, top_hz), ylim=(0, 1))


def draw_phase(axes: Axes, fitted: FittedPair, top_hz: float) -> None:
    """The phase with error bars where the pair is coherent, faintly elsewhere, and the fitted curve."""
    curves = fitted.data.curves
    coherent = curves.coherency > curves.threshold
    axes.plot(curves.frequency_hz[~coherent], curves.phase_rad[~coherent], ".", color=GREY, alpha=0.3, markersize=3)
    axes.errorbar(
        curves.frequency_hz[coherent],
        curves.phase_rad[coherent],
        curves.phase_error_rad[coherent],
        fmt=".",
        color=BLUE,
        linewidth=0.7,
        markersize=4,
    )
    if fitted.phase:
        frequencies_hz = np.linspace(1, top_hz, 200)
        phase_rad = fitted.phase.phase(frequencies_hz)
        wraps = np.abs(np.diff(phase_rad, prepend=phase_rad[0])) > _PHASE_WRAP_RAD
        axes.plot(frequencies_hz, np.where(wraps, np.nan, phase_rad), color="black", linewidth=0.6)
    axes.set(title="Phase", xlabel="Hz (black: the fit)" if fitted.phase else "Hz", xlim=(0, top_hz), ylim=(-3.3, 3.3))
    axes.set_yticks([-math.pi, 0, math.pi], ["−π", "0", "π"])


def draw_correlation(axes: Axes, fitted: FittedPair) -> None:
    """The cross-correlation over a second to either side, with the bounds that chance keeps."""
    lags, values, bound = fitted.correlation
    axes.plot(lags / ANALYSIS_HZ, values, color=BLUE, linewidth=0.7)
    axes.hlines([-bound, bound], xmin=-1, xmax=1, colors=GREY, linestyles="dashed", linewidth=0.8)
    axes.set(title="Cross-correlation", xlabel="lag (s)", xlim=(-1, 1))
