import datetime
import json

import mne
import numpy as np
import openpyxl
import pytest
from scipy import signal

import tremorscope
from drivers.files.formats import open_file
from drivers.files.read_options import ReadOptions
from tests.support import cli, refusal, samples_of, sine, write_table


def read(path, **options):
    return samples_of(open_file(path, ReadOptions(**options)))


def test_every_public_recording_opens_and_is_analysed_or_explains_itself(data):
    files = [f for f in data.glob("*/*") if f.suffix != ".json" and f.name != "expected_windows.csv"]
    assert len(files) > 50
    for file in files:
        described = tremorscope.info(file)
        assert described["streams"] or described["markers"], file
        if file.parent.name in ("rest-tremor", "wrist-imu", "hd-emg", "xdf", "edf"):
            continue  # analysed where their readers and methods are tested
        if described["duration_s"] < 4:
            with pytest.raises(tremorscope.TremorscopeError, match="too short"):
                tremorscope.analyze(file)
        elif file.suffix not in (".eeg", ".vmrk"):
            assert tremorscope.analyze(file).sensors, file


@pytest.mark.parametrize("pattern", ["test.vhdr", "test_units.vhdr", "sub-*.vhdr"])
def test_brainvision_equals_mne(data, pattern):
    (path,) = (data / "brainvision").glob(pattern)
    raw, recording = mne.io.read_raw_brainvision(path, verbose="error"), open_file(path, ReadOptions())
    ((stream, (times, values)),) = samples_of(recording).items()
    to_si = [{"uV": 1e-6, "nV": 1e-9, "mV": 1e-3, "µS": 1e-6, "uS": 1e-6}.get(c.unit, 1) for c in stream.channels]
    np.testing.assert_allclose(values * to_si, raw.get_data().T, rtol=1e-6)
    np.testing.assert_allclose(times, raw.times)
    onsets = [note["onset"] for note in raw.annotations if not note["description"].startswith("New Segment")]
    assert [marker.stamp for marker in recording.markers] == pytest.approx(onsets)


def test_brainvision_vectorized_renamed_and_without_its_samples(tmp_path):
    values = np.arange(200, dtype="<f4").reshape(2, 100)
    header = tmp_path / "renamed.vhdr"
    header.write_text(
        "DataFile=old.eeg\nDataOrientation=VECTORIZED\nNumberOfChannels=2\nSamplingInterval=4000\n"
        "BinaryFormat=IEEE_FLOAT_32\nCh1=C3,,0.5\nCh2=EMG\\1 left,,2,mV\n[Coordinates]\nCh1=1,-45,0\n"
    )
    with pytest.raises(tremorscope.TremorscopeError, match=r"put old\.eeg beside it"):
        read(header)
    values.tofile(tmp_path / "renamed.eeg")
    ((stream, (_, found)),) = read(tmp_path / "renamed.eeg").items()
    assert [(c.name, c.kind, c.unit) for c in stream.channels] == [("C3", "eeg", "uV"), ("EMG, left", "emg", "mV")]
    np.testing.assert_array_equal(found, values.T * [0.5, 2])


def test_both_openbci_layouts_give_the_same_samples_and_the_alpha_rhythm(data):
    old, new = (list(read(path).items()) for path in sorted((data / "openbci").iterdir()))
    assert [(s.rate_hz, s.channels[0].kind, len(t)) for s, (t, _) in new] == [(250, "eeg", 22490), (25, "acc", 2249)]
    np.testing.assert_array_equal(old[0][1][1], new[0][1][1])
    assert np.mean(old[1][1][1] != new[1][1][1]) < 0.001
    frequencies, power = signal.welch(new[0][1][1][:, -2:].T, 250, nperseg=1000)
    assert frequencies[32 + power[:, 32:60].argmax(axis=1)] == pytest.approx([11.5, 11.5], abs=0.25)


def test_the_map_view_of_an_openbci_file_draws_or_says_what_is_missing(data, opengl, tmp_path):
    file = next((data / "openbci").glob("*v6*"))
    done = cli(
        "replay",
        file,
        "--headless",
        "--speed",
        "max",
        "--duration",
        8,
        "--view",
        "map",
        "--screenshot",
        tmp_path / "map.png",
    )
    assert done.returncode == 0, done.stderr
    assert (tmp_path / "map.png").stat().st_size > 10_000


def test_samples_that_a_counter_skips_are_a_gap(data, tmp_path):
    lines = (data / "opensignals" / "plux_emg_emg_acc_0_1.txt").read_text().splitlines(keepends=True)
    (tmp_path / "lost.txt").write_text("".join(lines[:1003] + lines[1103:]))
    ((_, (times, _)),) = read(tmp_path / "lost.txt").items()
    assert (times[999], times[1000], len(times)) == pytest.approx((0.999, 1.1, 5900))


def test_opensignals_counts_become_units(data, tmp_path):
    ((stream, (_, values)),) = read(data / "opensignals" / "plux_emg_emg_acc_0_1.txt").items()
    assert [(c.kind, c.unit) for c in stream.channels] == [("emg", "uV"), ("emg", "uV"), ("acc", "g")]
    assert values[0] == pytest.approx([48 / 65536 * 3000, -121 / 65536 * 3000, 0.5864])
    device = {"sensor": ["EMGBITREV"], "column": ["nSeq", "I1", "A1"], "label": ["A1"], "resolution": [4, 1, 10]}
    header = json.dumps({"a": {**device, "device": "bitalino_rev", "sampling rate": 1000}})
    rows = "".join(f"{k % 16}\t0\t768\t\n" for k in range(100))
    (tmp_path / "b.txt").write_text(f"# OpenSignals Text File Format\n# {header}\n# EndOfHeader\n{rows}")
    ((_, (times, values)),) = read(tmp_path / "b.txt").items()
    assert (times[-1], values[0, 0]) == pytest.approx((0.099, 0.25 * 3.3e6 / 1009))


