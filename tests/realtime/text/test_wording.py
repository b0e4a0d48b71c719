from dataclasses import replace

import pytest

from realtime.results import EegResult, FitResult, MapResult, PairResult, SensorResult
from realtime.text import wording

DELAY = FitResult(
    model="delay", delay_s=0.0123, delay_ci_s=(-0.001, 0.02), chi2=17.4, chi2_dof=19, chi2_p=0.002, frequencies=20
)
OSCILLATOR = replace(
    DELAY,
    model="oscillator",
    resonance_hz=8.04,
    resonance_ci_hz=(7.9, 8.2),
    relaxation_s=0.1,
    relaxation_ci_s=(0.09, 0.12),
)


@pytest.mark.parametrize(
    ("value", "digits", "text"),
    [
        (1.0, 2, "1.0"),
        (9.96, 2, "10"),
        (-0.01234, 3, "-0.0123"),
        (1234567.0, 2, "1234567"),
        (0.0001, 2, "0.00010"),
        (0.000012, 2, "1.2e-05"),
        (1e7, 2, "1e+07"),
        (0.0, 2, "0"),
    ],
)
def test_numbers_have_significant_digits_and_seldom_an_exponent(value, digits, text):
    assert wording.number_text(value, digits) == text


def test_units_get_their_symbols():
    units = ["m/s^2", "deg/s", "uV", "1/s", "N", None]
    assert [wording.unit_text(unit) for unit in units] == ["m/s²", "°/s", "µV", "/s", "N", "(no unit)"]


@pytest.mark.parametrize(("time_s", "text"), [(-3, "0:00"), (65.9, "1:05"), (3599, "59:59"), (3665, "1:01:05")])
def test_times_read_as_a_clock(time_s, text):
    assert wording.clock_text(time_s) == text


@pytest.mark.parametrize(("chance", "text"), [(0.0009, "p < 0.001"), (0.001, "p = 0.001"), (0.0456, "p = 0.046")])
def test_p_values(chance, text):
    assert wording.chance_text(chance) == text


@pytest.mark.parametrize(
    ("significant", "coherency", "text"),
    [(None, None, "withheld"), (True, 0.6, "coherent"), (False, 0.6, "borderline"), (False, 0.5, "not coherent")],
)
def test_verdicts(significant, coherency, text):
    pair = PairResult(a="a", b="b", significant=significant, coherency=coherency, threshold=0.5)
    assert wording.verdict_text(pair) == text


def test_a_pair_is_named_with_its_given_sensors():
    assert wording.pair_text(PairResult(a="emg", b="C3")) == "emg – C3"
    assert wording.pair_text(PairResult(a="emg", b="C3", given=("C4", "Cz"))) == "emg – C3 given C4, Cz"


def test_the_harmonic_ratio_has_its_interval_and_no_unit():
    sensor = SensorResult(kind="spikes", unit=None)
    assert wording.harmonics_text(sensor) == ""
    assert wording.harmonics_text(replace(sensor, h2_h1=0.0, h2_h1_ci=(0.0, 0.126))) == "H2/H1 0.00 (0.00 to 0.13)"


@pytest.mark.parametrize(
    ("reference", "left_out", "text"),
    [
        ("laplacian", ("C3", "Pz"), "Hjorth Laplacian, without C3, Pz"),
        ("average", (), "Average reference"),
        ("original", (), "Original reference"),
    ],
)
def test_references(reference, left_out, text):
    assert wording.reference_text(EegResult(reference=reference, located=5, left_out=left_out)) == text


@pytest.mark.parametrize(
    ("maximum_side", "muscle_side", "place"),
    [
        ("left", "right", "left, opposite the muscle"),
        ("left", "left", "left, on the muscle's side"),
        ("left", None, "left"),
        ("midline", "left", "midline"),
    ],
)
def test_a_maps_maximum_is_placed_against_the_muscle(maximum_side, muscle_side, place):
    found = MapResult(
        emg="emg",
        harmonic=1,
        frequency_hz=5,
        coherency={"C4": 0.1, "C3": 0.678},
        threshold={},
        significant=("C3",),
        maximum="C3",
        maximum_side=maximum_side,
        confirmed=("C3",),
    )
    first_sign = wording.map_sentence(replace(found, confirmed=()), muscle_side)
    assert first_sign.endswith("A first sign at 1 of 2 electrodes.")
    assert wording.map_sentence(found, muscle_side) == f"Maximum 0.68 at C3 ({place}). 1 of 2 electrodes coherent."
    assert wording.map_sentence(replace(found, significant=()), muscle_side) == "No electrode is coherent."


def test_the_sentences_of_a_delay_and_of_a_derivative():
    assert wording.fit_sentences(DELAY) == [
        "A pure delay of 12.3 ms (−1.0 to 20.0).",
        "χ² = 17 at 19 degrees of freedom, from 20 frequencies.",
    ]
    assert wording.fit_sentences(replace(DELAY, model="derivative", delay_s=0.0, chi2_p=0.0009)) == [
        "A quarter turn, as of a derivative, with a delay of 0.0 ms (−1.0 to 20.0).",
        "χ² = 17 at 19 degrees of freedom, from 20 frequencies. The model fits poorly.",
    ]


@pytest.mark.parametrize(
    ("reflex", "chance", "sentence"),
    [
        (True, 0.01, "The spectra resonate at 6.5 Hz, unlike the phase: a sign of a reflex (p = 0.01)."),
        (False, 0.4, "No sign of a reflex (p = 0.4)."),
        (None, None, "No reflex test: the linear model does not describe these spectra."),
    ],
)
def test_the_sentences_of_an_oscillator(reflex, chance, sentence):
    assert wording.fit_sentences(replace(OSCILLATOR, reflex=reflex, reflex_p=chance, apparent_resonance_hz=6.5)) == [
        "A damped oscillator: resonance 8.0 Hz (7.9 to 8.2), relaxation time 100 ms (90 to 120).",
        "Delay 12.3 ms (−1.0 to 20.0).",
        "χ² = 17 at 19 degrees of freedom, from 20 frequencies.",
        sentence,
    ]


@pytest.mark.parametrize(("significant", "verdict"), [(True, "Cross-talk"), (False, "No cross-talk")])
def test_the_sentences_of_a_declined_fit(significant, verdict):
    fit = FitResult(declined="too few", coherency_limit=0.894, cross_talk=0.12, cross_talk_significant=significant)
    assert wording.fit_sentences(fit) == [
        "No fit of the phase: too few.",
        "The noise allows a coherency of 0.89.",
        f"{verdict}: the jump at lag zero is 0.12.",
    ]
