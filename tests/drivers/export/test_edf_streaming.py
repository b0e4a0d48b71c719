"""The export to EDF and BDF holds a few seconds at a time, and reads back in edfio and MNE."""

import edfio
import mne
import numpy as np
import pytest

from acquire.events import Marker
from acquire.recordings.base import MARKERS
from drivers.arrays import from_arrays
from drivers.export import write_recording


def two_rates(seconds):
    rng = np.random.default_rng(0)
    signals = {"emg (uV)": 50 * rng.standard_normal(1000 * seconds), "acc (g)": rng.standard_normal(50 * seconds)}
    return signals, from_arrays(signals, {"emg (uV)": 1000, "acc (g)": 50})


@pytest.mark.parametrize(("suffix", "read", "bits"), [(".edf", edfio.read_edf, 16), (".bdf", edfio.read_bdf, 24)])
def test_samples_and_annotations_survive_the_seams_between_batches(tmp_path, suffix, read, bits):
    signals, recording = two_rates(13)
    recording.markers = [Marker(MARKERS, 3.9999, "ruhe ü", duration_s=0.5), Marker(MARKERS, 20.0, "late")]
    path = tmp_path / f"a{suffix}"
    write_recording(recording, path)
    written = read(path)
    for signal, samples in zip(written.signals, signals.values(), strict=True):
        np.testing.assert_allclose(signal.data, samples, atol=0.51 * np.ptp(samples) / 2**bits + 1e-12, rtol=0)
    assert [tuple(each) for each in written.annotations] == [(3.9999, 0.5, "ruhe ü"), (20.0, None, "late")]
    assert mne.io.read_raw(path, verbose="error").n_times == 13_000


def test_a_gap_over_several_batches_is_one_annotation_and_holds_the_last_value(tmp_path):
    samples = np.random.default_rng(0).standard_normal(2000)
    samples[:450] = samples[700:1500] = np.nan
    write_recording(from_arrays({"acc": samples}, 100), tmp_path / "a.edf")
    written = edfio.read_edf(tmp_path / "a.edf")
    assert [tuple(each) for each in written.annotations] == [(0, 4.5, "BAD_gap"), (7, 8, "BAD_gap")]
    assert written.signals[0].data[[0, 449, 700, 1499]] == pytest.approx(samples[[450, 450, 699, 699]], abs=1e-3)


@pytest.mark.parametrize("suffix", [".edf", ".xdf", ".csv"])
def test_every_export_tells_its_progress_up_to_the_end(tmp_path, suffix):
    shares = []
    write_recording(two_rates(13)[1], tmp_path / f"a{suffix}", shares.append)
    assert len(shares) > 3
    assert 0 <= min(shares) < 0.3 and 0.95 < max(shares) <= 1
