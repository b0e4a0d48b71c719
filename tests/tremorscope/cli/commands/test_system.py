import pytest

from tests.support import refusal


@pytest.mark.parametrize("destinations", [[], ["--out", "a.xdf", "--lsl"], ["--out", "a.xdf", "--serial", "text"]])
def test_a_simulation_goes_to_one_place(run, destinations):
    assert "Choose one of" in refusal(run("simulate", *destinations))


@pytest.mark.parametrize(("arguments", "duration_s"), [([], 60), (["--duration", 3], 3)])
def test_a_simulated_file_lasts_a_minute_unless_told_otherwise(run, monkeypatch, arguments, duration_s):
    written = {}
    monkeypatch.setattr("drivers.export.write_recording", lambda patient, path: written.update({path.name: patient}))
    done = run("simulate", "elbow", "--seed", 0, "--out", "a.xdf", *arguments)
    assert done.stderr.startswith(f"Wrote {duration_s} s of a simulated patient")
    assert written["a.xdf"].duration_s == duration_s


def test_the_emulators_refuse_a_patient_without_a_hand_and_an_eeg(run):
    assert "need a scenario with a hand and an EEG" in refusal(run("simulate", "elbow", "--serial", "cyton"))
