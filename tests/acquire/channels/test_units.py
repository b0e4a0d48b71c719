import pytest

from acquire.channels.units import conversion, find_unit, tidy_unit


@pytest.mark.parametrize(
    ("kind", "unit", "base", "factor"),
    [
        ("acc", "m/s^2", "m/s^2", 1),
        ("acc", "cm/s^2", "m/s^2", 0.01),
        ("acc", "mm/s^2", "m/s^2", 0.001),
        ("acc", "g", "m/s^2", 9.80665),
        ("acc", "mg", "m/s^2", 0.00980665),
        ("gyro", "deg/s", "deg/s", 1),
        ("gyro", "mdps", "deg/s", 0.001),
        ("gyro", "rad/s", "deg/s", 57.29577951308232),
        ("emg", "nV", "uV", 0.001),
        ("emg", "uV", "uV", 1),
        ("emg", "mV", "uV", 1000),
        ("emg", "V", "uV", 1_000_000),
        ("envelope", "mV", "uV", 1000),
        ("eeg", "V", "uV", 1_000_000),
        ("force", "mN", "N", 0.001),
        ("force", "N", "N", 1),
        ("force", "kN", "N", 1000),
        ("force", "kgf", "N", 9.80665),
        ("force", "lbf", "N", 4.4482216),
    ],
)
def test_each_unit_has_its_factor_to_the_unit_of_results(kind, unit, base, factor):
    assert conversion(kind, unit) == (base, pytest.approx(factor, rel=1e-12))
    assert tidy_unit(unit) == unit


@pytest.mark.parametrize(
    ("symbol", "spellings"),
    [
        ("m/s^2", ["m/s²", "m s⁻²", "m·s^-2", "M/S/S", "m/s**2", "m_s2", "mps2", "metres per second squared"]),
        ("cm/s^2", ["cm/s2", "cm_s2"]),
        ("mm/s^2", ["mm/s²", "mm_s2"]),
        ("g", ["G", "Gs", "gn"]),
        ("mg", ["mG", "milli g"]),
        ("deg/s", ["°/s", "º/s", "dps", "deg_s", "Degrees/Second", "deg per s"]),
        ("mdps", ["mdeg/s"]),
        ("rad/s", ["rad_s", "radians/s", "rad/sec"]),
        ("nV", ["nanovolts"]),
        ("uV", ["\u00b5V", "\u03bcV", "microvolts", " uv "]),
        ("mV", ["mv", "millivolt", "Millivolts"]),
        ("V", ["volt", "Volts"]),
        ("N", ["newton", "Newtons"]),
    ],
)
def test_usual_spellings_are_understood(symbol, spellings):
    assert [tidy_unit(spelling) for spelling in spellings] == [symbol] * len(spellings)


@pytest.mark.parametrize("text", [None, "", " ", "?", "-", "N/A", "na", "None", " unknown ", "unspecified"])
def test_words_for_no_unit_give_none(text):
    assert tidy_unit(text) is None
    assert find_unit(text) is None


def test_an_unknown_unit_is_kept_as_written():
    assert tidy_unit(" Counts ") == "Counts"


@pytest.mark.parametrize(
    ("kind", "unit"), [("acc", "mV"), ("emg", "g"), ("other", "mV"), ("spikes", "V"), ("acc", "counts"), ("acc", None)]
)
def test_a_unit_that_is_unknown_or_does_not_suit_the_kind_is_not_converted(kind, unit):
    assert conversion(kind, unit) == (unit, 1.0)
