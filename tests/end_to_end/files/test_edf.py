import edfio
import numpy as np
import pytest

from tests.drivers.files.reading import opened, tracks_of
from tests.support import sine
from tremorscope import TremorscopeError, analyze, info


@pytest.mark.parametrize(
    "name",
    [
        "duplicate_channel_labels.edf",
        "short_psg.edf",
        "test.bdf",
        "test.edf",
        "test_bdf_stim_channel.bdf",
        "test_generator.bdf",
        "test_uneven_samp.edf",
        "SC4001EC-Hypnogram.edf",
    ],
)
def test_values_rates_and_annotations_equal_edfio(data, name):
    path = data / "edf" / name
    theirs = edfio.read_bdf(path) if name.endswith("bdf") else edfio.read_edf(path)
    recording = opened(path)
    our_signals = []
    for track in sorted(tracks_of(recording), key=lambda track: track.stream.rate_hz):
        for channel, values in zip(track.stream.channels, track.values.T, strict=True):
            our_signals.append((track.stream.rate_hz, channel.label, values))

    their_signals = sorted(theirs.signals, key=lambda signal: signal.sampling_frequency)
    for (rate_hz, label, values), signal in zip(our_signals, their_signals, strict=True):
        assert (rate_hz, label) == (pytest.approx(signal.sampling_frequency), signal.label.strip())
        np.testing.assert_allclose(values, signal.data, rtol=1e-9, atol=1e-9)

    our_markers = [(round(marker.stamp, 6), marker.text) for marker in recording.markers]
    their_markers = [(round(note.onset, 6), note.text) for note in theirs.annotations]
    assert sorted(our_markers) == sorted(their_markers)


def test_a_file_of_annotations_alone_explains_itself(data):
    with pytest.raises(TremorscopeError, match=r"no samples.*154 markers"):
        analyze(data / "edf" / "SC4001EC-Hypnogram.edf")


def edf_bytes(record_s=1):
    signal = edfio.EdfSignal(sine(np.arange(5120) / 256), 256, label="acc")
    annotations = [edfio.EdfAnnotation(19, None, "late")]
    return edfio.Edf([signal], data_record_duration=record_s, annotations=annotations).to_bytes()


def test_samples_in_a_record_of_two_seconds_are_not_the_rate(tmp_path):
    (tmp_path / "a.edf").write_bytes(edf_bytes(2))
    assert info(tmp_path / "a.edf")["streams"][0]["rate_hz"] == 256
    assert analyze(tmp_path / "a.edf").sensors["acc"].frequency_hz == pytest.approx(5.3, abs=0.02)


def test_discontinuous_records_keep_their_start_times(tmp_path):
    content = edf_bytes().replace(b"EDF+C", b"EDF+D")
    for second in range(10, 20):
        content = content.replace(b"+%d\x14" % second, b"+%d\x14" % (second + 30))
    (tmp_path / "a.edf").write_bytes(content)
    described = info(tmp_path / "a.edf")
    assert (described["duration_s"], described["markers"][0]["time_s"]) == (50, 49)
    assert analyze(tmp_path / "a.edf").streams["a"].lost == 30 * 256


def test_a_cut_file_opens_and_says_so(tmp_path):
    (tmp_path / "a.edf").write_bytes(edf_bytes()[:-700])
    assert "18 of 20 records" in analyze(tmp_path / "a.edf").warnings[0]
