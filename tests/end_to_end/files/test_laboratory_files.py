"""The formats of tremor laboratories: public files against their own libraries, and made-up ones against the truth."""

import sys
import warnings

import edfio
import numpy as np
import pytest

import tremorscope
from acquire.channels.sensors import group_sensors
from acquire.recordings.joined import Joined
from drivers.arrays import from_arrays
from drivers.export import write_recording
from tests.conftest import needs
from tests.drivers.files.reading import opened, roles, tracks_of
from tests.specimens import write_specimens
from tests.support import cli


@pytest.fixture(scope="module")
def cases(data):
    folder = data.parent / "cases"
    needs(folder.is_dir(), "the public sample files are absent")
    return folder


def markers_of(recording):
    return sorted((round(marker.start_s, 3), marker.text) for marker in recording.markers)


def test_biopac_equals_bioread(cases):
    import bioread

    recording = opened(cases / "real" / "biopac.acq")
    theirs = bioread.read_file(str(cases / "real" / "biopac.acq"))
    ours = {
        channel.label: (track.stream.rate_hz, values)
        for track in tracks_of(recording)
        for channel, values in zip(track.stream.channels, track.values.T, strict=True)
    }
    for channel in theirs.channels:
        rate_hz, values = ours[channel.name]
        assert rate_hz == channel.samples_per_second
        assert np.array_equal(values, channel.data)
    assert len(recording.markers) == len(theirs.event_markers)


def test_c3d_equals_its_library_and_the_same_trials_csv(cases):
    import c3d

    with (cases / "real" / "analogs.c3d").open("rb") as file, warnings.catch_warnings():
        warnings.simplefilter("ignore")
        theirs = np.hstack([analog for _, _, analog in c3d.Reader(file).read_frames()]).T
    analog, points = tracks_of(opened(cases / "real" / "analogs.c3d"))
    (exported,) = tracks_of(opened(cases / "real" / "vicon.csv"))
    assert np.array_equal(analog.values, theirs)
    assert (analog.stream.rate_hz, exported.stream.rate_hz, points.stream.rate_hz) == (2000, 2000, 100)
    assert exported.values.shape == (11_600, 38)
    np.testing.assert_allclose(exported.values[:, :7], theirs[:, :7], rtol=0.01, atol=1e-7)
    assert {channel.kind for channel in analog.stream.channels + exported.stream.channels} == {"emg"}


def test_labchart_has_all_its_blocks_and_comments(cases):
    path = cases / "real" / "labchart.txt"
    lines = [line for line in path.read_text().splitlines() if line[0].isdigit()]
    recording = opened(path)
    (track,) = tracks_of(recording)
    assert np.array_equal(track.values, np.loadtxt(lines, usecols=range(1, 10)))
    assert np.count_nonzero(np.diff(track.times) > 1) == 5
    assert len(recording.markers) == 6 + sum(line.count("#") for line in lines)
    assert roles(track.stream)[2] == ("EMG", "emg", "mV")


@pytest.mark.parametrize(
    ("name", "skipped", "column", "rate_hz", "unit"),
    [("xsens_mt.txt", 6, 1, 100, "m/s^2"), ("xsens_dot.csv", 12, 6, 60, "m/s^2"), ("yei.txt", 1, 7, 110, "g")],
)
def test_an_imus_export_has_its_vendors_units(cases, name, skipped, column, rate_hz, unit):
    lines = (cases / "real" / name).read_text(encoding="utf-8").replace(",", " ").splitlines()[skipped:]
    (track,) = tracks_of(opened(cases / "real" / name))
    axes = [
        index for index, channel in enumerate(track.stream.channels) if (channel.kind, channel.unit) == ("acc", unit)
    ]
    assert np.array_equal(track.values[:, axes], np.loadtxt(lines, usecols=range(column, column + 3)))
    assert track.stream.rate_hz == pytest.approx(rate_hz, rel=0.01)


@pytest.mark.parametrize(
    "name",
    [
        "marker_last.xlsx", "two_sensors_long.txt", "labchart.txt", "shimmer.csv", "toolbox.csv",
        "fullwidth_brackets.csv", "month_name.csv", "units_in_cells.csv", "sensorlog.csv", "nihon_kohden.edf",
    ],
)  # fmt: skip
def test_each_layout_gives_its_tremors_size(cases, name):
    sizes_mm = [each.displacement_mm for each in tremorscope.analyze(cases / "layouts" / name).sensors.values()]
    assert list(filter(None, sizes_mm)) in ([pytest.approx(2.0, abs=0.05)], [pytest.approx(2.23, abs=0.05)])


