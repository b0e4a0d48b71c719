from dataclasses import replace

import numpy as np
import pytest

from drivers.simulate.catalogue import open_simulation
from tests.tremorscope.reporting.hand_built import condition, emg, limb, rhythm, texts
from tremorscope import Settings
from tremorscope.reporting.figures.condition import condition_figure
from tremorscope.reporting.model import study_visit


def plots(page):
    return {axes.get_title(): axes for axes in page.axes}


@pytest.fixture(scope="module")
def fitted_condition():
    settings = Settings(channels=["left*=ignore", "*gyro*=ignore", "*flexor=ignore", "C?=ignore"])
    (analysed,) = study_visit(open_simulation("physiological,seed=0", 20), settings).conditions
    return analysed


def test_a_condition_with_no_usable_sensor_has_no_page():
    assert condition_figure(condition("rest", limb()), Settings(), "rest") is None


def test_traces_are_drawn_about_their_mean_and_spectra_in_db_below_their_peak_in_the_band():
    built, sensors = limb(rhythm(5), muscle=emg())
    spectrum = np.ones(60)
    spectrum[[1, 10]] = 1000, 100  # at 0.5 Hz, which is below the band, and at 5 Hz
    built.traces.update(right_acc=np.array([1.0, np.nan, 5.0]), right_extensor=np.full(3, np.nan))
    built.spectra.update(right_acc=spectrum, right_extensor=np.zeros(60))
    axes = plots(condition_figure(condition("rest", (built, sensors)), Settings(), "rest"))

    assert list(axes) == ["right_acc", "right_extensor, envelope", "Spectra"]
    assert axes["right_acc"].get_ylabel() == "m/s²"
    np.testing.assert_allclose(axes["right_acc"].lines[0].get_xydata(), [[0, -2], [1 / 120, np.nan], [2 / 120, 2]])
    lead_curve, tremor_dot, _ = axes["Spectra"].lines
    np.testing.assert_allclose(lead_curve.get_xydata()[[0, 1, 9]], [[0.5, 10], [1, -20], [5, 0]])
    np.testing.assert_allclose(tremor_dot.get_xydata(), [[5, 0]])


def test_a_fitted_pair_adds_coherency_phase_correlation_and_a_caption(fitted_condition):
    page = condition_figure(fitted_condition, Settings(), "posture")
    axes = plots(page)
    fitted = fitted_condition.limbs[0].fitted
    curves = fitted.data.curves

    verdict, coherency, threshold = axes["Coherency"].lines
    pair = fitted.data.result
    assert verdict.get_xydata().tolist() == [[pair.frequency_hz, pair.coherency]]
    np.testing.assert_array_equal(coherency.get_ydata(), curves.coherency[1:])
    np.testing.assert_array_equal(threshold.get_ydata(), curves.threshold[1:])
    faint, with_error_bars, fit = axes["Phase"].lines
    np.testing.assert_array_equal(faint.get_ydata(), curves.phase_rad[curves.coherency <= curves.threshold])
    np.testing.assert_array_equal(with_error_bars.get_ydata(), curves.phase_rad[curves.coherency > curves.threshold])
    assert np.isfinite(fit.get_ydata()).mean() > 0.95
    assert np.nanmax(np.abs(np.diff(fit.get_ydata()))) < 2
    lags_s = axes["Cross-correlation"].lines[0].get_xdata()
    assert (lags_s[0], lags_s[-1]) == (-1, 1)
    assert texts(page)[1].startswith("right_extensor – right_acc. A damped oscillator")


@pytest.mark.parametrize(("is_flat", "model_curves"), [(True, 2), (False, 0)])
def test_the_hand_model_is_drawn_only_over_a_flat_emg(fitted_condition, is_flat, model_curves):
    sensors = dict(fitted_condition.result.sensors)
    sensors["right_extensor"] = replace(sensors["right_extensor"], flat_spectrum=is_flat)
    analysed = replace(fitted_condition, result=replace(fitted_condition.result, sensors=sensors))
    spectra = plots(condition_figure(analysed, Settings(), ""))["Spectra"]
    black = [curve for curve in spectra.lines if curve.get_color() == "black"]
    assert [curve.get_ydata().max() for curve in black] == pytest.approx([0] * model_curves, abs=3)
