import csv
import os
import shutil
import signal
import subprocess
import wave

import edfio
import numpy as np
import pytest
import pyxdf

import tremorscope
from benchmarks.validation import bedside
from tests.conftest import needs
from tests.desk import desk
from tests.support import cli, lines, refusal, running, sine, until
from tremorscope.exam.metronome import write_clicks

SHORT = """\
countdown_s = 1
[[condition]]
name = "=first <&> $x$ ж"
duration_s = 8
[[condition]]
name = "second"
duration_s = 8
[[condition]]
name = "third"
duration_s = 600
"""


def text_of(path, *pages):
    needs(shutil.which("pdftotext"), "pdftotext is not installed")
    return " ".join(
        subprocess.run(
            ["pdftotext", "-raw", *pages, path, "-"], capture_output=True, text=True, check=True
        ).stdout.split()
    )


def marks(folder):
    return [marker["text"] for marker in tremorscope.info(folder / "a.xdf")["markers"]]


def test_a_standard_examination_runs_in_the_window_from_the_first_key_to_the_pdf(screen, tmp_path):
    with desk(
        screen,
        tmp_path,
        "exam",
        "standard",
        "sim:physiological,seed=0",
        "--speed",
        12,
        "--hop",
        0.5,
        "--record",
        "a.xdf",
        "--pseudonym",
        "P017",
    ) as window:
        window.newest()
        window.press("space")
        for name in ("rest", "posture", "500 g", "1000 g", "movement"):
            window.press("space")
            until(lambda name=name: f"end {name}" in marks(tmp_path), 60)
        window.press("Return")
        until(lambda: (tmp_path / "a.pdf").exists(), 60)
        window.quit()
    first_page = text_of(tmp_path / "a.pdf", "-l", "1")
    assert all(
        text in first_page
        for text in ("P017", "Right: the peak falls with load.", "Right: the EMG is flat", "SIMULATED")
    )
    results = lines(cli("analyze", tmp_path / "a.xdf", "--by-marker", "--json").stdout)
    assert [(r["condition"], round(r["stop_s"] - r["start_s"], 1)) for r in results] == [
        (name, 30) for name in marks(tmp_path)[::2]
    ]


def test_repeat_and_skip_leave_only_the_attempts_that_count(screen, tmp_path):
    (tmp_path / "p.toml").write_text(SHORT, "utf-8")
    with desk(screen, tmp_path, "exam", "p.toml", "sim:parkinson", "--speed", 4, "--record", "a.xdf") as window:
        window.newest()
        for keys, count in ((["space", "space"], 2), (["BackSpace", "space"], 5), (["x", "space"], 6), (["x"], 7)):
            window.press(*keys)
            until(lambda count=count: len(marks(tmp_path)) == count)
        window.quit()
    (result,) = tremorscope.analyze_by_marker(tmp_path / "a.xdf")
    assert result.start_s > 10
    assert "Not done: second, third." in text_of(tmp_path / "a.pdf")


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals")
def test_an_interrupted_examination_is_reported_and_odd_names_stay_text(tmp_path):
    (tmp_path / "p.toml").write_text(SHORT, "utf-8")
    with running(
        "exam", "p.toml", "sim:essential", "--headless", "--speed", 10, "--pseudonym", "../<P&1>", cwd=tmp_path
    ) as process:
        next(line for line in process.stderr if "third" in line)
        process.send_signal(signal.SIGINT)
        process.communicate()
    (recording,), name = tmp_path.glob("exam-P_1-p-*.xdf"), "=first <&> $x$ ж"
    assert all(text in text_of(recording.with_suffix(".pdf"), "-l", "1") for text in (name, "second", "../<P&1>"))
    assert [name] in next(s for s in pyxdf.load_xdf(recording)[0] if s["info"]["name"] == ["tremorscope-exam"])[
        "time_series"
    ]
    cli("analyze", recording, "--by-marker", "--csv", tmp_path / "a.csv", check=True)
    with (tmp_path / "a.csv").open(encoding="utf-8-sig") as file:
        assert next(csv.DictReader(file))["condition"] == f"'{name}"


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
    assert {name for name, (said,) in found.items() if said} == expected


