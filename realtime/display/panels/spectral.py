"""The panels over frequency: spectra, coherency, phase and the spectrogram."""

import math
from collections.abc import Sequence

import numpy as np

from realtime.display.model.axes import PHASE_TICKS, Plot, heat, panel, ticks
from realtime.display.model.frame import Frame, ShownPair
from realtime.display.model.shapes import Box, Sketch
from realtime.display.model.style import MUTED, Colour, faded
from realtime.readout.pairs import Coupling
from realtime.readout.wording import pair_text
from realtime.settings import Settings

SPECTRUM_RANGE_DB = (-40.0, 4.0)
_SPECTROGRAM_DB = 30.0


def spectra_plot(sketch: Sketch, box: Box, top_hz: float, entries: Sequence[tuple[str, Colour]]) -> Plot:
    return Plot.titled(
        sketch, box, "Spectra", "dB below each one's peak", (0, top_hz), SPECTRUM_RANGE_DB, entries=entries
    )


def draw_spectrum(plot: Plot, settings: Settings, spectrum: np.ndarray, colour: Colour, peak_hz: float | None) -> None:
    """Against the highest bin in the band, so that sensors with different units share one fixed scale."""
    frequencies_hz = settings.welch.frequencies_hz[1 : len(spectrum)]
    level = 10 * np.log10(np.maximum(spectrum[1:] / max(spectrum[settings.band_bins].max(initial=0), 1e-300), 1e-30))
    plot.line(frequencies_hz, level, colour)
    if peak_hz:
        plot.dots(peak_hz, np.interp(peak_hz, frequencies_hz, level), 5, colour)


def draw_spectra(sketch: Sketch, box: Box, frame: Frame) -> None:
    plot = spectra_plot(sketch, box, frame.top_hz, [(shown.sensor.name, shown.colour) for shown in frame.sensors])
    for shown in frame.sensors:
        if shown.spectrum is not None:
            draw_spectrum(
                plot, frame.settings, shown.spectrum, shown.colour, frame.result.sensors[shown.sensor.name].frequency_hz
            )
    if all(shown.spectrum is None for shown in frame.sensors):
        plot.say("not enough clean signal yet")


def _pair_entries(pairs: Sequence[ShownPair]) -> list[tuple[str, Colour]]:
    return [(pair_text(shown.result), shown.colour) for shown in pairs]


def _say_if_withheld(plot: Plot, pairs: Sequence[ShownPair]) -> None:
    if all(shown.curves is None for shown in pairs):
        plot.say(f"withheld: {pairs[0].result.withheld}")


def draw_coherency(sketch: Sketch, box: Box, frame: Frame) -> None:
    note = f"dashed: chance passes it {100 * frame.settings.alpha:g}% of the time"
    if frame.settings.significance == "classical":
        note = "dashed: the classical line, too low for tremor"
    plot = Plot.titled(sketch, box, "Coherency", note, (0, frame.top_hz), (0, 1), entries=_pair_entries(frame.pairs))
    for shown in frame.pairs:
        if curves := shown.curves:
            plot.dashes(curves.frequency_hz, curves.threshold, faded(shown.colour, 0.75))
            plot.line(curves.frequency_hz, curves.coherency, shown.colour)
            at_hz, (low, high) = np.array([shown.result.frequency_hz]), np.array(shown.result.coherency_ci)[:, None]
            plot.bars(at_hz, low, high, shown.colour)
            plot.dots(at_hz, [shown.result.coherency or 0.0], 5, shown.colour)
    _say_if_withheld(plot, frame.pairs)


def draw_phase(sketch: Sketch, box: Box, frame: Frame) -> None:
    note = "rad, + if the second lags; faded: chance"
    plot = Plot.titled(sketch, box, "Phase", note, (0, frame.top_hz), (-math.pi, math.pi), y_ticks=PHASE_TICKS)
    for shown in frame.pairs:
        if shown.curves:
            draw_phases(plot, shown.curves, shown.colour)
    _say_if_withheld(plot, frame.pairs)


def draw_phases(plot: Plot, curves: Coupling, colour: Colour) -> None:
    hz, phase, error = curves.frequency_hz, curves.phase_rad, curves.phase_error_rad
    inside = (hz > 0) & (hz <= plot.x_range[1])
    clear, unclear = inside & (curves.coherency > curves.threshold), inside & (curves.coherency <= curves.threshold)
    plot.dots(hz[unclear], phase[unclear], 2, faded(colour, 0.25))
    for turn in (-2 * math.pi, 0.0, 2 * math.pi):
        plot.bars(hz[clear], (phase - error + turn)[clear], (phase + error + turn)[clear], faded(colour, 0.7))
    plot.dots(hz[clear], phase[clear], 3, colour)


def draw_spectrogram(sketch: Sketch, box: Box, frame: Frame) -> None:
    assert frame.spectrogram
    name, power = frame.spectrogram
    panel(sketch, box, "Spectrogram", f"{name}, Hz against time")
    plot = Plot(sketch, box.inset(44, 34, 62, 24), (-frame.settings.window_s, 0), (0, frame.top_hz))
    plot.grid("s", ticks((0, frame.top_hz), 4))
    peaks = np.fmax.reduce(power[frame.settings.band_bins], axis=0)
    if not np.any(peaks > 0):
        plot.say("not enough clean signal yet")
        return
    top = np.quantile(peaks[peaks > 0], 0.9)
    shares = 1 + 10 * np.log10(np.maximum(power / top, 1e-30)) / _SPECTROGRAM_DB
    # Rows are drawn from the edge of one bin to the next, so take the values between the bins.
    sketch.picture(heat(np.clip((shares[1:] + shares[:-1]) / 2, 0, 1)[::-1]), plot.area)
    draw_scale(sketch, Box(plot.area.right + 8, plot.area.top, 8, plot.area.height), "0 dB", f"−{_SPECTROGRAM_DB:g}")


def draw_scale(sketch: Sketch, bar: Box, high: str, low: str) -> None:
    sketch.picture(heat(np.linspace(1, 0, 32)[:, None]), bar)
    sketch.text(high, bar.right + 4, bar.top + 10, 12, MUTED)
    sketch.text(low, bar.right + 4, bar.bottom, 12, MUTED)
