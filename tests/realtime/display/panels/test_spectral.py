import numpy as np
import pytest

from realtime.display.model.axes import Plot
from realtime.display.model.selection import Selection
from realtime.display.model.shapes import Box, Picture, Polyline, Quads, Sketch
from realtime.display.model.style import TEXT, faded
from realtime.display.panels import spectral
from tests.realtime.display.scenes import drawn, frame_of, shapes, texts, words
from tremorscope import PeakResult, SensorResult, Settings


def test_a_spectrum_is_drawn_in_decibels_below_its_peak_within_the_band_with_a_dot_on_each_rhythm():
    spectrum = np.ones(41)
    spectrum[[1, 10]] = 1000, 100  # at 0.5 Hz, which is below the band, and at 5 Hz
    plot = Plot(Sketch(), Box(0, 0, 20, 40), (0, 20), (-40, 0))  # a design unit is 1 Hz, and −1 dB
    peaks = tuple(PeakResult(frequency_hz=hz, frequency_ci_hz=(hz, hz), rms=1) for hz in (5.0, 10.0))
    spectral.draw_spectrum(plot, Settings(), spectrum, TEXT, SensorResult(kind="acc", unit=None, peaks=peaks))
    curve, dots = plot.sketch.shapes
    assert dict(curve.points.tolist())[5.0] == pytest.approx(0)
    assert dict(curve.points.tolist())[10.0] == pytest.approx(20)
    np.testing.assert_allclose(dots.corners[[0, -1], 0], [[5, 0], [10, 20]], atol=1e-9)


def test_a_phase_is_faded_wherever_the_pair_is_not_coherent():
    curves = next(shown.curves for shown in frame_of().pairs if shown.result.significant)
    plot = Plot(Sketch(), Box(0, 0, 20, 10), (0, 20), (-np.pi, np.pi))
    spectral.draw_phases(plot, curves, TEXT)
    (solid,), (faint,) = shapes(plot.sketch, Quads, TEXT), shapes(plot.sketch, Quads, faded(TEXT, 0.25))
    solid_hz, faint_hz = set(solid.corners[:, 0, 0]), set(faint.corners[:, 0, 0])
    assert 5.5 in solid_hz - faint_hz
    assert len(faint_hz) > 25


def test_each_pair_has_a_curve_a_dashed_threshold_and_the_bar_that_decides():
    frame = frame_of()
    sketch = drawn(spectral.draw_coherency, frame)
    assert "dot over bar: significant; dashed: chance" in texts(sketch)
    for shown in frame.pairs:
        curve, bar = shapes(sketch, Polyline, shown.colour)
        (left, height), (right, _) = bar.points
        curve_height = np.interp((left + right) / 2, *curve.points.T)
        assert (curve_height < height) == bool(shown.result.significant)  # y runs down
        (dashes,) = shapes(sketch, Polyline, faded(shown.colour, 0.75))
        assert np.isnan(dashes.points[:, 0]).mean() == pytest.approx(1 / 3, abs=0.01)


def test_the_classical_threshold_is_flagged():
    assert "too low for tremor" in words(drawn(spectral.draw_coherency, frame_of(significance="classical")))


@pytest.mark.parametrize(
    ("draw", "reason"),
    [
        (spectral.draw_spectra, "not enough clean signal"),
        (spectral.draw_coherency, "withheld: "),
        (spectral.draw_phase, "withheld: "),
    ],
)
def test_an_empty_plot_says_why(draw, reason):
    assert reason in words(drawn(draw, frame_of(seconds=3)))
    assert reason not in words(drawn(draw, frame_of()))


def test_the_spectrogram_has_high_frequencies_at_the_top():
    picture, _scale = shapes(drawn(spectral.draw_spectrogram, frame_of()), Picture)
    green_by_row = picture.pixels[:, -20:, 1].mean(axis=1)
    assert 20 - 0.5 * (np.argmax(green_by_row) + 0.5) == pytest.approx(5.3, abs=0.5)


def test_in_absolute_units_the_sides_share_one_scale():
    frame = frame_of(selection=Selection(absolute_kind="acc"))
    sketch = drawn(spectral.draw_spectra, frame)
    left, right = shapes(sketch, Polyline)
    shown = texts(sketch)
    per_decade = (shown["1e−2"].y - shown["1e0"].y) / 2
    densities = [sensor.spectrum[11] for sensor in frame.sensors if sensor.sensor.kind == "acc"]
    assert "density in (m/s²)²/Hz" in shown
    assert (left.points[10, 1] - right.points[10, 1]) / per_decade == pytest.approx(np.diff(np.log10(densities))[0])
    assert left.points[10, 1] == pytest.approx(shown["1e0"].y - 4 - per_decade * np.log10(densities[0]))
