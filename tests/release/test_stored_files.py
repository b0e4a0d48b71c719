"""What users stored with 0.1.0 opens whole. pyxdf and tomllib say what the files hold.

Measured values are compared loosely, since a later release may correct an estimator.
"""

import hashlib
import json
import shutil
import subprocess
import tomllib
from contextlib import closing

import numpy as np
import pytest
import pyxdf

import tremorscope
from tests.conftest import needs
from tests.support import lines, sine, write_table

SHA256 = {
    "examination.xdf.gz": "e4bed9eba626e2b1b26f96e8eaa4b625956e894a3ba262398b60b8b0043eb451",
    "protocol.toml": "95033f13e05cb39ecb3bb0aa4b138ad338b2774139d06312f5c50ed0b81a1ecb",
    "recording.xdf.gz": "851260f0e942dfb514ba6b7c2e95e6c38385d4d422ddd4d73395a6f098c83622",
    "result.jsonl": "1609d430a5324dbbd5fac5f0f8a897a7e9212b99477b230095b407125f8682c4",
    "setup.toml": "3d0806c237b3fdbb5884a9843984d02f050b5dffc6bcd2c334b54c41ad705eb4",
}
RECORDINGS = ("recording.xdf", "examination.xdf")


def read_xdf(path):
    """The streams by name, without our log; and our part of the header."""
    streams, header = pyxdf.load_xdf(path, synchronize_clocks=False, dejitter_timestamps=False)
    by_name = {stream["info"]["name"][0]: stream for stream in streams}
    by_name.pop("tremorscope-log", None)
    return by_name, {key: texts[0] for key, texts in header["info"]["tremorscope"][0].items()}


def labels_of(stream):
    (described,) = stream["info"]["desc"]
    return [channel["label"][0] for channel in described["channels"][0]["channel"]] if described else []


def text_of(pdf):
    needs(shutil.which("pdftotext"), "pdftotext is not installed")
    return " ".join(subprocess.check_output(["pdftotext", "-raw", pdf, "-"], encoding="utf-8").split())


def assert_holds(found, stored, where="the whole"):
    """`found` has all that `stored` has, and perhaps further keys."""
    if isinstance(stored, dict):
        for key, value in stored.items():
            assert key in found, f"{where} lacks {key}"
            assert_holds(found[key], value, key)
    elif isinstance(stored, list):
        assert len(found) == len(stored), where
        for item, value in zip(found, stored, strict=True):
            assert_holds(item, value, where)
    else:
        assert found == stored, where


def test_the_stored_files_are_never_rewritten(stored):
    assert {name: hashlib.sha256((stored / name).read_bytes()).hexdigest() for name in SHA256} == SHA256


@pytest.mark.parametrize("name", RECORDINGS)
def test_every_stream_channel_and_marker_is_listed(stored, name):
    (streams, _), described = read_xdf(stored / name), tremorscope.info(stored / name, settings=tremorscope.Settings())
    listed = [(s["name"], s["rate_hz"], s["samples"], [c["name"] for c in s["channels"]]) for s in described["streams"]]
    assert listed == [
        (key, float(s["info"]["nominal_srate"][0]) or None, len(s["time_stamps"]), labels_of(s))
        for key, s in streams.items()
    ]
    (marks,) = (stream for stream in streams.values() if not labels_of(stream))
    origin_s = {"recording.xdf": 3.125, "examination.xdf": 0.0}[name]  # the hop in which the recording began
    assert [(marker["text"], marker["time_s"]) for marker in described["markers"]] == [
        (text, pytest.approx(stamp - origin_s, abs=1e-5))
        for (text,), stamp in zip(marks["time_series"], marks["time_stamps"], strict=True)
    ]
    assert (described["simulated"], described["warnings"]) == (True, [])


