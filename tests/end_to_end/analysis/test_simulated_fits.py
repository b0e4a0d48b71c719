"""The fits recover what the simulated patients were made with."""

import pytest

from drivers.simulate.patient import SimulatedPatient
from tremorscope import Settings
from tremorscope.analysis.recording import analyze_recording


def fitted(scenario, **options):
    settings = Settings(pairs=[("right_extensor", "right_acc"), ("left_extensor", "right_extensor")])
    patient = SimulatedPatient(scenario, seed=0, duration_s=60, **options)
    return analyze_recording(patient, settings, file=None, fit=True)


@pytest.mark.parametrize(("load_g", "resonance_hz"), [(0, 8.0), (600, 8 / 2**0.5), (1800, 4.0)])
def test_a_load_lowers_the_resonance_as_the_root_of_the_mass(load_g, resonance_hz):
    result = fitted("physiological", load_g=load_g)
    fit = result.pair("right_extensor", "right_acc").fit
    assert fit.resonance_hz == pytest.approx(resonance_hz, abs=0.2)
    assert fit.reflex is False
    assert result.sensors["right_extensor"].flat_spectrum is True


def test_enhanced_tremor_has_a_reflex():
    result = fitted("enhanced")
    fit = result.pair("right_extensor", "right_acc").fit
    assert fit.reflex is True
    assert fit.apparent_resonance_hz < fit.resonance_hz - 0.5
    assert result.sensors["right_extensor"].flat_spectrum is False


def test_mirror_tremor_has_coupled_sides_and_no_reflex():
    result = fitted("mirror")
    assert result.pair("right_extensor", "right_acc").fit.reflex is False
    assert result.pair("left_extensor", "right_extensor").significant is True
