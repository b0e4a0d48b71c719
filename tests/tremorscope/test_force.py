"""Matthews and Muir (1980)."""

import numpy as np
import pytest

from benchmarks.validation import motor
from drivers.simulate.catalogue import open_simulation
from tests.support import cli, lines, refusal, sine, write_table
from tremorscope import Settings, analyze
from tremorscope.analysis.force import study_force


def test_1_9_newtons_rms_on_2_8_newtons_a_millimetre_read_0_68_mm(tmp_path):
    times = np.arange(2000) / 200
    path = write_table(tmp_path / "a.csv", {"time": times, "force_N": 120 + 1.9 * 2**0.5 * sine(times, 10.7)})
    (level,) = lines(
        cli(
            "force",
            path,
            path,
            "--stiffness",
            2.8,
            "--json",
            "--figure",
            tmp_path / "a.png",
            "--csv",
            tmp_path / "b.csv",
        ).stdout
    )
    assert (level["target"], level["trials"], level["displacement_rms_mm"]) == (120, 2, pytest.approx(0.68, abs=0.005))
    sensor = analyze(path, settings=Settings.preset("matthews1980", stiffness_n_mm=2.8)).sensors["force"]
    assert (sensor.displacement_rms_mm, sensor.displacement_mm) == pytest.approx((0.68, 1.92), abs=0.005)
    assert "no force sensor" in refusal(cli("force", path, "--channel", "force=other"))


def levels(*specs):
    elbows = [open_simulation(f"elbow,seed={seed},{spec}", 40) for seed, spec in enumerate(specs)]
    return study_force([(elbow, Settings(**elbow.settings)) for elbow in elbows]).levels


def test_peak_and_coherency_grow_with_force_and_a_weak_emg_says_what_it_could_hide():
    found = levels("force=20", "force=60", "force=100", "force=160")
    assert [level.target for level in found] == [20, 60, 100, 160]
    assert np.all(np.diff([(level.force_rms, level.coherency) for level in found], axis=0) > 0)
    assert (found[0].force_peak, found[0].emg_peak, found[-1].emg_peak, found[-1].emg_hidden_rms) == (
        True,
        False,
        True,
        None,
    )
    assert 0.4 < found[0].emg_hidden_rms / found[0].emg_noise_rms < 1


def test_a_rigid_restraint_ends_the_emg_peak_and_a_stiffer_spring_moves_it_up():
    (rigid,), (soft,), (stiff,) = levels("restraint=rigid"), levels("stiffness=0.7"), levels("stiffness=12.5")
    assert (rigid.emg_peak, rigid.significant, soft.emg_peak, stiff.emg_peak) == (False, False, True, True)
    assert 1 < stiff.frequency_hz - soft.frequency_hz < 2.5


def test_the_test_for_a_peak_keeps_its_level_and_the_hidden_size_is_what_it_would_find():
    without, hidden = (np.mean(motor.force_peaks(np.random.default_rng(0), 400, peak)["peak found"]) for peak in (0, 1))
    assert without < 0.07
    assert 0.65 < hidden < 0.9
