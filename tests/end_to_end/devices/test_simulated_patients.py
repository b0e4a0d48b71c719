"""The analysis finds in each simulated patient what was put in."""

import numpy as np
import pytest

from drivers.export import write_recording
from drivers.simulate.patient import SimulatedPatient
from tremorscope import Settings, analyze
from tremorscope.analysis.recording import analyze_recording


def simulated(scenario, seed=0, duration_s=30, **options):
    patient = SimulatedPatient(scenario, seed=seed, duration_s=duration_s)
    return analyze_recording(patient, Settings(**options), file=None)


@pytest.mark.parametrize(
    ("scenario", "frequency_hz", "tolerance"),
    [("parkinson", 5.2, 0.15), ("essential", 6.5, 0.15), ("orthostatic", 15, 0.2), ("physiological", 8.3, 0.8)],
)
def test_each_scenario_shows_its_tremor_driven_by_its_muscle(scenario, frequency_hz, tolerance):
    result = simulated(scenario)
    assert result.sensors["right_acc"].frequency_hz == pytest.approx(frequency_hz, abs=tolerance)
    assert result.sensors["right_extensor"].tremor is (scenario != "physiological")
    assert result.pair("right_extensor", "right_acc").significant
    assert result.simulated
    assert not result.warnings


def test_noise_shows_no_tremor():
    assert not any(sensor.tremor for sensor in simulated("noise").sensors.values())


def test_antagonists_alternate_in_one_scenario_and_not_in_the_other():
    phases = [
        abs(simulated(name).pair("right_extensor", "right_flexor").phase_rad) for name in ("parkinson", "essential")
    ]
    assert phases == pytest.approx([np.pi, 0], abs=0.2)


@pytest.mark.parametrize("scenario", ["parkinson", "essential", "physiological", "orthostatic"])
def test_only_orthostatic_couples_the_sides(scenario):
    coupled = sum(simulated(scenario, seed).pair("left_extensor", "right_extensor").significant for seed in range(10))
    if scenario == "orthostatic":
        assert coupled == 10
    else:
        assert coupled <= 2


@pytest.mark.parametrize("suffix", [".xdf", ".edf", ".bdf", ".csv"])
def test_a_written_file_gives_the_same_analysis(tmp_path, suffix):
    write_recording(SimulatedPatient("parkinson", seed=0, duration_s=10), tmp_path / f"a{suffix}")
    direct = simulated("parkinson", duration_s=10)
    stored = analyze(tmp_path / f"a{suffix}")
    assert stored.sensors["left_acc"].displacement_mm == pytest.approx(
        direct.sensors["left_acc"].displacement_mm, rel=1e-3
    )
    assert [pair.coherency for pair in stored.pairs] == pytest.approx(
        [pair.coherency for pair in direct.pairs], abs=2e-3
    )
