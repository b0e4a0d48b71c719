import numpy as np
import pytest

from tremormath.artefacts.heartbeat import find_beats, has_crests, power_of_beats, qrs_band

TIMES = np.arange(1500) / 250
NOISE = np.random.default_rng(0).standard_normal(1500)


def deflections(at_s):
    return sum(np.interp(TIMES - each_s, [-0.04, -0.025, 0, 0.022, 0.045], [0, -0.1, 1, -0.3, 0]) for each_s in at_s)


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("at_s", [np.arange(0.4, 5.8, 0.8), [0.6, 1.2, 2.4, 3.0, 3.8, 5.2]], ids=["even", "uneven"])
def test_beats_are_found_at_their_times(at_s, sign):
    band = qrs_band(NOISE + sign * 30 * deflections(at_s), 250)
    assert has_crests(band[None])
    assert TIMES[find_beats(band, 250)] == pytest.approx(at_s, abs=0.005)


@pytest.mark.parametrize(
    "samples",
    [
        NOISE,
        NOISE * np.where(TIMES % 0.8 < 0.08, 100, 1),
        NOISE + 30 * deflections(np.arange(0.1, 6, 0.2)),
        NOISE + 30 * deflections([0.4, 1.2, 2.0]),
    ],
    ids=["noise", "bursts at a heart's rate", "alike but too fast", "not going on"],
)
def test_what_is_no_heartbeat_has_no_beats(samples):
    assert not len(find_beats(qrs_band(samples, 250), 250))


def test_the_power_of_the_beats_leaves_the_noise_out():
    beats = np.arange(100, 1450, 100)
    samples = NOISE.copy()
    samples[beats] += 17**0.5  # one sample of the 17 around each beat
    assert power_of_beats(samples, beats, 250) == pytest.approx(1, abs=0.25)
    assert power_of_beats(NOISE, beats, 250) == pytest.approx(0, abs=0.06)
