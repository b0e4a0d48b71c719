import pytest

from realtime.settings import Settings
from tests.tremorscope.made_up import hand_recording
from tremorscope.analysis.stored_settings import recorded_settings


def settings_of(stored, **chosen):
    recording = hand_recording(4)
    recording.settings = stored
    return recorded_settings(recording, chosen)


def test_without_stored_settings_the_chosen_ones_stand_alone():
    assert settings_of({}, alpha=0.01) == Settings(alpha=0.01)


def test_chosen_settings_win_over_stored_ones():
    assert settings_of({"alpha": 0.1, "window_s": 8}, alpha=0.01) == Settings(alpha=0.01, window_s=8)


def test_stored_rules_that_match_come_before_the_chosen_ones():
    settings = settings_of({"channels": ["absent=emg", "acc*=gyro"]}, channels=["force*=other"])
    assert settings.channels == ("acc*=gyro", "force*=other")


def test_stored_names_of_sensors_that_never_came_are_dropped():
    stored = {"pairs": [("emg", "acc"), ("force", "acc")], "given": ["C3"], "graph": ["C3", "C4", "Cz"]}
    assert settings_of(stored) == Settings(pairs=[("force", "acc")])


def test_a_chosen_name_stays_even_if_it_is_absent():
    assert settings_of({"alpha": 0.1}, given=["C3"]).given == ("C3",)


@pytest.mark.parametrize("stored", [{"alpha": 7}, {"from_the_future": 1}, {"positions": 3}])
def test_stored_settings_that_cannot_be_used_are_ignored_with_a_warning(stored):
    recording = hand_recording(4)
    recording.settings = stored
    assert recorded_settings(recording, {"hop_s": 1}) == Settings(hop_s=1)
    assert recording.warnings == ["The settings stored in hand cannot be used, and were ignored."]
