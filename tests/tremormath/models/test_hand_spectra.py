import numpy as np
import pytest

from tests.tremormath.models.exact_pairs import HZ, delay, oscillator
from tremormath.models import hand_spectra as model
from tremormath.models.hand_spectra import HandSpectra

ACCELERATION = HandSpectra(HZ, reference_hz=8.0, derivatives=2, quarter_turns=2)
EVERY_TENTH = np.eye(len(HZ))[:, ::10]


def spectra(tilt=0.0, **sizes):
    """Of a hand at 8 Hz with a delay of 20 ms, at every tenth frequency and unsmoothed."""
    usual = {"RESONANCE": 8, "RELAXATION": 0.1, "GAIN": 2, "DRIVE": 3, "NOISE_A": 0.5, "NOISE_B": 0.25}
    values = np.zeros(13)
    values[[model.DELAY, model.TILT, model.CENTRAL_HEIGHT]] = [0.02, tilt, -np.inf]
    for name, size in (usual | sizes).items():
        values[getattr(model, name)] = np.log(size)
    return model.Spectra(*(row for (row,) in ACCELERATION.smoothed(values[None], EVERY_TENTH)))


def test_a_white_drive_gives_eq31_to_34():
    gain_at_resonance = 2 * abs(ACCELERATION.response(np.array(8.0), 8, 0.1))
    transfer = (gain_at_resonance * oscillator(8, 0.1, derivatives=2) * delay(0.02))[::10]
    found = spectra()
    assert gain_at_resonance == pytest.approx(2 * np.pi * 8 * 0.1, rel=0.01)
    assert found.a == pytest.approx(3.5)
    assert found.b == pytest.approx(3 * abs(transfer) ** 2 + 0.25)
    assert found.cross == pytest.approx(3 * transfer.conj())


@pytest.mark.parametrize(("tilt", "exponent"), [(-1, -1), (9, 3)])
def test_the_drive_tilts_about_10_hz_within_limits(tilt, exponent):
    assert spectra(tilt).a == pytest.approx(3 * (HZ[::10] / 10) ** exponent + 0.5)


@pytest.mark.parametrize(("relaxation_s", "seen_s"), [(0.5, 0.5), (9, 1.5)])
def test_a_central_rhythm_is_an_oscillator_of_limited_steadiness(relaxation_s, seen_s):
    found = spectra(CENTRAL_HEIGHT=4, CENTRAL_FREQUENCY=11, CENTRAL_RELAXATION=relaxation_s)
    assert found.a == pytest.approx(3 * (1 + 4 * abs(oscillator(11, seen_s)[::10]) ** 2) + 0.5, rel=1e-3)


def test_a_reflex_moves_the_outputs_resonance_and_leaves_the_phase():
    with_reflex = spectra(RESONANCE_SHIFT=1.25, RELAXATION_SHIFT=2)
    assert with_reflex.b == pytest.approx(spectra(RESONANCE=10, RELAXATION=0.2).b)
    assert np.angle(with_reflex.cross / spectra().cross) == pytest.approx(0, abs=1e-9)
