"""A pair's fit laid over its data, as in the figures of Timmer and others (1998)."""

import math

import numpy as np

from realtime.display.model.axes import PHASE_TICKS, Plot, Range, panel
from realtime.display.model.font import wrapped
from realtime.display.model.shapes import Box, Sketch
from realtime.display.model.style import FIRST, MUTED, SECOND, TEXT, faded
from realtime.display.panels.spectral import SPECTRUM_RANGE_DB, decibels, draw_phases
from realtime.readout.fits import FittedPair
from realtime.settings import ANALYSIS_HZ
from realtime.text.wording import fit_sentences
from tremormath.confidence import spectrum_interval

_MODEL_WIDTH = 1.2
_MODEL_POINTS = 300
_WRAP_RAD = 2
"""A step in the model's phase that is larger than this is a wrap at ±π, across which the curve is broken."""


def draw_fit(sketch: Sketch, box: Box, fitted: FittedPair, note: str = "") -> None:
    """The fit in words, beside plots of the spectra, coherency, phase and cross-correlation."""
    words_box, plots_box = box.columns(1, 2.6)
    upper, lower = plots_box.rows(1, 1)
    spectra_box, coherency_box = upper.columns(1, 1)
    phase_box, correlation_box = lower.columns(1, 1)
    _draw_words(sketch, words_box, fitted, note)
    _draw_spectra(sketch, spectra_box, fitted)
    _draw_coherency(sketch, coherency_box, fitted)
    _draw_phase(sketch, phase_box, fitted)
    _draw_correlation(sketch, correlation_box, fitted)


def _draw_words(sketch: Sketch, box: Box, fitted: FittedPair, note: str) -> None:
    pair = fitted.data.result
    paragraphs = [(f"{pair.a} – {pair.b}", MUTED)]
    paragraphs += [(sentence, TEXT) for sentence in fit_sentences(fitted.result)]
    panel(sketch, box, "Fit", note)
    baseline = box.top + 46
    for text, colour in paragraphs:
        for line in wrapped(text, 15, box.width - 24):
            if baseline < box.bottom - 6:
                sketch.text(line, box.left + 10, baseline, 15, colour, room=box.width - 16)
            baseline += 20
        baseline += 10


def _fitted_hz(fitted: FittedPair) -> np.ndarray:
    measured = fitted.data.measured
    return measured.frequencies_hz[measured.band]


def _frequency_range(fitted: FittedPair) -> Range:
    """Up to a multiple of 5 Hz. Up to 1.5 Hz of the fitted band may be cut off, which spares an almost empty step."""
    steps = math.floor(_fitted_hz(fitted)[-1] / 5 + 0.7)
    return 0.0, 5 * max(1, steps)


def _draw_spectra(sketch: Sketch, box: Box, fitted: FittedPair) -> None:
    measured = fitted.data.measured
    pair = fitted.data.result
    frequencies_hz = _fitted_hz(fitted)
    entries = [(pair.a, FIRST), (pair.b, SECOND)]
    if fitted.hand:
        entries.append(("model", TEXT))
    note = "dB, with 95% intervals"
    plot = Plot.titled(
        sketch, box, "Spectra", note, _frequency_range(fitted), SPECTRUM_RANGE_DB, y_unit="dB", entries=entries
    )

    low_factor, high_factor = spectrum_interval(measured.dof[measured.band])
    for index, (spectrum, colour) in enumerate([(measured.spectrum_a, FIRST), (measured.spectrum_b, SECOND)]):
        in_band = spectrum[measured.band]
        level_db = decibels(in_band / in_band.max())
        plot.band(
            frequencies_hz, level_db + decibels(low_factor), level_db + decibels(high_factor), faded(colour, 0.25)
        )
        plot.curve(frequencies_hz, level_db, colour)
        if fitted.hand:
            plot.curve(frequencies_hz, decibels(fitted.hand.spectra[index] / in_band.max()), TEXT, _MODEL_WIDTH)


def _draw_coherency(sketch: Sketch, box: Box, fitted: FittedPair) -> None:
    frequencies_hz = _fitted_hz(fitted)
    band = fitted.data.measured.band
    curves = fitted.data.curves
    plot = Plot.titled(sketch, box, "Coherency", "95% interval; dashed: chance", _frequency_range(fitted), (0, 1))
    plot.band(frequencies_hz, curves.coherency_low[band], curves.coherency_high[band], faded(SECOND, 0.25))
    plot.dashes(frequencies_hz, curves.threshold[band], MUTED)
    plot.curve(frequencies_hz, curves.coherency[band], SECOND)
    if fitted.hand:
        spectrum_a, spectrum_b, cross_spectrum = fitted.hand.spectra
        plot.curve(frequencies_hz, np.abs(cross_spectrum) / np.sqrt(spectrum_a * spectrum_b), TEXT, _MODEL_WIDTH)


def _draw_phase(sketch: Sketch, box: Box, fitted: FittedPair) -> None:
    note = "rad; faded: not coherent"
    plot = Plot.titled(
        sketch, box, "Phase", note, _frequency_range(fitted), (-math.pi, math.pi), y_unit="rad", y_ticks=PHASE_TICKS
    )
    draw_phases(plot, fitted.data.curves, SECOND)
    if fitted.phase:
        frequencies_hz = _fitted_hz(fitted)
        fine_hz = np.linspace(frequencies_hz[0], frequencies_hz[-1], _MODEL_POINTS)
        phase_rad = fitted.phase.phase(fine_hz)
        wraps = np.abs(np.diff(phase_rad, prepend=phase_rad[0])) > _WRAP_RAD
        plot.curve(fine_hz, np.where(wraps, np.nan, phase_rad), TEXT, _MODEL_WIDTH)


def _draw_correlation(sketch: Sketch, box: Box, fitted: FittedPair) -> None:
    lags, values, bound = fitted.correlation
    lags_s = lags / ANALYSIS_HZ
    largest = max(np.abs(values).max(), bound)
    reach = min(1.0, math.ceil(5 * largest + 0.01) / 5)  # the next multiple of 0.2
    note = "dashed: chance, at any one lag"
    plot = Plot.titled(sketch, box, "Cross-correlation", note, (lags_s[0], lags_s[-1]), (-reach, reach), x_unit="s")
    for level in (-bound, bound):
        plot.dashes(lags_s, np.full(len(lags), level), MUTED)
    plot.curve(lags_s, values, SECOND, 1.5)
