"""Tremor against target force, as in figures 3 and 4 of Matthews and Muir (1980)."""

from collections.abc import Sequence

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from realtime.text.wording import unit_text
from tremormath.rhythm.force import BIN_HZ
from tremorscope.analysis.force import ForceLevel, ForceStudy
from tremorscope.reporting.page_style import BLUE, GREY, ORANGE, new_page

_SHOWN_BINS = slice(3, 40)
"""From 1.5 to 20 Hz."""
_LIGHTEST_COLOUR = 0.85
"""How far up the colour map the highest level goes. Beyond that it is too pale for paper."""


def force_figure(study: ForceStudy, title: str) -> Figure:
    """A page with a column for the force, and if every level has an EMG, one for that and one for their coherency.

    The upper plots show the peak against the target force, and the lower ones each level's spectrum.
    """
    levels = study.levels
    has_emg = min(spectra.shape[1] for spectra in study.spectra) > 1
    page = new_page(title)
    peak_axes, spectrum_axes = page.subplots(2, 3 if has_emg else 1, squeeze=False)
    _draw_force_column(peak_axes[0], spectrum_axes[0], levels)
    if has_emg:
        _draw_emg_column(peak_axes[1], spectrum_axes[1], levels)
        _draw_coherency_column(peak_axes[2], spectrum_axes[2], levels)
    _draw_spectra(spectrum_axes, study, has_emg)
    for axes in (*peak_axes, spectrum_axes[0]):
        axes.legend()
    return page


def _draw_force_column(peak_axes: Axes, spectrum_axes: Axes, levels: list[ForceLevel]) -> None:
    rms = [level.force_rms for level in levels]
    noise_rms = [level.force_noise_rms for level in levels]
    _plot_against_target(peak_axes, levels, rms, "three bins of the peak", noise_rms, "noise beside it")
    _label_rms_column(peak_axes, spectrum_axes, "Force", levels[0].unit)


def _draw_emg_column(peak_axes: Axes, spectrum_axes: Axes, levels: list[ForceLevel]) -> None:
    rms = [level.emg_rms for level in levels]
    noise_rms = [level.emg_noise_rms for level in levels]
    _plot_against_target(peak_axes, levels, rms, "three bins of the peak", noise_rms, "noise beside it")
    _label_rms_column(peak_axes, spectrum_axes, f"EMG ({levels[0].emg})", levels[0].emg_unit)
    without_peak = [level for level in levels if level.emg_hidden_rms]
    if without_peak:
        targets = [level.target for level in without_peak]
        hidden_rms = np.array([level.emg_hidden_rms for level in without_peak])
        peak_axes.plot(targets, hidden_rms, "v", color=ORANGE, label="no peak: the noise could hide this")


def _draw_coherency_column(peak_axes: Axes, spectrum_axes: Axes, levels: list[ForceLevel]) -> None:
    coherencies = [level.coherency for level in levels]
    thresholds = [level.threshold for level in levels]
    _plot_against_target(peak_axes, levels, coherencies, "at the peak", thresholds, "chance")
    peak_axes.set(title="Coherency", ylim=(0, 1))
    spectrum_axes.set(title="Its spectrum", xlabel="Hz", ylim=(0, 1))


def _plot_against_target(
    axes: Axes,
    levels: list[ForceLevel],
    values: Sequence[float | None],
    label: str,
    baseline: Sequence[float | None],
    baseline_label: str,
) -> None:
    """A value for each level in blue, and in grey the `baseline` that it is to be compared with."""
    targets = [level.target for level in levels]
    axes.plot(targets, np.array(values, float), "o-", color=BLUE, label=label)
    axes.plot(targets, np.array(baseline, float), "s--", color=GREY, markersize=3, label=baseline_label)
    axes.set(xlabel=f"target force ({unit_text(levels[0].unit)})")


def _label_rms_column(peak_axes: Axes, spectrum_axes: Axes, title: str, unit: str | None) -> None:
    """Also fixes the upper plot's scale, from zero to what has been plotted so far."""
    peak_axes.set(title=title, ylabel=f"RMS ({unit_text(unit)})", ylim=(0, None))
    spectrum_axes.set(title="Its spectrum", xlabel="Hz", ylabel=f"RMS in 0.5 Hz ({unit_text(unit)})")


def _draw_spectra(spectrum_axes: Sequence[Axes], study: ForceStudy, has_emg: bool) -> None:
    """A staircase for each level in each column, the lighter the higher the level."""
    edges_hz = BIN_HZ * np.arange(_SHOWN_BINS.start, _SHOWN_BINS.stop + 1)
    shades = np.linspace(0, _LIGHTEST_COLOUR, len(study.levels))
    for shade, level, spectra in zip(shades, study.levels, study.spectra, strict=True):
        colour = colormaps["viridis"](shade)
        label = f"{level.target:g} {level.unit or ''}"
        curves = _column_curves(spectra[_SHOWN_BINS], has_emg)
        for axes, curve in zip(spectrum_axes, curves, strict=True):
            axes.stairs(curve, edges_hz, baseline=None, color=colour, label=label)


def _column_curves(spectra: np.ndarray, has_emg: bool) -> list[np.ndarray]:
    """From (bins, signals, signals) to the force's RMS, and the EMG's RMS and the coherency, each as (bins,)."""
    force_power = spectra[:, 0, 0].real
    if not has_emg:
        return [np.sqrt(force_power)]
    emg_power = spectra[:, 1, 1].real
    coherency = np.abs(spectra[:, 0, 1]) / np.sqrt(force_power * emg_power + 1e-300)  # 0, not NaN, without power
    return [np.sqrt(force_power), np.sqrt(emg_power), coherency]