def test_each_delsys_column_has_its_own_rate(data):
    for path in (data / "delsys").iterdir():
        for stream, (times, _) in read(path).items():
            assert stream.rate_hz * 0.0135 == pytest.approx(round(stream.rate_hz * 0.0135), abs=1e-4), path
            np.testing.assert_allclose(np.diff(times), 1 / stream.rate_hz, rtol=0.01)
    found = {round(s.rate_hz): (s, v) for s, (_, v) in read(data / "delsys" / "discover164_link.csv").items()}
    assert (found[1926][0].channels[0].unit, found[1926][1][1, 0]) == ("mV", -0.0290379)
    assert (found[74][0].channels[0].kind, found[74][1][1, 0]) == ("acc", 0.4267578)


@pytest.mark.parametrize("layout", ["discover", "emgworks", "emgworks padded with zeros"])
def test_delsys_columns_stay_in_phase(tmp_path, layout):
    fast, slow = (np.arange(round(27 * rate)) / rate for rate in (17 / 0.0135, 2 / 0.0135))
    emg = (1 + 0.8 * sine(fast)) * np.random.default_rng(0).standard_normal(len(fast))
    acc = sine(slow, lag_s=0.03) + 0.05 * np.random.default_rng(1).standard_normal(len(slow))
    if layout == "discover":
        columns, head = (
            [emg, acc],
            (
                "Application:, Trigno Discover (1.4.2)\nDate/Time:, 4/12/2022 5:23:09 PM\nCollection Length "
                "(seconds):, 27\n"
                "Right Biceps (54717), \nsensor mode: 55, \nEMG 1 (1259Hz), ACC X (148Hz)\n"
            ),
        )
    else:
        columns, head = [fast, emg, slow, acc], 'X[s],"R BICEPS: EMG 1",X[s],"R BICEPS: ACC.X 1"\n'
    blank = "0" if "zeros" in layout else ""
    rows = (",".join(f"{c[k]:.7g}" if k < len(c) else blank for c in columns) + "\n" for k in range(len(fast)))
    (tmp_path / "d.csv").write_text(head + "".join(rows))
    result = tremorscope.analyze(tmp_path / "d.csv")
    truth = tremorscope.analyze({"emg": emg, "acc (g)": acc}, rate_hz={"emg": 17 / 0.0135, "acc (g)": 2 / 0.0135})
    assert [(s.kind, s.side) for s in result.sensors.values()] == [("emg", "right"), ("acc", "right")]
    assert result.pairs[0].phase_rad == pytest.approx(truth.pairs[0].phase_rad, abs=0.01)
    assert result.pairs[0].coherency == pytest.approx(truth.pairs[0].coherency, abs=0.002)


def test_sensor_logger_files_join(tmp_path):
    times, noise = np.arange(2000) / 100, np.random.default_rng(0).normal(0, 0.01, (3, 2000))
    for name in ("Accelerometer", "Gyroscope"):
        columns = {"time": 1.7e18 + times * 1e9, "seconds_elapsed": times, "z": noise[0], "y": noise[1]}
        write_table(tmp_path / f"{name}.csv", columns | {"x": sine(times) + noise[2]})
    result = json.loads(cli("analyze", *tmp_path.iterdir(), "--join", "--json").stdout)
    assert {(s["kind"], round(s["frequency_hz"], 1)) for s in result["sensors"].values()} == {
        ("acc", 5.3),
        ("gyro", 5.3),
    }
    assert result["sensors"]["gyroscope"]["rms"] == pytest.approx(np.degrees(0.5**0.5), rel=0.02)


@pytest.mark.parametrize("as_dates", [False, True])
def test_a_workbook_reads_like_its_csv(tmp_path, as_dates):
    times = np.arange(1000) / 100
    values = sine(times) + np.random.default_rng(0).normal(0, 0.1, 1000)
    book = openpyxl.Workbook()
    book.active.append(["Notes", "none"])
    page = book.create_sheet("data")
    for row in (["Visit 2"], [], ["Time" if as_dates else "Time (s)", "Acc X (g)"]):
        page.append(row)
    for time_s, value in zip(times.tolist(), values.tolist(), strict=True):
        page.append([datetime.datetime(2026, 1, 2) + datetime.timedelta(seconds=time_s) if as_dates else time_s, value])
    book.save(tmp_path / "a.xlsx")
    ((stream, (found_times, found)),) = read(tmp_path / "a.xlsx").items()
    assert (stream.rate_hz, stream.channels[0].unit) == (100, "g")
    np.testing.assert_allclose(np.column_stack([found_times, found]), np.column_stack([times, values]), atol=1e-6)


def test_an_archive_and_an_old_workbook_explain_themselves(tmp_path):
    np.savez(tmp_path / "a.npz", np.zeros(3))
    (tmp_path / "a.xls").write_bytes(b"\xd0\xcf\x11\xe0" + bytes(100))
    assert "Unpack" in refusal(cli("info", tmp_path / "a.npz"))
    assert ".xlsx" in refusal(cli("info", tmp_path / "a.xls"))
