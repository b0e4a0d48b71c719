"""Results for a study: condition by condition, and for many files at once."""

import csv

import edfio
import numpy as np

import tremorscope
from tests.support import cli, refusal, sine


def test_anyones_annotations_hold_to_their_end_or_to_the_next_marker(tmp_path):
    times_s = np.arange(6000) / 100
    frequencies_hz = np.select([times_s < 20, times_s < 45], [4, 6], 8)
    samples = edfio.EdfSignal(sine(times_s, frequencies_hz), 100, label="acc")
    annotations = [
        edfio.EdfAnnotation(2, 10, "rest"),
        edfio.EdfAnnotation(20, None, "start posture"),
        edfio.EdfAnnotation(40, None, "end posture"),
        edfio.EdfAnnotation(44, None, "blink"),
        edfio.EdfAnnotation(46, None, "500 g"),
    ]
    edfio.Edf([samples], annotations=annotations).write(tmp_path / "a.edf")

    results = tremorscope.analyze_by_marker(tmp_path / "a.edf")
    found = [(r.condition, r.start_s, r.stop_s, round(r.sensors["acc"].frequency_hz, 1)) for r in results]
    assert found == [("rest", 2, 12, 4), ("posture", 20, 40, 6), ("500 g", 46, 60, 8)]
    assert "blink" in results[0].warnings[0]


def test_a_cohort_in_parallel_gives_one_tidy_table(data, tmp_path):
    files = sorted((data / "watch").glob("002_Relaxed2*.csv"))
    options = ["--jobs", 2, "--pair", "acc,gyro", "--csv", tmp_path / "a.csv"]
    assert "missing.csv" in refusal(cli("analyze", files[0], "missing.csv", files[1], *options))

    with (tmp_path / "a.csv").open() as table:
        rows = list(csv.DictReader(table))
    expected = [(str(file), kind) for file in files for kind in ("sensor", "sensor", "pair")]
    assert [(row["file"], row["row"]) for row in rows] == expected
    assert float(rows[0]["frequency_low_hz"]) < float(rows[0]["frequency_hz"]) < float(rows[0]["frequency_high_hz"])
