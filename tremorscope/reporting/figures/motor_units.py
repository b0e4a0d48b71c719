"""Motor units, their bursts, the drive's spectrum and the mean action potential on one page."""

import textwrap

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from tremormath.emg.spike_trains import Bursts
from tremorscope.analysis.motor_units.decompose import Decomposed, Train
from tremorscope.analysis.motor_units.drive import DriveAnalysis, drive_sentences
from tremorscope.reporting.page_style import BLUE, GREY, ORANGE, new_page

_LAYOUT = [
    ["raster", "raster", "raster", "words"],
    ["drive", "bursts", "potential", "potential spectrum"],
]
_RASTER_S = 4.0
_MOST_RASTER_LABELS = 26
"""With this many motor units or more, not every row is labelled."""
_WORDS_WIDTH = 40
"""In characters."""
_DRIVE_TOP_HZ = 25
_HARMONIC_HALF_WIDTH_HZ = 0.5
"""H1 and H2 are each the power in a band of 1 Hz."""
_HISTOGRAM_BINS = 50
_TYPICAL_TREMOR_HZ = 5
_POTENTIAL_TOP_HZ = 500
_POTENTIAL_FLOOR = 1e-5
"""The action potential's spectrum is drawn down to 50 dB below its peak."""


def motor_units_figure(analysis: DriveAnalysis, title: str) -> Figure:
    """A page with a raster of the discharges and the analysis in words above, and up to four small plots below."""
    decomposed = analysis.decomposed
    page = new_page(title)
    panels = page.subplot_mosaic(_LAYOUT, height_ratios=(1.4, 1))  # type: ignore[arg-type]
    _draw_raster(panels["raster"], analysis)
    _write_sentences(panels["words"], analysis)
    _draw_drive_spectrum(panels["drive"], analysis)
    if analysis.bursts:
        _draw_burst_histograms(panels["bursts"], analysis.bursts, analysis.drive.frequency_hz or _TYPICAL_TREMOR_HZ)
    else:
        panels["bursts"].set_visible(False)
    if decomposed.potential is not None:
        _draw_potential(panels["potential"], decomposed.potential, decomposed.rate_hz)
        _draw_potential_spectrum(panels["potential spectrum"], decomposed.potential, decomposed.rate_hz)
    else:
        panels["potential"].set_visible(False)
        panels["potential spectrum"].set_visible(False)
    return page


def _draw_raster(axes: Axes, analysis: DriveAnalysis) -> None:
    """A row of ticks for each motor unit, over the `_RASTER_S` about the drive's median discharge."""
    decomposed = analysis.decomposed
    trains = decomposed.trains
    drive_discharges = np.concatenate([train.discharges for train in analysis.used])
    middle_s = np.median(drive_discharges) / decomposed.rate_hz
    start_s = middle_s - _RASTER_S / 2
    stop_s = middle_s + _RASTER_S / 2

    tick_times_s = []
    for train in trains:
        times_s = train.discharges / decomposed.rate_hz
        tick_times_s.append(times_s[np.abs(times_s - middle_s) < _RASTER_S])
    rows = list(range(1, len(trains) + 1))
    colours = [BLUE if train in analysis.used else GREY for train in trains]
    axes.eventplot(tick_times_s, lineoffsets=rows, linelengths=0.7, linewidths=0.8, colors=colours)

    labels = [_row_label(row, train) for row, train in zip(rows, trains, strict=True)]
    stride = 1 + len(labels) // _MOST_RASTER_LABELS
    axes.set(xlim=(start_s, stop_s), xlabel="time (s)", yticks=rows[::stride], yticklabels=labels[::stride])
    axes.set_title("Discharges (grey: not in the drive; shaded: bursts)")
    if analysis.bursts:
        _shade_bursts(axes, analysis.bursts, decomposed, start_s, stop_s)


def _row_label(row: int, train: Train) -> str:
    return f"{row} ({train.pnr_db:.0f} dB)" if train.pnr_db else f"{row}"


def _shade_bursts(axes: Axes, bursts: Bursts, decomposed: Decomposed, start_s: float, stop_s: float) -> None:
    """Shade the bursts that reach into the raster. Their times count from the decomposed span's start."""
    first_sample, _ = decomposed.span
    offset_s = first_sample / decomposed.rate_hz
    for burst_start_s, burst_end_s in zip(bursts.starts_s + offset_s, bursts.ends_s + offset_s, strict=True):
        if start_s < burst_end_s and burst_start_s < stop_s:
            _shade(axes, burst_start_s, burst_end_s)


def _shade(axes: Axes, left: float, right: float) -> None:
    axes.axvspan(left, right, color=ORANGE, alpha=0.25, linewidth=0)


def _write_sentences(axes: Axes, analysis: DriveAnalysis) -> None:
    paragraphs = [textwrap.fill(sentence, _WORDS_WIDTH) for sentence in drive_sentences(analysis)]
    axes.axis("off")
    axes.text(0, 1, "\n\n".join(paragraphs), va="top", in_layout=False)


def _draw_drive_spectrum(axes: Axes, analysis: DriveAnalysis) -> None:
    frequencies_hz, density = analysis.spectrum
    shown = (frequencies_hz > 0) & (frequencies_hz <= _DRIVE_TOP_HZ)
    axes.plot(frequencies_hz[shown], density[shown], color=BLUE)
    axes.set(title="Drive (shaded: H1 and H2)", xlabel="Hz", ylabel="(discharges/s)²/Hz", ylim=(0, None))
    tremor_hz = analysis.drive.frequency_hz
    if tremor_hz:
        for harmonic_hz in (tremor_hz, 2 * tremor_hz):
            _shade(axes, harmonic_hz - _HARMONIC_HALF_WIDTH_HZ, harmonic_hz + _HARMONIC_HALF_WIDTH_HZ)


def _draw_burst_histograms(axes: Axes, bursts: Bursts, tremor_hz: float) -> None:
    """The bursts' durations and the intervals between them, up to two periods of the tremor."""
    range_ms = (0, 2000 / tremor_hz)
    durations_ms = 1000 * (bursts.ends_s - bursts.starts_s)
    intervals_ms = 1000 * np.diff(bursts.centres_s)
    axes.hist(durations_ms, _HISTOGRAM_BINS, range=range_ms, color=ORANGE, alpha=0.8, label="duration")
    axes.hist(intervals_ms, _HISTOGRAM_BINS, range=range_ms, color=BLUE, alpha=0.8, label="interval")
    axes.set(title="Bursts", xlabel="ms", ylabel="count")
    axes.legend()


def _draw_potential(axes: Axes, potential: np.ndarray, rate_hz: float) -> None:
    half_length = len(potential) // 2
    times_ms = 1000 * np.arange(-half_length, half_length + 1) / rate_hz
    axes.plot(times_ms, potential, color=BLUE)
    axes.set(title="Mean action potential", xlabel="ms", ylabel="in the file's unit")


def _draw_potential_spectrum(axes: Axes, potential: np.ndarray, rate_hz: float) -> None:
    """In dB below its peak. Padded to one second, the transform has a bin for each Hz."""
    transform = np.fft.rfft(potential, round(rate_hz))
    power = np.abs(transform[: _POTENTIAL_TOP_HZ + 1]) ** 2
    relative_power = power / max(power.max(), 1e-300)  # a potential of zeros has no peak to divide by
    axes.plot(10 * np.log10(np.maximum(relative_power, _POTENTIAL_FLOOR)), color=BLUE)
    axes.set(title="Its spectrum", xlabel="Hz", ylabel="dB")
