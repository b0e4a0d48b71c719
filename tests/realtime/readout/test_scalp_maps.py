import numpy as np
import pytest
from scipy import signal

from realtime.readout.scalp_maps import read_eeg
from realtime.results import EegResult
from realtime.text.wording import map_sentence
from tests.realtime.inputs import TIMES, conditioned_window_of, noise, window_of
from tests.support import sine

SCALP = {"C3": noise(1), "Cz": noise(2), "C4": noise(3)}
TREMBLING = sine(TIMES, 5) + noise(0)


def read(columns, **settings):
    return read_eeg(window_of(columns, **settings))


@pytest.mark.parametrize(("electrode", "side"), [("C3", "left"), ("Cz", "midline"), ("C4", "right")])
def test_a_map_finds_the_electrode_that_shares_the_muscles_activity(electrode, side):
    eeg, maps = read(SCALP | {"envelope": TREMBLING, electrode: TREMBLING + 0.1 * noise(4)})
    assert eeg == EegResult(reference="original", located=3)
    assert [(found.emg, found.harmonic, round(found.frequency_hz)) for found in maps] == [
        ("envelope", 1, 5),
        ("envelope", 2, 10),
    ]
    assert (maps[1].maximum, maps[1].maximum_side, maps[1].significant) == (electrode, side, (electrode,))
    assert maps[1].coherency[electrode] > 0.98


def test_the_thresholds_have_a_sidak_correction_over_the_electrodes():
    _, maps = read(SCALP | {"envelope": TREMBLING}, significance="classical")
    expected = np.sqrt(1 - (1 - 0.95 ** (1 / 3)) ** (2 / (37.7 - 2)))
    assert maps[0].threshold == pytest.approx(dict.fromkeys(SCALP, expected), abs=0.002)


def test_a_muscle_without_a_rhythm_is_mapped_at_the_tremor_of_its_own_side():
    _, maps = read(SCALP | {"left_envelope": noise(4), "right_envelope": noise(5), "left_acc": TREMBLING})
    assert [(found.emg, round(found.frequency_hz)) for found in maps] == [("left_envelope", 5), ("left_envelope", 10)]


def test_only_the_four_clearest_muscles_are_mapped_in_their_own_order():
    muscles = {f"envelope{size}": size * sine(TIMES, 5) + noise(0) for size in (3, 1, 5, 2, 4)}
    _, maps = read(SCALP | muscles)
    assert [found.emg for found in maps[::2]] == ["envelope3", "envelope5", "envelope2", "envelope4"]


def test_a_harmonic_beyond_the_reach_of_the_sensors_has_no_map():
    _, maps = read(SCALP | {"envelope": sine(TIMES, 25) + noise(0)}, band_hz=(2, 30))
    assert [found.harmonic for found in maps] == [1]


def test_bad_electrodes_are_named_and_those_with_little_signal_are_not_mapped():
    brief = np.where(TIMES < 5, noise(5), np.nan)
    eeg, maps = read_eeg(
        conditioned_window_of(SCALP | {"Pz": np.zeros(2400), "Fz": brief, "envelope": TREMBLING}, reference="average")
    )
    assert (eeg.reference, eeg.located, eeg.left_out) == ("average", 5, ("Pz", "Fz"))
    assert list(maps[0].coherency) == ["C3", "Cz", "C4"]


@pytest.mark.parametrize(
    ("columns", "needs"),
    [
        (SCALP, "an EMG channel (name one with --channel NAME=emg)"),
        (SCALP | {"envelope": noise(0)}, "a tremor in the EMG or the movement (or --coherence-band)"),
        (SCALP | {"envelope": np.full(2400, np.nan)}, "more clean signal from the EMG and the EEG"),
        (
            {"eeg1": noise(1), "envelope": noise(0)},
            "electrodes with 10-10 labels, or a file of their places (--positions) "
            "and a tremor in the EMG or the movement (or --coherence-band)",
        ),
    ],
)
def test_what_is_missing_for_a_map_is_named(columns, needs):
    eeg, maps = read(columns)
    assert (eeg.no_map, maps) == (f"A map needs {needs}.", ())


def test_a_band_for_coherence_gives_one_map_where_the_muscle_is_most_coherent_tremor_or_not():
    beta = 8 * signal.lfilter(*signal.iirpeak(24, 6, fs=120), noise(5))
    _, maps = read(SCALP | {"envelope": noise(0) + beta, "C4": noise(4) + beta}, coherence_band_hz=(13, 35))
    (found,) = maps
    assert (found.at_tremor, found.maximum, found.significant) == (False, "C4", ("C4",))
    assert found.frequency_hz == pytest.approx(24, abs=1.5)
    assert found.p_value["C4"] < 0.001 < 0.5 < found.p_value["C3"]


def test_an_electrode_that_shares_only_a_sine_is_too_steady_to_tell():
    _, (at_tremor, _) = read(SCALP | {"envelope": TREMBLING, "C3": sine(TIMES, 5) + noise(4)})
    assert (at_tremor.significant, at_tremor.too_steady) == ((), ("C3",))
    assert map_sentence(at_tremor, None) == "The rhythm is too steady to tell at C3."
