import numpy as np
import pytest
from scipy import signal

from acquire.events import Channel
from realtime.conditioning.emg_form import EmgForm, forms_of, is_judged
from tests.realtime.inputs import noise

GUESSED = Channel("flexor", "flexor", "emg")
NAMED = Channel("flexor", "flexor", "emg", kind_is_from_user=True)
RAW = noise(0, 2000)
BAND_LIMITED = signal.sosfilt(signal.butter(4, 25, "highpass", fs=1000, output="sos"), RAW)


def judge_emg(channel, samples, rate_hz):
    (form,) = forms_of([channel], samples[None], rate_hz)
    return form


def test_raw_emg_from_200_hz_on_is_taken_as_it_is():
    assert judge_emg(GUESSED, RAW, 200) == EmgForm("emg")


def test_slower_raw_emg_is_unusable_with_the_remedy():
    assert judge_emg(GUESSED, RAW, 199).why_unusable == (
        'EMG "flexor" is sampled at 199 Hz; raw EMG needs 200 Hz or more. '
        "If it is already rectified, pass --channel 'flexor=envelope'."
    )


@pytest.mark.parametrize(("channel", "rate_hz"), [(GUESSED, 1000), (NAMED, 100)])
def test_rectified_emg_becomes_an_envelope(channel, rate_hz):
    note = 'EMG "flexor" is already rectified, so it is used as an envelope.'
    assert judge_emg(channel, np.abs(RAW), rate_hz) == EmgForm("envelope", has_floor=True, note=note)


def test_the_users_word_that_it_is_raw_holds_but_gets_a_warning():
    form = judge_emg(NAMED, np.abs(RAW), 1000)
    assert (form.has_floor, form.kind) == (True, "emg")
    assert "demodulated as you asked" in form.note


@pytest.mark.parametrize(
    ("filler", "signal_count", "has_verdict"),
    [(np.nan, 499, False), (np.nan, 500, True), (0, 190, False), (0, 210, True)],
)
def test_too_little_signal_is_not_judged(filler, signal_count, has_verdict):
    samples = np.concatenate([np.full(2000 - signal_count, filler), RAW[:signal_count]])
    assert (judge_emg(GUESSED, samples, 1000) is not None) is has_verdict


@pytest.mark.parametrize(
    ("kind", "is_from_user", "analysed_as", "hides_tremor"),
    [("envelope", False, "emg", False), ("envelope", True, "envelope", True), ("other", False, "other", True)],
)
def test_raw_emg_under_another_role_is_demodulated_or_draws_a_warning(kind, is_from_user, analysed_as, hides_tremor):
    form = judge_emg(Channel("ch1", "ch1", kind, kind_is_from_user=is_from_user), BAND_LIMITED, 1000)
    assert (form.kind, form.hides_tremor) == (analysed_as, hides_tremor)
    assert "raw EMG" in form.note


def test_white_noise_contradicts_no_envelope():
    assert judge_emg(Channel("a", "a", "envelope"), RAW, 1000) == EmgForm("envelope", has_floor=True)


@pytest.mark.parametrize(
    ("unit", "is_from_user", "expected"),
    [(None, False, True), ("mV", False, True), ("deg", False, False), (None, True, False)],
)
def test_a_channel_of_unknown_kind_is_judged_only_if_it_may_be_a_muscles(unit, is_from_user, expected):
    assert is_judged(Channel("a", "a", "other", unit, kind_is_from_user=is_from_user)) == expected
