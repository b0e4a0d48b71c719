"""Tremor against target force, as in figures 3 and 4 of Matthews and Muir (1980)."""

import numpy as np
from matplotlib import colormaps
from matplotlib.figure import Figure

from realtime.readout.wording import unit_text
from tremormath.rhythm.force import BIN_HZ
from tremorscope.analysis.force import ForceStudy
from tremorscope.reporting.figures.page import BLUE, GREY, ORANGE, new_page


def force_figure(study: ForceStudy, title: str) -> Figure:
    levels, figure = study.levels, new_page(title)
    signals = min(spectra.shape[1] for spectra in study.spectra)
    upper, lower = figure.subplots(2, 1 if signals == 1 else 3, squeeze=False)
    targets, target_label = [level.target for level in levels], f"target force ({unit_text(levels[0].unit)})"
    for index, (name, field, unit) in enumerate(
        [("Force", "force", levels[0].unit), (f"EMG ({levels[0].emg})", "emg", levels[0].emg_unit)][:signals]
    ):
        upper[index].plot(
            targets,
            [getattr(level, f"{field}_rms") for level in levels],
            "o-",
            color=BLUE,
            label="three bins of the peak",
        )
        noise = [getattr(level, f"{field}_noise_rms") for level in levels]
        upper[index].plot(targets, noise, "s--", color=GREY, markersize=3, label="noise beside it")
        upper[index].set(title=name, xlabel=target_label, ylabel=f"RMS ({unit_text(unit)})", ylim=(0, None))
        lower[index].set(title="Its spectrum", xlabel="Hz", ylabel=f"RMS in 0.5 Hz ({unit_text(unit)})")
    if hidden := [(level.target, level.emg_hidden_rms) for level in levels if level.emg_hidden_rms and signals > 1]:
        upper[1].plot(*np.transpose(hidden), "v", color=ORANGE, label="no peak: the noise could hide this")
    if signals > 1:
        upper[2].plot(targets, [level.coherency for level in levels], "o-", color=BLUE, label="at the peak")
        upper[2].plot(targets, [level.threshold for level in levels], "s--", color=GREY, markersize=3, label="chance")
        upper[2].set(title="Coherency", xlabel=target_label, ylim=(0, 1))
        lower[2].set(title="Its spectrum", xlabel="Hz", ylim=(0, 1))
    for share, level, spectra in zip(np.linspace(0, 0.85, len(levels)), levels, study.spectra, strict=True):
        shown = spectra[3:40]
        power = np.einsum("bii->ib", shown).real
        curves = [
            *np.sqrt(power[:signals]),
            *([np.abs(shown[:, 0, 1]) / np.sqrt(power[0] * power[1] + 1e-300)] if signals > 1 else []),
        ]
        for axes, curve in zip(lower, curves, strict=True):
            axes.stairs(
                curve,
                BIN_HZ * np.arange(3, 41),
                baseline=None,
                color=colormaps["viridis"](share),
                label=f"{level.target:g} {level.unit or ''}",
            )
    for axes in (*upper, lower[0]):
        axes.legend()
    return figure
