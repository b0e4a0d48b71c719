"""One condition on a page: for each limb its traces, spectra, coherency, phase and cross-correlation."""

import math
import textwrap

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from realtime.display import _matplotlib as paper
from realtime.display.model.frame import top_hz_for
from realtime.display.model.shapes import Box, Sketch
from realtime.display.pages.scalp import draw_map
from realtime.readout.fits import FittedPair
from realtime.readout.wording import fit_sentences, pair_text, reference_text, unit_text
from realtime.settings import ANALYSIS_HZ, Settings
from tremorscope.reporting.figures.page import BLUE, GREY, ORANGE, new_page
from tremorscope.reporting.model import Limb, Part

_MAP_SIZE = (1200.0, 760.0)


def condition_figure(part: Part, settings: Settings, title: str) -> Figure | None:
    limbs, figure, top_hz = [limb for limb in part.limbs if limb.spectra], new_page(title), top_hz_for(settings)
    if not limbs:
        return None
    figure.set_layout_engine("none")  # a fixed grid draws several times faster
    rows = figure.add_gridspec(max(2, len(limbs)), 1, left=0.075, right=0.96, top=0.89, bottom=0.19, hspace=0.62)
    for index, limb in enumerate(limbs):
        cells = rows[index].subgridspec(
            1,
            5 if limb.fitted else 2,
            width_ratios=[1.4, *[1] * (4 if limb.fitted else 1)],
            wspace=0.36 if limb.fitted else 0.15,
        )
        strips = cells[0].subgridspec(len(limb.traces), 1, hspace=0.75)
        for row, (name, samples) in enumerate(limb.traces.items()):
            title = name[:22] + ", envelope" * (part.result.sensors[name].kind == "emg")
            _trace(figure.add_subplot(strips[row]), samples, title, part.result.sensors[name].unit, (BLUE, ORANGE)[row])
        _spectra(figure.add_subplot(cells[1]), limb, part, settings, top_hz)
        if limb.fitted:
            for draw, column in ((_coherency, 2), (_phase, 3), (_correlation, 4)):
                draw(figure.add_subplot(cells[column]), limb.fitted, top_hz)
            text = f"{pair_text(limb.fitted.data.result)}. {' '.join(fit_sentences(limb.fitted.result))}"
            figure.text(
                0.04,
                rows[index].get_position(figure).y0 - 0.06,
                textwrap.fill(text, 185, max_lines=3),
                va="top",
                fontsize=7.5,
            )
    return figure


def _trace(axes: Axes, samples: np.ndarray, name: str, unit: str | None, colour: str) -> None:
    mean = np.nanmean(samples) if np.isfinite(samples).any() else 0.0
    axes.plot(np.arange(len(samples)) / ANALYSIS_HZ, samples - mean, color=colour, linewidth=0.7)
    axes.set(title=name, ylabel=unit_text(unit))
    axes.xaxis.set_major_formatter("{x:g} s")


def _spectra(axes: Axes, limb: Limb, part: Part, settings: Settings, top_hz: float) -> None:
    for (name, spectrum), colour in zip(limb.spectra.items(), (BLUE, ORANGE), strict=False):
        hz = settings.welch.frequencies_hz[1 : len(spectrum)]
        level = 10 * np.log10(np.maximum(spectrum[1:] / max(spectrum[settings.band_bins].max(), 1e-300), 1e-30))
        axes.plot(hz, level, color=colour)
        if peak_hz := part.result.sensors[name].frequency_hz:
            axes.plot(peak_hz, np.interp(peak_hz, hz, level), "o", color=colour, markersize=4)
    if limb.fitted and limb.fitted.hand and part.result.sensors[limb.fitted.data.result.a].flat_spectrum:
        measured = limb.fitted.data.measured
        for model, data in zip(limb.fitted.hand.spectra, (measured.spectrum_a, measured.spectrum_b), strict=False):
            level = 10 * np.log10(model / data[settings.band_bins].max())
            axes.plot(measured.frequencies_hz[measured.band], level, color="black", linewidth=0.6)
    axes.set(title="Spectra", xlabel="Hz", ylabel="dB below the peak", xlim=(0, top_hz), ylim=(-40, 5))


def _coherency(axes: Axes, fitted: FittedPair, top_hz: float) -> None:
    curves = fitted.data.curves
    hz = curves.frequency_hz[1:]
    axes.fill_between(hz, curves.coherency_low[1:], curves.coherency_high[1:], color=BLUE, alpha=0.2, linewidth=0)
    axes.plot(hz, curves.coherency[1:], color=BLUE)
    axes.plot(hz, curves.threshold[1:], "--", color=GREY, linewidth=0.8)
    axes.set(title="Coherency", xlabel="Hz (dashed: chance)", xlim=(0, top_hz), ylim=(0, 1))


def _phase(axes: Axes, fitted: FittedPair, top_hz: float) -> None:
    curves = fitted.data.curves
    clear = curves.coherency > curves.threshold
    axes.plot(curves.frequency_hz[~clear], curves.phase_rad[~clear], ".", color=GREY, alpha=0.3, markersize=3)
    axes.errorbar(
        curves.frequency_hz[clear],
        curves.phase_rad[clear],
        curves.phase_error_rad[clear],
        fmt=".",
        color=BLUE,
        linewidth=0.7,
        markersize=4,
    )
    if fitted.phase:
        phase = fitted.phase.phase(hz := np.linspace(1, top_hz, 200))
        axes.plot(
            hz, np.where(np.abs(np.diff(phase, prepend=phase[0])) > 2, np.nan, phase), color="black", linewidth=0.6
        )
    axes.set(title="Phase", xlabel="Hz (black: the fit)" if fitted.phase else "Hz", xlim=(0, top_hz), ylim=(-3.3, 3.3))
    axes.set_yticks([-math.pi, 0, math.pi], ["−π", "0", "π"])


def _correlation(axes: Axes, fitted: FittedPair, top_hz: float) -> None:
    lags, values, bound = fitted.correlation
    axes.plot(lags / ANALYSIS_HZ, values, color=BLUE, linewidth=0.7)
    axes.hlines([-bound, bound], -1, 1, GREY, "dashed", linewidth=0.8)
    axes.set(title="Cross-correlation", xlabel="lag (s)", xlim=(-1, 1))


def map_figure(part: Part, title: str) -> Figure | None:
    """The maps of the muscle with the clearest maximum, if they mark anything or the whole scalp was recorded."""
    result = part.result
    if not (
        result.eeg and result.maps and (result.eeg.located >= 8 or any(found.significant for found in result.maps))
    ):
        return None
    muscle = max(result.maps, key=lambda found: found.coherency[found.maximum]).emg
    maps, sketch = [found for found in result.maps if found.emg == muscle], Sketch()
    for box, found in zip(Box(0, 0, *_MAP_SIZE).columns(1, 1), maps, strict=False):
        draw_map(sketch, box, found, part.places, result.sensors[muscle].side)
    figure = new_page(f"{title}: EEG coherency with {muscle} ({reference_text(result.eeg)})")
    figure.set_layout_engine("none")
    paper.paint(figure.add_axes((0.04, 0.09, 0.92, 0.824)), [sketch], _MAP_SIZE)
    return figure
