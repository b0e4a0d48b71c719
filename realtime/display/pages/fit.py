"""A pair's fit laid over its data, as in the figures of Timmer 1998."""

import math

import numpy as np

from realtime.display.model.axes import PHASE_TICKS, Plot, panel
from realtime.display.model.font import wrapped
from realtime.display.model.shapes import Box, Sketch
from realtime.display.model.style import FIRST, MUTED, SECOND, TEXT, faded
from realtime.display.panels.spectral import draw_phases
from realtime.readout.fits import FittedPair
from realtime.readout.wording import fit_sentences
from realtime.settings import ANALYSIS_HZ
from tremormath.coupling.coherence import spectrum_interval

_RANGE_DB = 40.0


def draw_fit(sketch: Sketch, box: Box, fitted: FittedPair, note: str = "") -> None:
    pair = fitted.data.result
    words, plots = box.columns(1, 2.6)
    panel(sketch, words, "Fit", note)
    y = words.top + 46
    for index, sentence in enumerate([f"{pair.a} – {pair.b}", *fit_sentences(fitted.result)]):
        for line in wrapped(sentence, 15, words.width - 24):
            if y < words.bottom - 6:
                sketch.text(line, words.left + 10, y, 15, TEXT if index else MUTED, room=words.width - 16)
            y += 20
        y += 10
    boxes = [cell for row in plots.rows(1, 1) for cell in row.columns(1, 1)]
    for draw, cell in zip((_spectra, _coherency, _phase, _correlation), boxes, strict=True):
        draw(sketch, cell, fitted)


def _band(fitted: FittedPair) -> tuple[np.ndarray, slice, tuple[float, float]]:
    measured = fitted.data.measured
    frequencies_hz = measured.frequencies_hz[measured.band]
    return frequencies_hz, measured.band, (0.0, 5 * math.floor(frequencies_hz[-1] / 5 + 0.7) or 5)


def _spectra(sketch: Sketch, box: Box, fitted: FittedPair) -> None:
    (hz, band, span), measured, pair = _band(fitted), fitted.data.measured, fitted.data.result
    entries = [(pair.a, FIRST), (pair.b, SECOND), *[("model", TEXT)] * bool(fitted.hand)]
    plot = Plot.titled(sketch, box, "Spectra", "dB, with 95% intervals", span, (-_RANGE_DB, 4), entries=entries)
    low, high = (10 * np.log10(factor) for factor in spectrum_interval(measured.dof[band]))
    for index, (spectrum, colour) in enumerate(((measured.spectrum_a, FIRST), (measured.spectrum_b, SECOND))):
        level = 10 * np.log10(np.maximum(spectrum[band] / spectrum[band].max(), 1e-30))
        plot.band(hz, level + low, level + high, faded(colour, 0.25))
        plot.line(hz, level, colour)
        if fitted.hand:
            plot.line(hz, 10 * np.log10(fitted.hand.spectra[index] / spectrum[band].max()), TEXT, 1.2)


def _coherency(sketch: Sketch, box: Box, fitted: FittedPair) -> None:
    (hz, band, span), curves = _band(fitted), fitted.data.curves
    plot = Plot.titled(sketch, box, "Coherency", "95% interval; dashed: chance", span, (0, 1))
    plot.band(hz, curves.coherency_low[band], curves.coherency_high[band], faded(SECOND, 0.25))
    plot.dashes(hz, curves.threshold[band], MUTED)
    plot.line(hz, curves.coherency[band], SECOND)
    if fitted.hand:
        a, b, cross = fitted.hand.spectra
        plot.line(hz, np.abs(cross) / np.sqrt(a * b), TEXT, 1.2)


def _phase(sketch: Sketch, box: Box, fitted: FittedPair) -> None:
    hz, _, span = _band(fitted)
    plot = Plot.titled(sketch, box, "Phase", "rad; faded: not coherent", span, (-math.pi, math.pi), y_ticks=PHASE_TICKS)
    draw_phases(plot, fitted.data.curves, SECOND)
    if fitted.phase:
        fine_hz = np.linspace(hz[0], hz[-1], 300)
        phase = fitted.phase.phase(fine_hz)
        plot.line(fine_hz, np.where(np.abs(np.diff(phase, prepend=phase[0])) > 2, np.nan, phase), TEXT, 1.2)


def _correlation(sketch: Sketch, box: Box, fitted: FittedPair) -> None:
    lags, values, bound = fitted.correlation
    reach = min(1.0, math.ceil(5 * max(np.abs(values).max(), bound) + 0.01) / 5)
    lags_s = lags / ANALYSIS_HZ
    plot = Plot.titled(
        sketch,
        box,
        "Cross-correlation",
        "dashed: chance, at any one lag",
        (lags_s[0], lags_s[-1]),
        (-reach, reach),
        x_unit="s",
    )
    for level in (-bound, bound):
        plot.dashes(lags_s, np.full(len(lags), level), MUTED)
    plot.line(lags_s, values, SECOND, 1.5)
