import h5py
import numpy as np
import pytest
from scipy.io import savemat

from acquire.errors import TremorscopeError
from tests.drivers.files.reading import names, only_track, opened, roles

SAMPLES = np.random.default_rng(0).normal(size=(20, 3))


def opened_mat(tmp_path, **variables):
    savemat(tmp_path / "a.mat", variables)
    return opened(tmp_path / "a.mat")


def test_the_longest_matrices_stand_side_by_side_at_the_stated_rate(tmp_path):
    trial = {"acc_g": SAMPLES.T, "emg": SAMPLES, "Sample_Rate": 250.5}
    recording = opened_mat(tmp_path, trial=trial, force=SAMPLES[:, 0], aux=SAMPLES[:, :2], short=SAMPLES[:10])
    stream, _, values = only_track(recording)
    assert names(stream) == ["acc_x", "acc_y", "acc_z", "emg_1", "emg_2", "emg_3", "force", "aux_1", "aux_2"]
    assert (stream.rate_hz, stream.channels[0].unit) == (250.5, "g")
    np.testing.assert_array_equal(values[:, :3], SAMPLES)
    assert recording.warnings == ["a.mat: short are shorter than the longest matrix, and were left out."]


def test_stated_labels_name_the_samples_but_not_the_times(tmp_path):
    recording = opened_mat(tmp_path, time=np.arange(20) / 50, data=SAMPLES[:, 0], labels=["C3 "])
    stream = only_track(recording).stream
    assert (roles(stream), stream.rate_hz) == ([("C3", "eeg", None)], 50)


def test_a_file_without_samples_lists_its_variables(tmp_path):
    with pytest.raises(TremorscopeError, match=r"Its variables are: fs, band\."):
        opened_mat(tmp_path, fs=100, band=[3, 12])


@pytest.mark.parametrize(
    ("content", "message"),
    [(b"MATLAB 7.3".ljust(124) + b"\0\2IM", "no MATLAB 7.3 file"), (b"MATLAB", "cannot be read as a MATLAB file")],
    ids=["version 7.3", "cut"],
)
def test_an_unreadable_file_explains_itself(tmp_path, content, message):
    with pytest.raises(TremorscopeError, match=message):
        opened(tmp_path / "a.mat", content)


def test_version_7_3_is_read_like_the_older_ones(tmp_path):
    values = np.random.default_rng(0).standard_normal((50, 3))
    with h5py.File(tmp_path / "a.mat", "w", userblock_size=512) as file:
        for name, matrix in {"acc": values.T, "fs": [[100.0]]}.items():  # MATLAB stores matrices transposed
            file.create_dataset(name, data=matrix).attrs["MATLAB_class"] = np.bytes_("double")
    with (tmp_path / "a.mat").open("r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\x00\x02IM")
    track = only_track(opened(tmp_path / "a.mat"))
    assert (track.stream.rate_hz, names(track.stream)) == (100, ["acc_x", "acc_y", "acc_z"])
    assert np.array_equal(track.values, values)