@pytest.mark.parametrize(("name", "options"), [("recording.xdf", ["--channel", "Cz=eeg"]), ("examination.xdf", [])])
def test_every_sample_stamp_and_setting_comes_out_again(command, stored, tmp_path, name, options):
    """The option takes back the stored rule that ignores Cz."""
    command("export", stored / name, *options, "--out", tmp_path / "a.xdf")
    (streams, header), (again, header_again) = read_xdf(stored / name), read_xdf(tmp_path / "a.xdf")
    assert list(again) == list(streams)
    for key, stream in streams.items():
        assert labels_of(again[key]) == labels_of(stream)
        np.testing.assert_array_equal(again[key]["time_series"], stream["time_series"])
        np.testing.assert_allclose(again[key]["time_stamps"], stream["time_stamps"], rtol=0, atol=1e-9)
    for key in ("started", "simulated", "pseudonym"):
        assert header_again.get(key) == header.get(key)
    settings = json.loads(header["settings"])
    del settings["channels"]  # an export writes the roles into the channels themselves
    assert_holds(json.loads(header_again["settings"]), settings)
    assert_holds(json.loads(header_again.get("protocol", "{}")), json.loads(header.get("protocol", "{}")))


@pytest.mark.parametrize("name", RECORDINGS)
def test_a_recording_is_analysed_with_its_stored_settings(stored, name):
    settings = tremorscope.Settings(**json.loads(read_xdf(stored / name)[1]["settings"]))
    result = tremorscope.analyze(stored / name)
    assert result == tremorscope.analyze(stored / name, settings=settings)
    assert result != tremorscope.analyze(stored / name, settings=tremorscope.Settings())


def test_a_replay_follows_the_window_as_it_was_shortened_and_the_conditions_as_they_began(stored):
    *_, last = tremorscope.replay(stored / "recording.xdf")
    assert last.stop_s - last.start_s == pytest.approx(5, abs=0.2)
    assert last.sensors["left_acc"].frequency_hz == pytest.approx(6.8, abs=0.3)
    with closing(tremorscope.replay(stored / "examination.xdf")) as results:
        last = next(result for result in results if result.stop_s > 21)
    assert 16 < last.start_s < 20  # "weighted" began at 19.2 s; without its reset, the window would reach back to 0


def test_the_examination_gives_its_conditions(stored):
    results = tremorscope.analyze_by_marker(stored / "examination.xdf")
    assert [(r.condition, (r.start_s, r.stop_s)) for r in results] == [
        ("40 N", pytest.approx((7.2, 17.2), abs=0.02)),
        ("weighted", pytest.approx((19.2, 26.2), abs=0.02)),
    ]
    assert [r.sensors["force"].frequency_hz for r in results] == pytest.approx([8.9, 9.6], abs=0.5)


def test_the_examination_gives_a_report_that_knows_its_protocol(command, stored, tmp_path):
    command("report", stored / "examination.xdf", "--out", tmp_path / "a.pdf")
    text = text_of(tmp_path / "a.pdf")
    assert [words for words in ("P017", "40 N", "weighted", "SIMULATED") if words not in text] == []
    assert "effect of load" in text or "with load" in text  # only the stored protocol says that there was one


def test_the_stored_result_still_fills_the_classes(stored):
    (line,) = lines((stored / "result.jsonl").read_text())
    pairs = [pair | {"fit": tremorscope.FitResult(**pair["fit"])} for pair in line["pairs"]]
    graph = {key: [tremorscope.PairResult(**pair) for pair in line["graph"][key]] for key in ("ordinary", "partial")}
    parts = {
        "sensors": {name: tremorscope.SensorResult(**sensor) for name, sensor in line["sensors"].items()},
        "pairs": [tremorscope.PairResult(**pair) for pair in pairs],
        "streams": {name: tremorscope.StreamResult(**stream) for name, stream in line["streams"].items()},
        "eeg": tremorscope.EegResult(**line["eeg"]),
        "maps": [tremorscope.MapResult(**each) for each in line["maps"]],
        "graph": tremorscope.GraphResult(**line["graph"] | graph),
    }
    assert_holds(json.loads(tremorscope.Result(**line | parts).to_json()), line)


def outline(result):
    """What the settings decide, as opposed to what is measured."""
    return {
        "sensors": [(name, s["kind"], s["unit"], s["side"]) for name, s in result["sensors"].items()],
        "pairs": [(pair["a"], pair["b"], pair["given"]) for pair in result["pairs"]],
        "graph": result["graph"]["sensors"],
        "eeg": (result["eeg"]["reference"], result["eeg"]["located"]),
    }


