import pytest

from acquire.errors import TremorscopeError
from drivers.files.formats import FORMATS, TEXT_TABLE, open_files, recognise
from drivers.files.read_options import ReadOptions
from tests.drivers.files.reading import opened


@pytest.mark.parametrize(
    ("name", "content", "expected"),
    [
        ("a", b"XDF:", "XDF"),
        ("a", b"\xffBIOSEMI", "BDF"),
        ("a", b"0       X", "EDF"),
        ("a", b"0       1\n1       2\n", "Text table"),
        ("a", b"MATLAB 5.0", "MATLAB"),
        ("a", b"\x93NUMPY", "NumPy"),
        ("a", b"PK\x03\x04", "Excel"),
        ("a", b"\xd0\xcf\x11\xe0", "Excel 97"),
        ("a", b"Application:, Trigno Discover\n", "Trigno Discover"),
        ("a", "%OpenBCI Raw EEG\n".encode("utf-16"), "OpenBCI"),
        ("a", b"# OpenSignals Text\n", "OpenSignals"),
        ("a", b"title\n%OpenBCI\n", "Text table"),
        ("a.XDF", b"1", "XDF"),
        ("a.bdf", b"1", "BDF"),
        ("a.edf", b"1", "EDF"),
        ("a.mat", b"1", "MATLAB"),
        ("a.npy", b"1", "NumPy"),
        ("a.vhdr", b"1", "BrainVision"),
        ("a.xlsx", b"1", "Excel"),
        ("a.edf", b"XDF:", "XDF"),
        ("a.edf", b"MATLAB", "EDF"),
        ("a.xlsx", b"%OpenBCI", "Excel"),
    ],
)
def test_the_first_format_whose_content_or_suffix_fits_is_taken(tmp_path, name, content, expected):
    (tmp_path / name).write_bytes(content)
    assert recognise(tmp_path / name).name == expected


def test_every_format_names_a_reader_that_exists():
    assert all(callable(file_format.load_reader()) for file_format in (*FORMATS, TEXT_TABLE))


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.csv", None, "does not exist"),
        ("a.fif", None, "does not exist"),
        ("a.edf", " \n", "is empty"),
        ("a.xls", b"\xd0\xcf\x11\xe0", r"old format\. Save it as \.xlsx"),
        ("a.csv.gz", bytes(range(256)), "neither a text table"),
    ],
)
def test_a_file_that_cannot_be_opened_explains_itself(tmp_path, name, content, message):
    with pytest.raises(TremorscopeError, match=message):
        opened(tmp_path / name, content)


def test_a_folder_explains_itself(tmp_path):
    with pytest.raises(TremorscopeError, match="it is a folder"):
        opened(tmp_path)


def test_several_files_open_as_one_recording(tmp_path):
    paths = [tmp_path / "a.csv", tmp_path / "b.csv"]
    for path in paths:
        path.write_text("acc\n0.5\n0.1\n0.3\n")
    recording = open_files(paths, ReadOptions(rate_hz=10))
    assert [(stream.name, stream.rate_hz) for stream in recording.streams] == [("a", 10), ("b", 10)]
