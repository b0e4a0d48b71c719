from dataclasses import replace

import numpy as np
import pytest
from scipy import signal

from benchmarks.validation import signals
from realtime.readout.fits import fit_pair, pair_data, why_no_fit, with_fits, with_flatness
from realtime.readout.result import read_result
from realtime.results import FitResult, PairResult
from tests.realtime.inputs import TIMES, conditioned_window_of, noise, window_of
from tests.support import sine

INPUT, NOISE = noise(0, (2, 6000))


def first_pair_data(window):
    return pair_data(window, read_result(window).pairs[0])


def data_of(columns, **settings):
    return first_pair_data(window_of(columns, **settings))


def fit_of(output, source=INPUT):
    return fit_pair(first_pair_data(conditioned_window_of({"a": source, "b": output}, 100))).result


@pytest.fixture(scope="module")
def hand():
    """Two minutes of a hand that resonates at 10 Hz and relaxes in 0.1 s, with noise on both sensors."""
    drive, first, second = noise(1, (3, 36000))
    position = signal.lfilter([0, 1], signals.ar2(10, 0.1, 300), drive)
    return first_pair_data(conditioned_window_of({"a": drive + 0.5 * first, "b": position + 4 * second}, 300))


@pytest.fixture(scope="module")
def fitted_hand(hand):
    return fit_pair(hand)


@pytest.mark.parametrize("delay_s", [0.013, -0.04, 0.18])
def test_eq20_a_delay_is_read_from_the_slope_of_the_phase(delay_s):
    fit = fit_of(signals.delayed(INPUT, delay_s) + NOISE)
    assert (fit.model, fit.resonance_hz, fit.delay_s) == ("delay", None, pytest.approx(delay_s, abs=0.001))
    assert fit.delay_ci_s[0] < fit.delay_s < fit.delay_ci_s[1]
    assert fit.chi2_dof < fit.frequencies <= 30


def test_eq21_a_derivative_is_a_quarter_turn_ahead():
    fit = fit_of(np.gradient(INPUT) + 0.3 * NOISE)
    assert (fit.model, fit.delay_s) == ("derivative", pytest.approx(0, abs=0.001))


@pytest.mark.parametrize(
    ("source", "output"),
    [(INPUT, NOISE), (sine(np.arange(6000) / 100), sine(np.arange(6000) / 100, lag_s=0.02))],
    ids=["unrelated", "noise-free sine"],
)
def test_the_fit_declines_when_too_few_frequencies_are_coherent(source, output):
    fit = fit_of(output, source)
    assert (fit.model, fit.delay_s) == (None, None)
    assert "too few" in fit.declined


def test_eq31_to_34_the_drive_and_both_noises_are_recovered(fitted_hand):
    fit = fitted_hand.result
    variances = [150 * density for density in (fit.drive_density, fit.noise_density_a, fit.noise_density_b)]
    assert variances == pytest.approx([1, 0.25, 16], rel=0.15)
    assert fit.coherency_limit == pytest.approx(0.8**0.5, abs=0.02)


def test_a_passive_hand_shows_its_resonance_and_no_reflex(fitted_hand):
    fit = fitted_hand.result
    assert (fit.model, fit.reflex) == ("oscillator", False)
    assert fit.reflex_p > 0.05
    assert 9.8 < fit.resonance_ci_hz[0] < fit.resonance_hz < fit.resonance_ci_hz[1] < 10.2
    assert 0.08 < fit.relaxation_ci_s[0] < fit.relaxation_s < fit.relaxation_ci_s[1] < 0.12
    assert fit.apparent_resonance_hz == pytest.approx(10, abs=0.3)
    assert fit.gain == fitted_hand.hand.gain


def test_spectra_that_resonate_elsewhere_than_the_phase_show_a_reflex():
    drive, first, second = noise(1, (3, 7200))
    passive = signals.ar2(10, 0.1, 120)
    with_feedback = signals.ar2(8, 0.1, 120)
    muscle = signal.lfilter(passive, with_feedback, drive)
    position = signal.lfilter([0, 1], passive, muscle)
    fit = fit_pair(data_of({"a": muscle + 0.3 * first, "b": position + 0.5 * second})).result
    assert (fit.reflex, fit.reflex_p < 0.001) == (True, True)
    assert fit.resonance_hz == pytest.approx(10, abs=0.3)
    assert 7.5 < fit.apparent_resonance_hz < 9


