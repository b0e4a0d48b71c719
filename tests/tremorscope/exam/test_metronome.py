import os
import tempfile
import wave

import numpy as np
import pytest

from tremorscope.exam.metronome import Metronome, write_clicks


@pytest.fixture
def clicks(tmp_path):
    """Four seconds at 3 Hz, as the samples and their rate."""
    write_clicks(tmp_path / "a.wav", 3.0, 4.0)
    with wave.open(str(tmp_path / "a.wav")) as file:
        assert (file.getnchannels(), file.getsampwidth()) == (1, 2)
        return np.frombuffer(file.readframes(10**6), "<i2"), file.getframerate()


def test_the_metronome_clicks_at_its_rate(clicks):
    samples, rate_hz = clicks
    loud_s = np.flatnonzero(np.abs(samples) > 5000) / rate_hz
    onsets_s = loud_s[np.diff(loud_s, prepend=-1) > 0.1]
    np.testing.assert_allclose(onsets_s, np.arange(12) / 3, atol=0.001)
    assert len(samples) == 4 * rate_hz


def test_a_click_is_a_short_tone_of_1200_hz(clicks):
    samples, rate_hz = clicks
    first_click = samples[: rate_hz // 4]
    assert np.argmax(np.abs(np.fft.rfft(first_click, rate_hz))) == pytest.approx(1200, abs=2)
    assert np.flatnonzero(np.abs(first_click) > 240)[-1] / rate_hz == pytest.approx(0.037, abs=0.002)


@pytest.mark.skipif(os.name != "posix", reason="Windows needs no player, and would sound")
def test_without_a_player_it_is_silent_and_leaves_no_file_behind(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    metronome = Metronome()
    metronome.start(3, 1)
    metronome.start(4, 1)
    assert len(list(tmp_path.glob("*/clicks.wav"))) == 1
    metronome.stop()
    assert not list(tmp_path.iterdir())
