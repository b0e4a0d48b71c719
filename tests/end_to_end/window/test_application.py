"""From plugged-in devices to a filed report, and through a recording: by mouse alone."""

import csv
import json
import os
import shutil
import subprocess
import time
from contextlib import contextmanager
from pathlib import Path

import pytest

import tremorscope
from tests.desk import desk
from tests.outlets import Sender
from tests.support import cli, running, sine, until

SHORT_PROTOCOL = """
countdown_s = 0
[[condition]]
name = "rest"
duration_s = 8
[[condition]]
name = "posture"
duration_s = 600
"""


def look(window, name):
    """The screen must come to have nothing clipped or overprinted. `TREMORSCOPE_TEST_PICTURES` keeps its picture."""
    window.xdo("mousemove", 5, 500)
    try:
        until(lambda: window.ask("layout_faults") == [], timeout_s=10)
    finally:
        if folder := os.environ.get("TREMORSCOPE_TEST_PICTURES"):
            time.sleep(0.5)
            picture = window.grab()
            picture.save(Path(folder, f"{name}-{picture.width}.png"))
        print(name, window.ask("layout_faults"))


@contextmanager
def devices(lsl, user):
    """An emulated Cyton, whose port is given, and an accelerometer's outlet named imu."""
    with (
        running("simulate", "parkinson", "--serial", "cyton", env=user) as cyton,
        Sender(lsl, "imu", 100, ["hand_acc (m/s^2)"], signal=lambda times: sine(times)[:, None]),
    ):
        yield cyton.stdout.readline().strip()


def test_from_a_cyton_and_an_outlet_to_a_report(laptop, user, lsl, tmp_path):
    folder = tmp_path / "tremorscope"
    folder.mkdir()
    (folder / "short.toml").write_text(SHORT_PROTOCOL)
    with devices(lsl, user) as port, desk(laptop | user, tmp_path) as window:
        window.box_of("connect_device")
        look(window, "start")
        window.click_on("connect_device")
        window.click_on("found", row="imu")
        window.click_on("add_source")
        window.box_of("kind of hand_acc (m/s^2)")
        window.click_on("found", row=port)
        window.box_of("option gain")
        look(window, "device")
        window.click_on("add_source")
        window.choose("name of eeg1", "right_extensor")
        window.choose("kind of eeg2", "emg")
        window.choose("side of eeg2", "right")
        look(window, "connect")

        window.click_on("examine_now")
        window.click_on("choose_protocol")
        window.click_on("treeView", row="short.toml")
        window.click_on("accept")
        until(lambda: window.ask("text", "protocol").endswith("short.toml"))
        window.choose("affected_side", "right")
        pseudonym = window.ask("text", "pseudonym")
        look(window, "form")
        window.click_on("begin_examination")
        window.reads("Signal check")
        window.click_on("start_condition")
        window.reads("1 of 2")
        window.click_on("start_condition")
        window.reads("2 of 2")
        look(window, "examination")
        window.click_on("write_report")
        window.box_of("agree")
        look(window, "question")
        window.click_on("agree")
        window.box_of("open_report")
        look(window, "filed")

        (report,) = folder.glob(f"exam-{pseudonym}-*.pdf")
        until(lambda: (tmp_path / "opened.txt").exists() and report.name in (tmp_path / "opened.txt").read_text())
        window.click_on("review_exam")
        window.reads("The whole recording")
        until(lambda: window.ask("is_settled"))
        look(window, "review-of-exam")
        window.click_on("to_start")
        window.box_of("recent_setups", row="As last time")
        look(window, "start-again")
        window.focus()
        window.quit()

    text = subprocess.run(["pdftotext", report, "-"], capture_output=True, text=True).stdout
    assert pseudonym in text
    assert "more affected side right" in " ".join(text.split())
    (rest,) = tremorscope.analyze_by_marker(report.with_suffix(".xdf"))
    assert (rest.condition, rest.sensors["hand_acc"].frequency_hz) == ("rest", pytest.approx(5.3, abs=0.1))
    muscles = {name: sensor.side for name, sensor in rest.sensors.items() if sensor.kind == "emg"}
    assert muscles == {"right_extensor": "right", "eeg2": "right"}


def test_a_stretch_less_a_movement_has_the_numbers_of_analyze(data, laptop, user, tmp_path):
    recording = Path(shutil.copy(data / "rest-tremor" / "815_1.edf", tmp_path))
    with desk(laptop | user, tmp_path) as window:

        def select(start_s, stop_s):
            before = window.ask("text", "selection_start")
            window.drag(window.ask("on_timeline", start_s), window.ask("on_timeline", stop_s))
            until(lambda: window.ask("text", "selection_start") != before)
            return [window.ask("text", name).removesuffix(" s") for name in ("selection_start", "selection_stop")]

        window.click_on("open_recording")
        window.click_on("treeView", row=recording.name)
        window.click_on("accept")
        window.reads("The whole recording")
        start, stop = select(20, 90)
        movement = select(41, 48)
        window.click_on("exclude")
        window.reads("s excluded")
        until(lambda: window.ask("is_settled"))
        look(window, "review")
        shown = window.ask("words")
        window.click_on("save_numbers")
        window.click_on("accept")
        table = until(lambda: next(tmp_path.glob("*-numbers.csv"), None))
        window.focus()
        window.quit()

    assert [float(start), float(stop), *map(float, movement)] == pytest.approx([20, 90, 41, 48], abs=0.5)
    stretch = ["--start", start, "--stop", stop]
    cli("analyze", data / "rest-tremor" / recording.name, *stretch, "--exclude", *movement, "--csv", tmp_path / "a.csv")
    (own,), (expected,) = (
        list(csv.DictReader(path.read_text("utf-8-sig").splitlines())) for path in (table, tmp_path / "a.csv")
    )
    assert own | {"file": ""} == expected | {"file": ""}
    assert f"{float(expected['frequency_hz']):.2f} ±" in shown
    with_edits = json.loads(cli("analyze", recording, *stretch, "--json").stdout)
    assert with_edits["sensors"]["acc"]["rms"] == float(expected["rms"])
    assert "Excluded" in " ".join(with_edits["warnings"])
    assert recording.read_bytes() == (data / "rest-tremor" / recording.name).read_bytes()


def test_the_emg_of_a_simulated_patient_and_of_a_recording_is_read(data, laptop, user, tmp_path):
    with desk(laptop | user, tmp_path) as window:
        window.click_on("try_simulation")
        window.reads("Coherency")
        window.click_on("emg")
        window.choose("sweep", "2 s")
        window.click_on("link_gains")
        window.reads("with right_extensor: alternating")
        look(window, "emg")
        window.click_on("traces")
        window.reads("Coherency")
        look(window, "monitor")
        window.click_on("record")
        until(lambda: window.ask("text", "rail_recording"))
        window.press("ctrl+q")
        window.click_on("decline")
        until(lambda: not window.xdo("search", "--onlyvisible", "--name", "Are you sure"))
        window.focus()
        window.quit_recording()
    (recording,) = (tmp_path / "tremorscope").glob("*.xdf")
    assert tremorscope.info(recording)["warnings"] == []

    with desk(laptop | user, tmp_path, "review", data.parent / "cases" / "real" / "tremor_postural.smr") as window:
        window.reads("Coherency")
        until(lambda: window.ask("is_settled"))
        look(window, "review-with-emg")
        window.click_on("emg")
        window.xdo("mousemove", *window.ask("on_timeline", 30), "click", "--repeat", 11, "--delay", 30, 4)
        window.reads("bursts of")
        until(lambda: window.ask("is_settled"))
        look(window, "review-emg")
        window.quit()
