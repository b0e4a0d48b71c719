import numpy as np
import pytest

from tests.support import write_table
from tests.tremorscope.made_up import hand_table
from tremorscope.analysis.opening import open_recording
from tremorscope.config.options import ChosenSettings, Reading, Setup


def test_a_table_is_read_at_the_chosen_rate_and_gets_the_chosen_settings(tmp_path):
    setup = Setup(reading=Reading(rate_hz=50), settings=ChosenSettings({"alpha": 0.01}, "timmer1998"))
    recording, settings = open_recording([hand_table(tmp_path / "a.csv", 4, timed=False)], setup)
    assert recording.duration_s == pytest.approx(8)
    assert (settings.alpha, settings.estimator) == (0.01, "periodogram")


def test_times_are_read_in_the_chosen_unit(tmp_path):
    table = write_table(tmp_path / "a.csv", {"time": 10 * np.arange(400), "acc": np.sin(np.arange(400))})
    recording, _ = open_recording([table], Setup(reading=Reading(time_unit="us")))
    assert recording.streams[0].rate_hz == pytest.approx(100_000)
