import numpy as np
import pytest

import tremorscope
from benchmarks.validation.artefacts import heartbeats, muscle
from benchmarks.validation.bursts import gated
from tests.support import interleave, run_engine, stream
from tremorscope import Settings


def burst_ms(emg, rate_hz=1000, label="emg", **options):
    return tremorscope.analyze({label: emg}, rate_hz=rate_hz, **options).sensors[label].burst_ms


@pytest.mark.parametrize("rate_hz", [500, 2000])
@pytest.mark.parametrize("duration_ms", [30, 60, 150])
def test_a_duration_is_read_within_10_ms(duration_ms, rate_hz):
    emg = gated(np.random.default_rng(duration_ms), duration_ms / 1000, rate_hz)
    assert burst_ms(emg, rate_hz) == pytest.approx(duration_ms, abs=10)


def test_a_steady_contraction_a_heartbeat_and_an_envelope_have_no_duration():
    rng = np.random.default_rng(0)
    steady = muscle(rng, np.zeros(20_000), 1000)
    assert burst_ms(steady) is None
    assert burst_ms(steady + heartbeats(rng, np.arange(20_000) / 1000, 2000)) is None
    assert burst_ms(np.abs(gated(rng, 0.06, 1000)), label="envelope") is None


def test_the_duration_is_that_of_the_window_however_the_samples_were_cut():
    rng = np.random.default_rng(1)
    emg = np.concatenate([gated(rng, 0.15, 1000), gated(rng, 0.04, 1000)])
    track = (stream("s", 1000, "emg"), np.arange(len(emg)) / 1000, emg)
    fine, coarse = (
        [
            result.sensors["emg"].burst_ms
            for result in run_engine(interleave([track], cuts), Settings(window_s=8, hop_s=2))
        ]
        for cuts in (np.arange(0, 24, 0.13), [11.0])
    )
    assert fine == coarse
    assert (fine[4], fine[-1]) == (pytest.approx(150, abs=10), pytest.approx(40, abs=10))
    assert burst_ms(emg, start_s=13) == pytest.approx(40, abs=10)
