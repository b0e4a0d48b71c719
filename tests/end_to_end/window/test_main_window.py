import numpy as np
import pytest

from tests.desk import desk
from tests.support import cli, until

PINK = (0xE0, 0x8F, 0xBD)


def length_s(result):
    return result["stop_s"] - result["start_s"]


def test_replay_of_a_patient_file_is_driven_by_keys_and_clicks(data, screen, tmp_path):
    with desk(screen, tmp_path, "replay", data / "rest-tremor" / "815_1.edf") as monitor:

        def canvas():
            return np.array(monitor.grab("canvas"))

        def result_count():
            return len(monitor.results())

        monitor.newest()
        monitor.click_on("position_slider")
        result = monitor.newest(lambda result: result["stop_s"] > 80 and length_s(result) == 30)
        assert result["sensors"]["acc"]["frequency_hz"] == pytest.approx(4.5, abs=0.3)

        monitor.press("space")
        until(lambda: monitor.stands_still(result_count))
        paused_s = monitor.newest()["stop_s"]
        monitor.press("Left")
        monitor.newest(lambda result: abs(result["stop_s"] - (paused_s - 10)) < 1)
        monitor.press("space", "bracketleft")
        monitor.newest(lambda result: length_s(result) == 20)

        monitor.click_on("freeze")
        until(lambda: monitor.stands_still(canvas))
        assert not monitor.stands_still(result_count)
        monitor.press("f")
        until(lambda: not monitor.stands_still(canvas))

        monitor.press("r")
        monitor.newest(lambda result: length_s(result) < 6)
        monitor.press("s")
        until(lambda: list(tmp_path.glob("tremorscope-*.png")))
        monitor.quit()


def test_sensors_and_pairs_are_chosen_in_the_side_panel(screen, tmp_path):
    with desk(screen, tmp_path, "demo", "--seed", 0) as monitor:

        def shows_right_flexor():
            return np.all(np.array(monitor.grab("canvas")) == PINK, axis=-1).any()

        default_pairs = len(monitor.newest()["pairs"])
        monitor.press("c")
        until(shows_right_flexor)
        monitor.click_on("shown_sensors", row="right_flexor")
        until(lambda: not shows_right_flexor())

        monitor.click_on("add_pair")
        added = monitor.newest(lambda result: len(result["pairs"]) == default_pairs + 1)["pairs"][-1]
        assert (added["a"], added["b"]) == ("left_acc", "left_gyro")
        monitor.quit()


def test_a_timed_main_window_closes_by_itself_and_saves_its_last_frame(screen, tmp_path):
    cli("demo", "--speed", "max", "--duration", 6, "--screenshot", tmp_path / "a.png", env=screen, check=True)
    assert (tmp_path / "a.png").stat().st_size > 50_000