def test_the_reflex_test_is_withheld_for_bursts(hand):
    fit = fit_pair(replace(hand, has_bursts=True)).result
    assert (fit.model, fit.reflex, fit.reflex_p, fit.apparent_resonance_hz) == ("oscillator", None, None, None)


def test_movement_is_no_input_of_the_hand_model_and_a_muscle_does_not_resonate(hand):
    from_movement = fit_pair(replace(hand, kind_a="acc"))
    assert (from_movement.result.model, from_movement.hand) == ("oscillator", None)
    assert fit_pair(replace(hand, kind_b="emg")).result.model != "oscillator"


@pytest.mark.parametrize(("kind", "resonates"), [("acc", True), ("force", True), ("gyro", False)])
def test_a_position_fits_a_muscles_accelerometer_or_force_but_is_a_quarter_turn_off_a_gyroscope(hand, kind, resonates):
    phase = fit_pair(replace(hand, kind_a="emg", kind_b=kind)).phase
    assert (phase is not None and phase.model == "oscillator" and phase.quarter_turns == 0) is resonates


@pytest.mark.parametrize(("harmonic_size", "has_bursts"), [(0, False), (0.3, False), (1.5, True)])
def test_bursts_are_told_by_a_clear_harmonic_in_the_first_sensor(harmonic_size, has_bursts):
    emg = 2 * sine(TIMES, 5) + harmonic_size * sine(TIMES, 10) + noise(0)
    assert data_of({"envelope": emg, "acc": noise(1)}).has_bursts is has_bursts


def test_the_fits_reach_half_as_far_again_as_the_band_and_ignore_the_papers_settings():
    default = data_of({"a": noise(0), "b": noise(1)})
    papers = data_of({"a": noise(0), "b": noise(1)}, estimator="periodogram", significance="classical")
    assert default.measured.band == slice(4, 62)
    np.testing.assert_array_equal(papers.curves.threshold, default.curves.threshold)


def test_without_a_model_the_noise_is_read_from_the_top_of_the_spectrum_but_not_for_a_muscle():
    fit = fit_pair(data_of({"envelope": noise(0), "acc": 6 * noise(1) + 2 * sine(TIMES, 5)})).result
    assert (fit.noise_density_a, fit.noise_density_b) == (None, pytest.approx(36 / 60, rel=0.1))
    # The sine's power of 2 is spread over the taper's 0.75 Hz, against a noise density of 0.6.
    assert fit.coherency_limit == pytest.approx(np.sqrt(2.67 / (2.67 + 0.6)), abs=0.03)
    assert fit.cross_talk is None


@pytest.mark.parametrize(("leak", "is_cross_talk"), [(0, False), (0.5, True)])
def test_two_muscles_are_tested_for_cross_talk(leak, is_cross_talk):
    fit = fit_pair(data_of({"envelope1": noise(0), "envelope2": noise(1) + leak * noise(0)})).result
    assert fit.cross_talk_significant is is_cross_talk
    assert fit.cross_talk == pytest.approx(leak / np.hypot(1, leak), abs=0.06)
    assert fit.coherency_limit is None


def test_the_peak_of_the_cross_correlation_keeps_its_sign_and_may_lag_by_almost_a_second():
    fit = fit_of(NOISE - np.roll(INPUT, 90))
    assert fit.correlation_peak == pytest.approx(-0.7, abs=0.03)
    assert fit.correlation_bound == pytest.approx(1.96 / np.sqrt(6000), rel=0.15)


def test_withheld_and_partial_pairs_are_not_fitted():
    assert why_no_fit(PairResult(a="a", b="b")) is None
    assert why_no_fit(PairResult(a="a", b="b", given=("c",))) == "the models are for pairs with no sensor given"
    window = conditioned_window_of({"envelope": noise(0), "acc": np.zeros(2400), "gyro": noise(1)})
    result = with_fits(window, read_result(window))
    assert result.pair("envelope", "acc").fit == FitResult(declined="acc: the signal is flat")
    assert result.pair("envelope", "gyro").fit.correlation_bound > 0
    assert result.sensors["envelope"].flat_spectrum


def test_each_muscle_that_can_be_judged_is_tested_for_a_flat_spectrum():
    muscles = {"envelope1": noise(0), "envelope2": noise(0) + sine(TIMES), "envelope3": np.zeros(2400)}
    window = conditioned_window_of(muscles | {"acc": noise(1)})
    sensors = with_flatness(window, read_result(window)).sensors
    assert [sensor.flat_spectrum for sensor in sensors.values()] == [True, False, None, None]
    assert sensors["envelope2"].flat_spectrum_p < 0.001