def test_annotations_without_a_zero_byte_between_them_are_told_apart(cases):
    assert markers_of(opened(cases / "layouts" / "nihon_kohden.edf")) == [(1.14, "arms out")]


def test_the_markers_of_labchart_and_vicon_stand_at_their_samples(tmp_path):
    write_specimens(tmp_path)
    first_block = [(0, "block 1"), (1, "rest"), (1, "tap")]
    assert markers_of(opened(tmp_path / "labchart.txt")) == [*first_block, (13, "block 2"), (14, "rest"), (14, "tap")]
    assert markers_of(opened(tmp_path / "vicon.csv")) == [(1, "Left Raise")]
    assert list(tremorscope.analyze(tmp_path / "vicon.csv").sensors) == ["Wrist - Acc"]


@pytest.mark.parametrize(("name", "library"), [("biopac.acq", "bioread"), ("analogs.c3d", "c3d")])
def test_a_missing_extra_is_named_and_so_is_damage(cases, tmp_path, monkeypatch, name, library):
    with pytest.raises(tremorscope.TremorscopeError, match="damaged"):
        opened(tmp_path / name, (cases / "real" / name).read_bytes()[:700])
    monkeypatch.setitem(sys.modules, library, None)
    with pytest.raises(tremorscope.TremorscopeError, match=r"pip install \"\.\[formats\]\""):
        opened(cases / "real" / name)


@pytest.mark.parametrize(("suffix", "sample_bytes"), [(".edf", 2), (".bdf", 3)])
def test_a_grids_export_has_records_within_the_limit_and_its_console_has_one_row(tmp_path, suffix, sample_bytes):
    noise = np.random.default_rng(0).standard_normal((64, 4 * 2048))
    path = tmp_path / f"grid{suffix}"
    write_recording(from_arrays({f"emg{number}": row for number, row in enumerate(noise, 1)}, 2048), path)
    header = path.read_bytes()[:256]
    assert (path.stat().st_size - int(header[184:192])) / int(header[236:244]) <= 61_440
    (track,) = tracks_of(opened(path))
    np.testing.assert_allclose(track.values, noise.T, atol=1e-3)
    command = "info" if sample_bytes == 2 else "analyze"
    assert "emg17" not in (folded := cli(command, path).stdout)
    assert "emg1 … emg64 (64 channels)" in folded
    assert "emg17" in cli(command, path, "--all-channels").stdout


def test_axes_of_one_name_are_exported_under_their_streams_names(tmp_path):
    parts = [opened(tmp_path / f"{name}.csv", "X,Y\n" + "1.5,2\n0,3\n" * 50, rate_hz=50) for name in ("hand", "foot")]
    write_recording(Joined(parts, [0, 0]), tmp_path / "a.edf")
    assert edfio.read_edf(tmp_path / "a.edf").labels == ("hand_X", "hand_Y", "foot_X", "foot_Y")


def test_labchart_keeps_its_columns_beside_an_empty_one_and_a_jump_in_its_times(tmp_path):
    rows = "".join(f"{row / 100 + 50 * (row >= 20):.2f}\t{row}\t\n" for row in range(40))
    (track,) = tracks_of(opened(tmp_path / "a.txt", f"Interval=\t0.01 s\nChannelTitle=\tAcc\tForce\n{rows}"))
    assert track.values[:, 0].tolist() == list(range(40))
    assert track.times[20] == pytest.approx(50.2)


def test_vicon_keeps_an_imus_axes_together_and_missing_frames_as_a_gap(tmp_path):
    head = "Devices\n200\n,,Delsys ACC - R Hand,,\nFrame,Sub Frame,ACCX1,ACCY1,ACCZ1\n,,g,g,g\n"
    rows = "".join(f"{frame},{sub},0.1,0.2,1.0\n" for frame in (5, 6, 107) for sub in (0, 1))
    (track,) = tracks_of(opened(tmp_path / "a.csv", head + rows))
    assert [(sensor.side, len(sensor.columns)) for sensor in group_sensors([("", track.stream.channels)])] == [
        ("right", 3)
    ]
    assert track.times == pytest.approx([0, 0.005, 0.01, 0.015, 1.02, 1.025])
