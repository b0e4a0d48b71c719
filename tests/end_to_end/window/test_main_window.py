import numpy as np
import pytest

from tests.desk import desk
from tests.support import cli, until


def test_replay_of_a_patient_file_is_driven_by_keys_and_clicks(data, screen, tmp_path):
    with desk(screen, tmp_path, "replay", data / "rest-tremor" / "815_1.edf") as window:
        window.newest()
        window.click(860, 886)  # the slider, about half way
        result = window.newest(lambda r: r["stop_s"] > 80 and r["stop_s"] - r["start_s"] == 30)
        assert result["sensors"]["acc"]["frequency_hz"] == pytest.approx(4.5, abs=0.3)

        window.press("space")
        until(lambda: window.stands_still(lambda: len(window.results())))
        paused_s = window.newest()["stop_s"]
        window.press("Left")
        window.newest(lambda r: abs(r["stop_s"] - (paused_s - 10)) < 1)
        window.press("space", "bracketleft")
        window.newest(lambda r: r["stop_s"] - r["start_s"] == 20)

        canvas = lambda: np.array(window.grab())[110:800]  # noqa: E731
        window.click(40, 35)  # the Freeze button
        until(lambda: window.stands_still(canvas))
        assert not window.stands_still(lambda: len(window.results()))
        window.press("f")
        until(lambda: not window.stands_still(canvas))

        window.press("r")
        window.newest(lambda r: r["stop_s"] - r["start_s"] < 6)
        window.press("s")
        until(lambda: list(tmp_path.glob("tremorscope-*.png")))
        window.quit()


def test_sensors_and_pairs_are_chosen_in_the_side_panel(screen, tmp_path):
    with desk(screen, tmp_path, "demo", "--seed", 0) as window:
        pairs = len(window.newest()["pairs"])
        window.press("c")
        orange = lambda: np.all(np.array(window.grab())[330:850, :1100] == (0xE0, 0x8F, 0xBD), axis=-1).any()  # noqa: E731
        until(lambda: window.grab().getpixel((1400, 400)) != (0x18, 0x1D, 0x25) and orange())
        window.click(1300, 200)  # right_flexor, the only pink one
        until(lambda: not orange())
        window.click(1300, 878)  # Add this pair
        result = window.newest(lambda r: len(r["pairs"]) == pairs + 1)
        assert (result["pairs"][-1]["a"], result["pairs"][-1]["b"]) == ("left_acc", "left_gyro")
        window.quit()


def test_a_timed_window_closes_by_itself_and_saves_its_last_frame(screen, tmp_path):
    cli("demo", "--speed", "max", "--duration", 6, "--screenshot", tmp_path / "a.png", env=screen, check=True)
    assert (tmp_path / "a.png").stat().st_size > 50_000
