import numpy as np
import pytest

from tremormath.emg.bursts import find_bursts

RATE_HZ = 1000


def rectified(*bursts_ms, seed=0):
    size = np.ones(2000)
    for onset, duration in bursts_ms:
        size[onset : onset + duration] = 20
    return np.abs(size * np.random.default_rng(seed).standard_normal(2000))


def test_each_channel_has_its_own_bursts_from_onset_to_offset():
    bursts = find_bursts(
        np.array([rectified((300, 30), (900, 150)), rectified(), 1e-6 * rectified((500, 60))]), RATE_HZ
    )
    assert bursts.channel.tolist() == [0, 0, 2]
    assert bursts.onset == pytest.approx([300, 900, 500], abs=5)
    assert bursts.duration_s == pytest.approx([0.03, 0.15, 0.06], abs=0.007)


def test_a_short_dip_does_not_part_a_burst():
    bursts = find_bursts(rectified((300, 40), (348, 40))[None], RATE_HZ)
    assert bursts.duration_s == pytest.approx([0.088], abs=0.007)


@pytest.mark.parametrize("spoilt", [(0, 60), (1940, 60), (1500, 6), (1000, 700)])
def test_cut_bursts_single_potentials_and_contractions_do_not_count(spoilt):
    assert find_bursts(rectified((400, 60), spoilt)[None], RATE_HZ).onset == pytest.approx([400], abs=5)


def test_a_burst_beside_lost_samples_does_not_count():
    samples = rectified((400, 60), (1000, 60))
    samples[1030:1100] = np.nan
    assert find_bursts(samples[None], RATE_HZ).onset == pytest.approx([400], abs=5)


@pytest.mark.parametrize("value", [0.0, 3.0, np.nan])
def test_a_dead_channel_has_none(value):
    assert not len(find_bursts(np.full((1, 2000), value), RATE_HZ).onset)
