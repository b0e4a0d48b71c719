"""Fits, presets and direct couplings on the command line."""

import pytest

from tests.support import cli, lines, refusal
from tremorscope import analyze


def test_fit_and_presets_on_the_command_line(tmp_path):
    path = tmp_path / "a.edf"
    cli("simulate", "physiological", "--load", 500, "--seed", 0, "--out", path, check=True)
    command = ["analyze", path, "--pair", "left_extensor,left_acc"]
    (plain,) = lines(cli(*command, "--json").stdout)
    (papers,) = lines(cli(*command, "--json", "--fit", "--preset", "timmer2000").stdout)
    assert "fit" not in plain["pairs"][0]
    assert papers["pairs"][0]["fit"]["resonance_hz"] == pytest.approx(6.2, abs=0.2)
    assert papers["pairs"][0]["dof"] != plain["pairs"][0]["dof"]
    assert papers["sensors"]["left_acc"]["rms"] == pytest.approx(plain["sensors"]["left_acc"]["rms"], rel=0.15)
    assert "A damped oscillator" in cli(*command, "--fit").stdout


def test_the_forced_scenario_sets_its_band_and_shows_the_chain_of_figure_8(tmp_path):
    path = tmp_path / "a.xdf"
    cli("simulate", "forced", "--seed", 0, "--out", path, check=True)
    result = analyze(path)
    assert result.sensors["left_extensor"].frequency_hz == pytest.approx(1.9, abs=0.15)
    assert result.sensors["left_acc"].frequency_hz == pytest.approx(1.9, abs=0.15)
    assert all(pair.significant for pair in result.graph.ordinary)
    assert result.graph.edges == (("P1", "CP2"), ("CP2", "left_extensor"))
    assert "Direct couplings: P1 – CP2; CP2 – left_extensor." in cli("analyze", path).stdout
    assert "both given and part" in refusal(cli("analyze", path, "--pair", "P1,CP2", "--given", "P1"))
