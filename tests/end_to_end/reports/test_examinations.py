"""The `exam` command from its start to its report, in the main window and without one."""

import csv
import os
import signal
import time

import numpy as np
import pytest
import pyxdf

import tremorscope
from benchmarks.validation import bedside
from tests.desk import desk
from tests.end_to_end.reports.pdf_text import page_count, text_of
from tests.support import cli, lines, refusal, running, until

ODD_NAME = "=first <&> $x$ ж"
SHORT_PROTOCOL = f"""\
countdown_s = 1
[[condition]]
name = "{ODD_NAME}"
duration_s = 8
[[condition]]
name = "second"
duration_s = 8
[[condition]]
name = "third"
duration_s = 600
"""


def marker_texts(recording):
    return [marker["text"] for marker in tremorscope.info(recording)["markers"]]


def test_a_standard_examination_runs_in_the_window_from_the_first_key_to_the_pdf(screen, tmp_path):
    recording = tmp_path / "a.xdf"
    report = tmp_path / "a.pdf"
    options = ["--speed", 12, "--hop", 0.5, "--record", "a.xdf", "--pseudonym", "P017"]
    with desk(screen, tmp_path, "exam", "standard", "sim:physiological,seed=0", *options) as window:
        window.newest()
        window.press("space")
        for name in ("rest", "posture", "500 g", "1000 g", "movement"):
            window.press("space")
            until(lambda name=name: f"end {name}".encode() in recording.read_bytes() or time.sleep(0.3))
        window.press("Return")
        until(report.exists)
        window.quit()

    first_page = text_of(report, first_page_only=True)
    for text in ("P017", "Right: the peak falls with load.", "Right: the EMG is flat", "SIMULATED"):
        assert text in first_page
    assert page_count(report) <= 8
    results = lines(cli("analyze", recording, "--by-marker", "--json").stdout)
    durations_s = [(result["condition"], round(result["stop_s"] - result["start_s"], 1)) for result in results]
    opening_markers = marker_texts(recording)[::2]
    assert durations_s == [(name, 30) for name in opening_markers]


def test_repeat_and_skip_leave_only_the_attempts_that_count(screen, tmp_path):
    recording = tmp_path / "a.xdf"
    (tmp_path / "p.toml").write_text(SHORT_PROTOCOL, "utf-8")
    keys_and_marker_counts = [
        (["space", "space"], 2),  # the first condition runs to its end
        (["BackSpace", "space"], 5),  # it is discarded, and runs again
        (["x", "space"], 6),  # the second is skipped, and the third begins
        (["x"], 7),  # the third is discarded
    ]
    with desk(screen, tmp_path, "exam", "p.toml", "sim:parkinson", "--speed", 4, "--record", "a.xdf") as window:
        window.newest()
        for keys, count in keys_and_marker_counts:
            window.press(*keys)
            until(lambda count=count: len(marker_texts(recording)) == count)
        window.quit_recording()

    (result,) = tremorscope.analyze_by_marker(recording)
    assert result.start_s > 10
    assert "Not done: second, third." in text_of(tmp_path / "a.pdf")


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals")
def test_an_interrupted_examination_is_reported_and_odd_names_stay_text(tmp_path):
    (tmp_path / "p.toml").write_text(SHORT_PROTOCOL, "utf-8")
    options = ["--headless", "--speed", 10, "--pseudonym", "../<P&1>"]
    with running("exam", "p.toml", "sim:essential", *options, cwd=tmp_path) as process:
        next(line for line in process.stderr if "third" in line)
        process.send_signal(signal.SIGINT)
        process.communicate()

    (recording,) = tmp_path.glob("exam-P_1-p-*.xdf")
    first_page = text_of(recording.with_suffix(".pdf"), first_page_only=True)
    for text in (ODD_NAME, "second", "../<P&1>"):
        assert text in first_page

    streams, _ = pyxdf.load_xdf(recording)
    (markers,) = [stream for stream in streams if stream["info"]["name"] == ["tremorscope-exam"]]
    assert [ODD_NAME] in markers["time_series"]

    cli("analyze", recording, "--by-marker", "--csv", tmp_path / "a.csv", check=True)
    with (tmp_path / "a.csv").open(encoding="utf-8-sig") as file:
        assert next(csv.DictReader(file))["condition"] == f"'{ODD_NAME}"


@pytest.mark.parametrize(
    ("scenario", "protocol", "expected"),
    [
        ("essential", "standard", {"stays with load", "EMG synchronised"}),
        ("orthostatic", "orthostatic", {"sides coupled", "EMG synchronised"}),
        ("entrainable", "entrainment", {"follows tapping", "EMG synchronised"}),
        ("essential", "entrainment", {"EMG synchronised"}),
    ],
)
def test_the_findings_are_those_that_were_simulated(scenario, protocol, expected):
    found = bedside.findings(np.random.default_rng(0), 1, scenario, protocol)
    assert {name for name, (was_claimed,) in found.items() if was_claimed} == expected


def test_the_force_protocol_gives_its_levels(tmp_path):
    cli("exam", "force", "sim:elbow,seed=0", "--headless", "--speed", "max", "--record", tmp_path / "a.xdf", check=True)
    levels = lines(cli("force", tmp_path / "a.xdf", "--json").stdout)
    assert [(level["target"], level["trials"]) for level in levels] == [(20, 2), (60, 2), (100, 2), (140, 2)]
    assert "Force tremor against target force" in text_of(tmp_path / "a.pdf")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["nope"], "entrainment, force, orthostatic, re-emergent, standard, titration"),
        (["standard", "--pseudonym", "Firstname Lastname"], "looks like a name"),
    ],
)
def test_a_bad_protocol_or_a_name_is_refused_before_anything_is_recorded(tmp_path, arguments, message):
    assert message in refusal(cli("exam", *arguments, "sim:noise", "--headless", cwd=tmp_path))
    assert not list(tmp_path.iterdir())
