import numpy as np
import pytest

from drivers.arrays import from_arrays
from drivers.simulate.catalogue import open_simulation
from realtime.readout.fits import fit_pair
from tremorscope import Settings
from tremorscope.reporting.figures.condition import limb_figure
from tremorscope.reporting.figures.overlay import Panel, overlay_figure
from tremorscope.reporting.study import study_visit


def plots(figure):
    return {axes.get_title(): axes for axes in figure.axes}


@pytest.fixture(scope="module")
def visit():
    settings = Settings(channels=["left*=ignore", "*gyro*=ignore", "C?=ignore"])
    return study_visit(open_simulation("physiological,seed=0", 20), settings)


@pytest.fixture(scope="module")
def fitted(visit):
    return fit_pair(visit.conditions[0].plotted.pairs["right"])


def test_the_antagonists_stand_over_the_movement_at_their_raw_rate(visit):
    axes = plots(limb_figure(visit, visit.observations[0], None, 80))
    traces = [title for title in axes if title.endswith(("µV", "m/s²"))]
    assert traces == ["right_extensor, raw, µV", "right_flexor, raw, µV", "right_acc, m/s²"]
    times_s = axes[traces[0]].lines[0].get_xdata()
    assert np.diff(times_s) == pytest.approx(1 / 2000, rel=0.01)
    assert times_s[-1] - times_s[0] == pytest.approx(3, abs=0.01)


def test_a_fitted_pair_adds_coherency_phase_and_correlation(visit, fitted):
    axes = plots(limb_figure(visit, visit.observations[0], fitted, 80))
    curves = fitted.data.curves
    verdict, coherency, threshold = axes["Coherency"].lines
    pair = fitted.data.result
    assert verdict.get_xydata().tolist() == [[pair.frequency_hz, pair.coherency]]
    np.testing.assert_array_equal(coherency.get_ydata(), curves.coherency[1:])
    np.testing.assert_array_equal(threshold.get_ydata(), curves.threshold[1:])
    faint, with_error_bars, fit = axes["Phase"].lines
    np.testing.assert_array_equal(faint.get_ydata(), curves.phase_rad[curves.coherency <= curves.threshold])
    np.testing.assert_array_equal(with_error_bars.get_ydata(), curves.phase_rad[curves.coherency > curves.threshold])
    assert np.nanmax(np.abs(np.diff(fit.get_ydata()))) < 2
    lags_s = axes["Cross-correlation"].lines[0].get_xdata()
    assert (lags_s[0], lags_s[-1]) == (-1, 1)
    of_model = [curve for curve in axes["Spectra"].lines if curve.get_color() == "black"]
    assert [curve.get_ydata().max() for curve in of_model] == pytest.approx([0, 0], abs=3)


def test_the_typical_stretch_lies_within_the_tremor_and_the_course_shows_its_size():
    times_s = np.arange(6000) / 100
    samples = np.sin(2 * np.pi * 5 * times_s) * (np.abs(times_s - 10) < 5) + np.random.default_rng(0).normal(
        0, 0.02, 6000
    )
    visit = study_visit(from_arrays({"acc (m/s^2)": samples}, 100), Settings())
    start_s, stop_s = visit.conditions[0].plotted.excerpts["acc"].span
    assert 5 <= start_s < stop_s <= 15
    course = plots(limb_figure(visit, visit.observations[0], None, 80))["acc: time course"].lines[0]
    peak_to_peak_mm = 2000 / (2 * np.pi * 5) ** 2
    assert np.interp([10, 40], *course.get_data()) == pytest.approx([peak_to_peak_mm, 0], rel=0.05)


def test_overlaid_spectra_are_in_absolute_units(visit):
    (condition,) = visit.conditions
    panel = Panel("acc", condition.limbs[0].lead, [condition, None])
    axes = plots(overlay_figure([panel], ["posture", "500 g"], 20, 50))["acc"]
    (curve,) = axes.lines
    assert axes.get_ylabel() == "(m/s²)²/Hz"
    np.testing.assert_array_equal(curve.get_ydata(), condition.plotted.spectra["right_acc"].density[2:41])
