"""Faulty and awkward signals, from raw samples to the quality in the result."""

import numpy as np
import pytest

from tests.support import interleave, raw_emg, run_engine, sine, stream
from tremorscope import analyze

TIMES = np.arange(15000) / 500
NOISE = np.random.default_rng(0).standard_normal(len(TIMES))
LOUD = 1 + 5 * ((TIMES > 10) & (TIMES < 14))
"""A gain that is 6 for four seconds, and 1 otherwise."""


@pytest.mark.parametrize(
    ("label", "samples", "quality", "tremor"),
    [
        ("acc", sine(TIMES) + 0.05 * NOISE, "ok", True),
        ("acc", sine(TIMES, 12.5), "ok", True),
        ("acc", np.round(4 * sine(TIMES, 5)), "ok", True),
        ("acc", np.round(30 * sine(TIMES) + NOISE), "ok", True),
        ("acc", np.repeat((sine(TIMES) + 0.05 * NOISE)[::10], 10), "ok", True),
        ("acc", np.clip(LOUD * sine(TIMES) + 0.05 * NOISE, -2, 2), "clipping", True),
        ("acc", np.clip(3 * sine(TIMES, 5), -2, 2), "clipping", None),
        ("emg", np.clip(LOUD * raw_emg(np.random.default_rng(1), sine(TIMES), 500), -700, 700), "clipping", True),
        ("emg", np.full(len(TIMES), 187500.0), "flat", None),
        ("emg", np.where(TIMES < 20, raw_emg(np.random.default_rng(1), sine(TIMES), 500), 0), "flat", True),
        ("C3", NOISE + 20 * sine(TIMES, 60), "mains hum", False),
        ("acc", np.where(abs(TIMES - 9) < 1, np.nan, sine(TIMES)), "nan", True),
        ("acc", np.full(len(TIMES), np.inf), "nan", None),
    ],
)
def test_each_fault_is_named_and_clean_signals_have_none(label, samples, quality, tremor):
    result = analyze({label: samples}, rate_hz=500)
    assert (result.sensors[label].quality, result.sensors[label].tremor) == (quality, tremor)
    assert result.streams["500Hz"].faults.get(label, ("ok",))[0] == quality
    assert bool(result.warnings) == (quality != "ok")


def test_clipped_stretches_are_left_out_of_the_amplitude():
    samples = np.clip(LOUD * sine(TIMES) + 0.05 * NOISE, -2, 2)
    assert analyze({"acc": samples}, rate_hz=500).sensors["acc"].rms == pytest.approx(0.707, abs=0.01)


def test_the_stamps_win_over_the_declared_rate_and_a_difference_is_reported():
    times = np.arange(2400) / 80
    result = run_engine(interleave([(stream("s", 100, "acc"), times, sine(times))], np.arange(30)), every=False)
    assert result.sensors["acc"].frequency_hz == pytest.approx(5.3, abs=0.02)
    assert (result.sensors["acc"].quality, result.streams["s"].rate_hz) == ("rate", 80)
