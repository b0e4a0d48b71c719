"""Motor units, their bursts, the drive's spectrum and the mean action potential on one page."""

import textwrap

import numpy as np
from matplotlib.figure import Figure

from tremorscope.analysis.motor_units.drive import DriveAnalysis, drive_sentences
from tremorscope.reporting.figures.page import BLUE, GREY, ORANGE, new_page

_RASTER_S = 4.0


def motor_units_figure(analysis: DriveAnalysis, title: str) -> Figure:
    found, drive, figure = analysis.decomposed, analysis.drive, new_page(title)
    axes = figure.subplot_mosaic("rrrw;sdpf", height_ratios=(1.4, 1))
    middle_s = np.median(np.concatenate([train.discharges for train in analysis.used])) / found.rate_hz
    span = (middle_s - _RASTER_S / 2, middle_s + _RASTER_S / 2)
    times = [
        train.discharges[np.abs(train.discharges / found.rate_hz - middle_s) < _RASTER_S] / found.rate_hz
        for train in found.trains
    ]
    colours = [BLUE if train in analysis.used else GREY for train in found.trains]
    axes["r"].eventplot(
        times, lineoffsets=list(range(1, len(times) + 1)), linelengths=0.7, linewidths=0.8, colors=colours
    )
    labels = [
        f"{number}" + (f" ({train.pnr_db:.0f} dB)" if train.pnr_db else "")
        for number, train in enumerate(found.trains, 1)
    ]
    step = 1 + len(labels) // 26
    axes["r"].set(xlim=span, xlabel="time (s)", yticks=range(1, len(labels) + 1, step), yticklabels=labels[::step])
    axes["r"].set_title("Discharges (grey: not in the drive; shaded: bursts)")
    axes["w"].axis("off")
    axes["w"].text(
        0,
        1,
        "\n\n".join(textwrap.fill(sentence, 40) for sentence in drive_sentences(analysis)),
        va="top",
        in_layout=False,
    )
    frequencies_hz, spectrum = analysis.spectrum
    shown = (frequencies_hz > 0) & (frequencies_hz <= 25)
    axes["s"].plot(frequencies_hz[shown], spectrum[shown], color=BLUE)
    axes["s"].set(title="Drive (shaded: H1 and H2)", xlabel="Hz", ylabel="(discharges/s)²/Hz", ylim=(0, None))
    for order in (1, 2) if drive.frequency_hz else ():
        axes["s"].axvspan(
            order * (drive.frequency_hz or 0) - 0.5,
            order * (drive.frequency_hz or 0) + 0.5,
            color=ORANGE,
            alpha=0.25,
            lw=0,
        )
    if bursts := analysis.bursts:
        for start_s, end_s in zip(bursts.starts_s, bursts.ends_s, strict=True):
            start_s, end_s = (time_s + found.span[0] / found.rate_hz for time_s in (start_s, end_s))
            if span[0] < end_s and start_s < span[1]:
                axes["r"].axvspan(start_s, end_s, color=ORANGE, alpha=0.25, lw=0)
        for values, name, colour in (
            (bursts.ends_s - bursts.starts_s, "duration", ORANGE),
            (np.diff(bursts.centres_s), "interval", BLUE),
        ):
            axes["d"].hist(
                1000 * values, 50, range=(0, 2000 / (drive.frequency_hz or 5)), color=colour, alpha=0.8, label=name
            )
        axes["d"].set(title="Bursts", xlabel="ms", ylabel="count")
        axes["d"].legend()
    else:
        axes["d"].set_visible(False)
    if found.potential is None:
        axes["p"].set_visible(False)
        axes["f"].set_visible(False)
        return figure
    half = len(found.potential) // 2
    axes["p"].plot(1000 * np.arange(-half, half + 1) / found.rate_hz, found.potential, color=BLUE)
    axes["p"].set(title="Mean action potential", xlabel="ms", ylabel="in the file's unit")
    power = np.abs(np.fft.rfft(found.potential, round(found.rate_hz))[:501]) ** 2
    axes["f"].plot(10 * np.log10(np.maximum(power / max(power.max(), 1e-300), 1e-5)), color=BLUE)
    axes["f"].set(title="Its spectrum", xlabel="Hz", ylabel="dB")
    return figure