def test_the_recording_still_gives_about_the_stored_result(stored):
    (then,), now = lines((stored / "result.jsonl").read_text()), tremorscope.analyze(stored / "recording.xdf").to_dict()
    assert outline(now) == outline(then)
    for name in ("imu", "emg", "eeg"):
        assert_holds(now["streams"][name], {key: then["streams"][name][key] for key in ("samples", "lost")})
    for name, sensor in then["sensors"].items():
        if sensor["tremor"]:
            assert now["sensors"][name]["frequency_hz"] == pytest.approx(sensor["frequency_hz"], abs=0.3)
            for key in ("rms", "displacement_mm", "rotation_deg"):  # close enough to notice another unit
                assert sensor[key] is None or now["sensors"][name][key] == pytest.approx(sensor[key], rel=0.3)
    assert now["pairs"][0]["phase_rad"] == pytest.approx(then["pairs"][0]["phase_rad"], abs=0.5)


def test_every_value_of_the_setup_takes_effect(command, stored, tmp_path):
    setup = tomllib.loads((stored / "setup.toml").read_text())
    options = ["--duration", 2, "--jsonl", "-", "--record", tmp_path / "a.xdf"]
    results = lines(command("monitor", "--setup", stored / "setup.toml", *options).stdout)
    header = read_xdf(tmp_path / "a.xdf")[1]
    assert "essential" in header["sources"]
    assert_holds(json.loads(header["settings"]), {k: v for k, v in setup.items() if k not in ("version", "sources")})
    assert outline(results[-1]) == outline(*lines((stored / "result.jsonl").read_text()))


def test_the_keys_that_the_stored_setup_lacks_take_effect(command, tmp_path):
    times = np.arange(1000) / 100
    write_table(tmp_path / "bare.csv", {"acc": sine(times)})
    write_table(tmp_path / "timed.csv", {"time": times, "acc": sine(times)})
    (tmp_path / "a.toml").write_text('version = 1\nrate_hz = 100.0\npreset = "dideriksen2015"\n')
    (tmp_path / "b.toml").write_text('version = 1\ntime_unit = "ms"\n')
    options = ["--setup", "a.toml", "--speed", "max", "--headless", "--record", "a.xdf"]
    command("replay", "bare.csv", *options, cwd=tmp_path)
    streams, header = read_xdf(tmp_path / "a.xdf")
    assert float(next(iter(streams.values()))["info"]["nominal_srate"][0]) == 100
    assert json.loads(header["settings"])["band_hz"] == [2.5, 9]
    (described,) = lines(command("info", "timed.csv", "--setup", "b.toml", "--json", cwd=tmp_path).stdout)
    assert described["streams"][0]["rate_hz"] == pytest.approx(100_000)


@pytest.fixture(scope="module")
def examined(command, stored, tmp_path_factory):
    """The recording of a patient who was led through the stored protocol, and what the examiner was told."""
    path = tmp_path_factory.mktemp("examined") / "a.xdf"
    options = ["--headless", "--speed", "max", "--hop", 1, "--record", path]
    options += [f"--channel={unused}=ignore" for unused in ("left_*", "*gyro*", "*or", "C?")]
    return path, command("exam", stored / "protocol.toml", "sim:physiological,seed=1", *options).stderr


def test_every_value_of_the_protocol_is_read_and_recorded(stored, examined):
    (path, said), protocol = examined, tomllib.loads((stored / "protocol.toml").read_text())
    del protocol["version"]
    recorded = json.loads(read_xdf(path)[1]["protocol"])
    assert_holds(recorded, protocol)
    assert_holds(recorded["condition"][0], {"load_g": 0, "tapping_hz": None, "tapping_side": "left"})
    assert [step for step in protocol["condition"] if step["instruction"] not in said] == []


def test_the_patient_does_what_the_protocol_says(examined):
    results = free, weighted, beat = tremorscope.analyze_by_marker(examined[0])
    assert [r.condition for r in results] == ["20 N", "weighted", "beat"]
    assert [r.stop_s - r.start_s for r in results] == pytest.approx([10, 11, 6], abs=0.02)
    assert weighted.sensors["right_acc"].frequency_hz < free.sensors["right_acc"].frequency_hz - 1
    assert beat.sensors["right_acc"].frequency_hz == pytest.approx(3.5, abs=0.5)
    assert examined[0].with_suffix(".pdf").read_bytes().startswith(b"%PDF")
