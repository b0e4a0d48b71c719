import numpy as np
import pytest

from acquire.events import Channel
from realtime.conditioning.emg_form import EmgForm, judge_emg
from tests.realtime.inputs import noise

GUESSED = Channel("flexor", "flexor", "emg")
NAMED = Channel("flexor", "flexor", "emg", kind_is_from_user=True)
RAW = noise(0, 2000)


def test_raw_emg_from_200_hz_on_is_taken_as_it_is():
    assert judge_emg(GUESSED, RAW, 200) == EmgForm(looks_rectified=False)


def test_slower_raw_emg_is_unusable_with_the_remedy():
    assert judge_emg(GUESSED, RAW, 199).why_unusable == (
        'EMG "flexor" is sampled at 199 Hz; raw EMG needs 200 Hz or more. '
        "If it is already rectified, pass --channel 'flexor=envelope'."
    )


@pytest.mark.parametrize(("channel", "rate_hz"), [(GUESSED, 1000), (NAMED, 100)])
def test_rectified_emg_becomes_an_envelope(channel, rate_hz):
    note = 'EMG "flexor" is already rectified, so it is used as an envelope.'
    assert judge_emg(channel, np.abs(RAW), rate_hz) == EmgForm(looks_rectified=True, is_envelope=True, note=note)


def test_the_users_word_that_it_is_raw_holds_but_gets_a_warning():
    form = judge_emg(NAMED, np.abs(RAW), 1000)
    assert (form.looks_rectified, form.is_envelope) == (True, False)
    assert "demodulated as you asked" in form.note


@pytest.mark.parametrize(
    ("filler", "signal_count", "is_judged"),
    [(np.nan, 499, False), (np.nan, 500, True), (0, 190, False), (0, 210, True)],
)
def test_too_little_signal_is_not_judged(filler, signal_count, is_judged):
    samples = np.concatenate([np.full(2000 - signal_count, filler), RAW[:signal_count]])
    assert (judge_emg(GUESSED, samples, 1000) is not None) is is_judged
