import pytest

from realtime.text.findings import finding_now, finding_over_window
from tests.results import still, trembling, unjudged
from tremorscope import EpisodeResult, NowResult

EPISODE = EpisodeResult(start_s=1, stop_s=4, frequency_hz=5, rms=1)


@pytest.mark.parametrize(
    ("sensor", "words"),
    [
        (trembling(above_normal=True), "tremor above normal size"),
        (trembling(above_normal=False), "rhythm of normal size"),
        (trembling("emg"), "tremor"),
        (trembling("eeg"), "rhythm"),
        (still("eeg"), "no rhythm"),
        (still(unit="m/s^2", band_rms=0.25), "movement, no rhythm"),
        (still(unit="m/s^2", band_rms=0.23), "no tremor"),
        (still("emg", band_rms=100), "no tremor"),
        (still(episodes=(EPISODE,), above_normal=True), "tremor above normal size"),
        (unjudged(), "no reading"),
    ],
)
def test_the_finding_over_the_window(sensor, words):
    assert finding_over_window(sensor).value == words


@pytest.mark.parametrize(
    ("rms", "above_over_window", "words"),
    [
        (0.25, False, "tremor above normal size"),
        (0.23, False, "rhythm of normal size"),
        (0.13, True, "tremor above normal size"),
        (0.11, True, "rhythm of normal size"),
    ],
)
def test_a_waning_tremor_keeps_its_word_down_to_half_the_normal_limit(rms, above_over_window, words):
    sensor = trembling(above_normal=above_over_window, now=NowResult(tremor=True, frequency_hz=5, rms=rms))
    assert finding_now(sensor).value == words


def test_a_present_that_is_unknown_is_never_no_tremor():
    assert finding_now(still(now=NowResult())).value == "cannot tell"