def test_the_force_protocol_gives_its_levels(tmp_path):
    cli("exam", "force", "sim:elbow,seed=0", "--headless", "--speed", "max", "--record", tmp_path / "a.xdf", check=True)
    levels = lines(cli("force", tmp_path / "a.xdf", "--json").stdout)
    assert [(level["target"], level["trials"]) for level in levels] == [(20, 2), (60, 2), (100, 2), (140, 2)]
    assert "Force tremor against target force" in text_of(tmp_path / "a.pdf")


def test_anyones_annotations_hold_to_their_end_or_to_the_next_marker(tmp_path):
    times = np.arange(6000) / 100
    samples = edfio.EdfSignal(sine(times, np.select([times < 20, times < 45], [4, 6], 8)), 100, label="acc")
    notes = [
        (2, 10, "rest"),
        (20, None, "start posture"),
        (40, None, "end posture"),
        (44, None, "blink"),
        (46, None, "500 g"),
    ]
    edfio.Edf([samples], annotations=[edfio.EdfAnnotation(*note) for note in notes]).write(tmp_path / "a.edf")
    results = tremorscope.analyze_by_marker(tmp_path / "a.edf")
    found = [(r.condition, r.start_s, r.stop_s, round(r.sensors["acc"].frequency_hz, 1)) for r in results]
    assert found == [("rest", 2, 12, 4), ("posture", 20, 40, 6), ("500 g", 46, 60, 8)]
    assert "blink" in results[0].warnings[0]


def test_a_report_needs_no_markers_and_several_files_are_visits(data, tmp_path):
    files = [data / "rest-tremor" / f"814_{visit}.edf" for visit in (1, 2)]
    cli("report", *files, "--out", tmp_path / "a.pdf", check=True)
    assert all(
        text in text_of(tmp_path / "a.pdf")
        for text in ("Comparison of visits", "Visit 2", "a rhythm stands out in whole recording")
    )
    assert "not overwritten" in refusal(cli("report", files[0], "--out", tmp_path / "a.pdf"))


@pytest.mark.parametrize(
    ("scenario", "page"), [("cortical", "EEG coherency with right_"), ("hd-emg", "Mean action potential")]
)
def test_a_report_has_the_scalp_map_and_the_motor_units_where_the_data_allow(tmp_path, scenario, page):
    cli("simulate", scenario, "--seed", 0, "--duration", 12, "--out", tmp_path / "a.xdf", check=True)
    cli("report", tmp_path / "a.xdf", "--out", tmp_path / "a.pdf", check=True)
    assert page in text_of(tmp_path / "a.pdf")


def test_a_cohort_in_parallel_gives_one_tidy_table(data, tmp_path):
    files = sorted((data / "watch").glob("002_Relaxed2*.csv"))
    done = cli(
        "analyze", files[0], "missing.csv", files[1], "--jobs", 2, "--pair", "acc,gyro", "--csv", tmp_path / "a.csv"
    )
    assert "missing.csv" in refusal(done)
    with (tmp_path / "a.csv").open() as file:
        rows = list(csv.DictReader(file))
    assert [(row["file"], row["row"]) for row in rows] == [
        (str(f), kind) for f in files for kind in ("sensor", "sensor", "pair")
    ]
    assert float(rows[0]["frequency_low_hz"]) < float(rows[0]["frequency_hz"]) < float(rows[0]["frequency_high_hz"])


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["nope"], "entrainment, force, orthostatic, standard"),
        (["standard", "--pseudonym", "Firstname Lastname"], "looks like a name"),
    ],
)
def test_a_bad_protocol_or_a_name_is_refused_before_anything_is_recorded(tmp_path, arguments, message):
    assert message in refusal(cli("exam", *arguments, "sim:noise", "--headless", cwd=tmp_path))
    assert not list(tmp_path.iterdir())


def test_the_metronome_clicks_at_its_rate(tmp_path):
    write_clicks(tmp_path / "a.wav", 3.0, 4.0)
    with wave.open(str(tmp_path / "a.wav")) as file:
        loud = np.flatnonzero(np.abs(np.frombuffer(file.readframes(10**6), "<i2")) > 5000) / file.getframerate()
    np.testing.assert_allclose(loud[np.diff(loud, prepend=-1) > 0.1], np.arange(12) / 3, atol=0.001)
