import sys

import mne
import numpy as np
import pytest

from acquire.errors import TremorscopeError
from drivers.files.mne_raw import from_raw, open_with_mne
from tests.support import samples_of


def make_raw(labels, mne_type="misc"):
    """Three seconds at 100 Hz that count their samples, and start 5 s into a measurement."""
    data = np.tile(np.arange(300.0), (len(labels), 1))
    return mne.io.RawArray(data, mne.create_info(labels, 100, mne_type), first_samp=500, verbose="error")


@pytest.mark.parametrize(
    ("label", "mne_type", "kind", "unit"),
    [
        ("A", "eeg", "eeg", "V"),
        ("A", "dbs", "eeg", "V"),
        ("C3", "emg", "emg", "V"),
        ("flexor", "eeg", "emg", "V"),
        ("flexor (mV)", "eeg", "emg", "mV"),
        ("acc_x", "eeg", "acc", None),
        ("C3", "eog", "other", None),
        ("flexor", "misc", "emg", None),
    ],
)
def test_the_type_gives_the_kind_unless_it_is_eeg_and_the_label_knows_better(label, mne_type, kind, unit):
    (channel,) = from_raw(make_raw([label], mne_type)).streams[0].channels
    assert (channel.kind, channel.unit) == (kind, unit)


def test_bad_channels_are_left_out_and_one_must_remain():
    raw = make_raw(["a", "b"])
    raw.info["bads"] = ["a"]
    assert [channel.name for channel in from_raw(raw).streams[0].channels] == ["b"]
    raw.info["bads"] = ["a", "b"]
    with pytest.raises(TremorscopeError, match="Every channel of the Raw is marked as bad"):
        from_raw(raw)


def test_annotations_become_markers_and_those_of_gaps_blank_the_samples():
    raw = make_raw(["a"])
    raw.set_annotations(mne.Annotations([0.5, 1, 2], [0, 0.03, 0.02], ["cough", "BAD_gap", "BAD_ACQ_SKIP"]))
    recording = from_raw(raw)
    markers = [(marker.start_s, marker.text, marker.duration_s) for marker in recording.markers]
    assert markers == [(0.5, "cough", None), (2, "BAD_ACQ_SKIP", pytest.approx(0.02))]
    ((_, data),) = samples_of(recording).values()
    assert set(range(300)) - set(data[:, 0]) == {100, 101, 102, 200, 201}


def test_a_file_of_mnes_own_opens_and_a_broken_one_is_refused(tmp_path):
    raw = make_raw(["a"])
    raw.info["description"] = "simulated"
    raw.save(tmp_path / "a_raw.fif", verbose="error")
    recording = open_with_mne(tmp_path / "a_raw.fif")
    assert (recording.streams[0].name, recording.simulated) == ("a_raw", True)
    with pytest.raises(TremorscopeError, match="MNE-Python cannot read"):
        open_with_mne(tmp_path / "missing.fif")


def test_without_mne_the_error_says_how_to_install_it(monkeypatch, tmp_path):
    monkeypatch.setitem(sys.modules, "mne", None)
    with pytest.raises(TremorscopeError, match=r"Reading a\.fif needs MNE-Python: pip install"):
        open_with_mne(tmp_path / "a.fif")
