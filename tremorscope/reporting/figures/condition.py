"""One condition on a page: for each limb its traces, spectra, coherency, phase and cross-correlation."""

import math
import textwrap

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.gridspec import SubplotSpec

from realtime.display.model.frame import top_hz_for
from realtime.readout.fits import FittedPair
from realtime.results import Result, SensorResult
from realtime.settings import ANALYSIS_HZ, Settings
from realtime.text.wording import fit_sentences, pair_text, unit_text
from tremorscope.reporting.limbs import Limb
from tremorscope.reporting.model import AnalysedCondition
from tremorscope.reporting.page_style import BLUE, GREY, MARGIN, ORANGE, new_page

_SENSOR_COLOURS = (BLUE, ORANGE)
"""Of the leading sensor, and of its muscle."""
_LEAST_ROWS = 2
"""A single limb fills half the page, so that its plots are not stretched."""
_LONGEST_NAME = 22
"""The characters of a sensor's name that fit above its trace."""
_CAPTION_WIDTH = 185
"""In characters."""
_CAPTION_DROP = 0.06
"""From a row's plots down to its caption, as a share of the page's height."""
_PHASE_WRAP_RAD = 2
"""Where the fitted phase jumps by more than this between two points, it has wrapped from π to −π."""


def condition_figure(condition: AnalysedCondition, settings: Settings, title: str) -> Figure | None:
    """A page with a row of plots for each limb. None if every sensor was withheld."""
    limbs = [limb for limb in condition.limbs if limb.spectra]
    if not limbs:
        return None
    page = new_page(title)
    page.set_layout_engine("none")  # fixed positions draw several times faster
    row_count = max(_LEAST_ROWS, len(limbs))
    rows = page.add_gridspec(row_count, 1, left=0.075, right=0.96, top=0.89, bottom=0.19, hspace=0.62)
    for index, limb in enumerate(limbs):
        _draw_limb(page, rows[index], limb, condition.result, settings)
    return page


def _draw_limb(page: Figure, row: SubplotSpec, limb: Limb, result: Result, settings: Settings) -> None:
    """Traces and spectra; and for a fitted pair three more plots, and a caption with the fit in words."""
    if limb.fitted:
        cells = row.subgridspec(1, 5, width_ratios=[1.4, 1, 1, 1, 1], wspace=0.36)
    else:
        cells = row.subgridspec(1, 2, width_ratios=[1.4, 1], wspace=0.15)
    strips = cells[0].subgridspec(len(limb.traces), 1, hspace=0.75)
    for index, (name, samples) in enumerate(limb.traces.items()):
        _draw_trace(page.add_subplot(strips[index]), samples, name, result.sensors[name], _SENSOR_COLOURS[index])
    _draw_spectra(page.add_subplot(cells[1]), limb, result, settings)
    if limb.fitted:
        top_hz = top_hz_for(settings)
        _draw_coherency(page.add_subplot(cells[2]), limb.fitted, top_hz)
        _draw_phase(page.add_subplot(cells[3]), limb.fitted, top_hz)
        _draw_correlation(page.add_subplot(cells[4]), limb.fitted)
        _write_caption(page, row, limb.fitted)


def _draw_trace(axes: Axes, samples: np.ndarray, name: str, sensor: SensorResult, colour: str) -> None:
    """The conditioned samples about their mean. Those of raw EMG are its envelope."""
    title = name[:_LONGEST_NAME]
    if sensor.kind == "emg":
        title += ", envelope"
    mean = np.nanmean(samples) if np.isfinite(samples).any() else 0.0
    times_s = np.arange(len(samples)) / ANALYSIS_HZ
    axes.plot(times_s, samples - mean, color=colour, linewidth=0.7)
    axes.set(title=title, ylabel=unit_text(sensor.unit))
    axes.xaxis.set_major_formatter("{x:g} s")


def _draw_spectra(axes: Axes, limb: Limb, result: Result, settings: Settings) -> None:
    """Each spectrum in dB below its highest value in the tremor band, with a dot at the tremor frequency."""
    for (name, spectrum), colour in zip(limb.spectra.items(), _SENSOR_COLOURS, strict=False):
        frequencies_hz = settings.welch.frequencies_hz[1 : len(spectrum)]  # without 0 Hz
        # The two floors keep a spectrum of zeros from dividing by zero, and from the logarithm of zero.
        peak_power = max(spectrum[settings.band_bins].max(), 1e-300)
        level_db = 10 * np.log10(np.maximum(spectrum[1:] / peak_power, 1e-30))
        axes.plot(frequencies_hz, level_db, color=colour)
        tremor_hz = result.sensors[name].frequency_hz
        if tremor_hz:
            axes.plot(tremor_hz, np.interp(tremor_hz, frequencies_hz, level_db), "o", color=colour, markersize=4)
    if limb.fitted:
        _draw_model_spectra(axes, limb.fitted, result, settings)
    axes.set(title="Spectra", xlabel="Hz", ylabel="dB below the peak", xlim=(0, top_hz_for(settings)), ylim=(-40, 5))


def _draw_model_spectra(axes: Axes, fitted: FittedPair, result: Result, settings: Settings) -> None:
    """The hand model's two spectra in black, if the muscle's is flat as that model assumes."""
    muscle = result.sensors[fitted.data.result.a]
    if not (fitted.hand and muscle.flat_spectrum):
        return
    measured = fitted.data.measured
    measured_spectra = (measured.spectrum_a, measured.spectrum_b)
    for model_spectrum, measured_spectrum in zip(fitted.hand.spectra, measured_spectra, strict=False):
        level_db = 10 * np.log10(model_spectrum / measured_spectrum[settings.band_bins].max())
        axes.plot(measured.frequencies_hz[measured.band], level_db, color="black", linewidth=0.6)


def _draw_coherency(axes: Axes, fitted: FittedPair, top_hz: float) -> None:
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
    axes.set(title="Coherency", xlabel="Hz (dot over bar: significant)", xlim=(0, top_hz), ylim=(0, 1))


def _draw_phase(axes: Axes, fitted: FittedPair, top_hz: float) -> None:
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


def _draw_correlation(axes: Axes, fitted: FittedPair) -> None:
    """The cross-correlation over a second to either side, with the bounds that chance keeps."""
    lags, values, bound = fitted.correlation
    axes.plot(lags / ANALYSIS_HZ, values, color=BLUE, linewidth=0.7)
    axes.hlines([-bound, bound], xmin=-1, xmax=1, colors=GREY, linestyles="dashed", linewidth=0.8)
    axes.set(title="Cross-correlation", xlabel="lag (s)", xlim=(-1, 1))


def _write_caption(page: Figure, row: SubplotSpec, fitted: FittedPair) -> None:
    sentences = " ".join(fit_sentences(fitted.result))
    caption = textwrap.fill(f"{pair_text(fitted.data.result)}. {sentences}", _CAPTION_WIDTH, max_lines=3)
    top = row.get_position(page).y0 - _CAPTION_DROP
    page.text(MARGIN, top, caption, va="top", fontsize=7.5)
