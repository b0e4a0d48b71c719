from dataclasses import replace

import numpy as np
import pytest

from tremormath.emg.spike_trains import Bursts
from tremorscope import TremorscopeError
from tremorscope.analysis.motor_units import drive as drive_module
from tremorscope.analysis.motor_units.decompose import Decomposed, Train
from tremorscope.analysis.motor_units.drive import Drive, DriveAnalysis, analyze_drive, drive_sentences

RATE_HZ = 1000
FIRST_SAMPLE = 50_000
SPAN = (FIRST_SAMPLE, FIRST_SAMPLE + 12_000)


def square_bursts(ratios_db, potential=None):
    """Bursts of 61 ms every 200 ms. Each motor unit takes its turn, so that one fires on every sample of a burst."""
    samples = np.arange(*SPAN)
    in_bursts = samples[samples % 200 < 61]
    trains = [Train(in_bursts[index :: len(ratios_db)], pnr_db) for index, pnr_db in enumerate(ratios_db)]
    return Decomposed(RATE_HZ, trains, SPAN, potential=potential)


def sentences(drive, bad_channels=()):
    decomposed = replace(square_bursts([30] * 4), bad_channels=bad_channels)
    return drive_sentences(DriveAnalysis(decomposed, [], drive, None, None))


def test_square_bursts_have_the_harmonic_of_their_fourier_series_and_one_oscillator_predicts_it():
    """For a duty d of 0.305, H2/H1 is (sinc 2d / sinc d)² = cos²(πd) = 0.331."""
    analysis = analyze_drive(square_bursts([30, 30, 30]), 26)
    drive = analysis.drive
    assert drive.frequency_hz == pytest.approx(5, abs=0.01)
    assert (drive.h2_h1, drive.predicted_h2_h1) == pytest.approx((0.331, 0.331), abs=0.02)
    assert (drive.burst_duration, drive.interval_cv) == pytest.approx((0.6 * 0.305, 0), abs=0.005)
    assert (drive.units, drive.one_oscillator_is_enough, drive.action_potential_gain) == (3, True, None)
    assert analysis.spectrum.frequencies_hz[np.argmax(analysis.spectrum.density)] == 5
    assert analysis.bursts.centres_s[0] < 0.5


@pytest.mark.parametrize(("lowest_h2_h1", "is_enough"), [(0.37, True), (0.38, False)])
def test_one_oscillator_is_doubted_from_0_03_above_what_the_measured_width_predicts(lowest_h2_h1, is_enough):
    """A measured duration of 0.3 predicts cos²(0.3π) = 0.345, and the whole width of 0.5 predicts 0."""
    bursts = Bursts(*np.empty((3, 0)), duration=0.3, interval_cv=0.0)
    drive = drive_module._with_prediction(Drive(units=1), 5.0, lowest_h2_h1, bursts)
    assert drive.one_oscillator_is_enough is is_enough
    assert drive.predicted_h2_h1 == pytest.approx(0, abs=1e-9)


def test_jitter_lowers_the_prediction_and_the_continuous_spectrum_raises_it_again():
    """At a variability of 10%, the spectral lines keep exp(−0.197) and exp(−0.790) of their power."""
    bursts = Bursts(*np.empty((3, 0)), duration=0.18, interval_cv=0.1)
    drive = drive_module._with_prediction(Drive(units=1), 5.0, 0.0, bursts)
    assert (drive.predicted_h2_h1, drive.predicted_h2_h1_with_continuous) == pytest.approx((0.191, 0.227), abs=0.001)


def test_the_action_potential_multiplies_the_ratio_by_its_own():
    """A difference of two samples has four times the power at twice the frequency."""
    drive = analyze_drive(square_bursts([30], potential=np.array([1.0, -1.0])), 26).drive
    assert drive.action_potential_gain == pytest.approx(4, abs=0.01)


@pytest.mark.parametrize(
    ("ratios_db", "least_pnr_db", "units", "cut_off"),
    [
        ([30, 30, 26], 26, 3, 0.09),
        ([30, 30, 25], 26, 2, None),
        ([30, 30, 25], 20, 3, None),
        ([30, 30, 27], 28, 2, None),
        ([None, None, None], 26, 3, None),
    ],
)
def test_the_cut_off_is_stated_only_for_a_drive_of_three_good_motor_units(ratios_db, least_pnr_db, units, cut_off):
    drive = analyze_drive(square_bursts(ratios_db), least_pnr_db).drive
    assert (drive.units, drive.cut_off) == (units, cut_off)


def test_a_rhythm_above_9_hz_is_no_tremor_of_the_drive():
    rng = np.random.default_rng(0)
    samples = np.arange(*SPAN)
    fires = rng.random(len(samples)) < 0.1 * (1 + np.sin(2 * np.pi * 13 * samples / RATE_HZ))
    analysis = analyze_drive(Decomposed(RATE_HZ, [Train(samples[fires])], SPAN), 26)
    assert (analysis.drive, analysis.bursts) == (Drive(units=1), None)


def test_too_short_a_span_is_refused():
    with pytest.raises(TremorscopeError, match=r"span 2\.5 s, and the analysis needs 4 s"):
        analyze_drive(Decomposed(RATE_HZ, [Train(np.array([1000, 3499]))], (1000, 3500)), 26)


def test_the_json_has_every_motor_unit_and_says_which_are_in_the_drive():
    good, poor = Train(np.array([1, 5]), 30.0), Train(np.array([3]), 20.0)
    decomposed = Decomposed(2048, [good, poor], (0, 6), ("emg3",), np.array([0.5, -1.0]))
    content = DriveAnalysis(decomposed, [good], Drive(units=1), None, None).to_dict()
    assert content.pop("drive")["units"] == 1
    assert content == {
        "schema": 1,
        "rate_hz": 2048,
        "units": [
            {"discharges": [1, 5], "pnr_db": 30, "in_drive": True},
            {"discharges": [3], "pnr_db": 20, "in_drive": False},
        ],
        "bad_channels": ["emg3"],
        "action_potential": [0.5, -1],
    }


def test_a_drive_without_tremor_says_so_and_names_the_bad_channels():
    assert sentences(Drive(units=3), ("emg3", "emg9")) == [
        "4 motor units, of which 3 make the drive.",
        "Bad channels left out: emg3, emg9.",
        "The drive shows no tremor from 3 to 9 Hz, so it has no H2/H1 and no bursts.",
    ]


TREMBLING = Drive(units=3, frequency_hz=5.2, h2_h1=0.4, h2_h1_ci=(0.3, 0.5))


@pytest.mark.parametrize(
    ("is_enough", "verdict"),
    [(True, "One oscillator is enough"), (False, "H2/H1 is higher than one oscillator explains")],
)
def test_the_sentences_give_the_ratio_the_bursts_and_the_verdict(is_enough, verdict):
    drive = replace(
        TREMBLING, burst_duration=0.18, interval_cv=0.052, predicted_h2_h1=0.35, one_oscillator_is_enough=is_enough
    )
    assert sentences(drive)[1:] == [
        "Tremor at 5.20 Hz; H2/H1 0.40 (0.30 to 0.50).",
        "Bursts last 18% of the period, and their intervals vary by 5.2%.",
        f"{verdict}: it predicts 0.35.",
    ]


def test_the_cut_off_comes_with_its_caveat():
    _, _, last = sentences(replace(TREMBLING, cut_off=0.09))
    assert last.endswith("That is the study's finding, not a diagnosis.")
