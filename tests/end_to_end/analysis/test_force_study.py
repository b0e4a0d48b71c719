"""The findings of Matthews and Muir (1980), on a file and on the simulated elbow."""

import numpy as np
import pytest

from drivers.simulate.catalogue import open_simulation
from tests.support import cli, lines, refusal, sine, write_table
from tremorscope import Settings, analyze
from tremorscope.analysis.force import study_force


def elbow_levels(*options):
    """The levels of one simulation of 40 s for each of the elbow's options."""
    elbows = [open_simulation(f"elbow,seed={seed},{option}", 40) for seed, option in enumerate(options)]
    return study_force([(elbow, Settings(**elbow.settings)) for elbow in elbows]).levels


def test_1_9_newtons_rms_on_2_8_newtons_a_millimetre_read_0_68_mm(tmp_path):
    times_s = np.arange(2000) / 200
    path = write_table(tmp_path / "a.csv", {"time": times_s, "force_N": 120 + 1.9 * 2**0.5 * sine(times_s, 10.7)})
    outputs = ["--json", "--figure", tmp_path / "a.png", "--csv", tmp_path / "b.csv"]
    (level,) = lines(cli("force", path, path, "--stiffness", 2.8, *outputs).stdout)
    assert (level["target"], level["trials"]) == (120, 2)
    assert level["displacement_rms_mm"] == pytest.approx(0.68, abs=0.005)

    sensor = analyze(path, settings=Settings.preset("matthews1980", stiffness_n_mm=2.8)).sensors["force"]
    assert (sensor.displacement_rms_mm, sensor.displacement_mm) == pytest.approx((0.68, 1.92), abs=0.005)
    assert "no force sensor" in refusal(cli("force", path, "--channel", "force=other"))


def test_peak_and_coherency_grow_with_force_and_a_weak_emg_says_what_it_could_hide():
    levels = elbow_levels("force=20", "force=60", "force=100", "force=160")
    assert [level.target for level in levels] == [20, 60, 100, 160]
    assert np.all(np.diff([level.force_rms for level in levels]) > 0)
    assert np.all(np.diff([level.coherency for level in levels]) > 0)

    weakest, *_, strongest = levels
    assert (weakest.force_peak, weakest.emg_peak) == (True, False)
    assert 0.4 < weakest.emg_hidden_rms / weakest.emg_noise_rms < 1
    assert (strongest.emg_peak, strongest.emg_hidden_rms) == (True, None)


def test_a_rigid_restraint_ends_the_emg_peak_and_a_stiffer_spring_moves_it_up():
    (rigid,) = elbow_levels("restraint=rigid")
    (soft,) = elbow_levels("stiffness=0.7")
    (stiff,) = elbow_levels("stiffness=12.5")
    assert (rigid.emg_peak, rigid.significant) == (False, False)
    assert (soft.emg_peak, stiff.emg_peak) == (True, True)
    assert 1 < stiff.frequency_hz - soft.frequency_hz < 2.5
