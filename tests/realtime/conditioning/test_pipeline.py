import numpy as np
import pytest

from acquire.events import Chunk
from realtime.conditioning.pipeline import StreamPipeline
from realtime.settings import Settings
from tests.realtime.inputs import noise
from tests.support import sine, stream

SLOW = np.arange(800) / 100
FAST = np.arange(6000) / 1000


def condition(source, stamps, data, cuts=(), **settings):
    """The pipeline after all of the samples, and ten seconds of its output by sample index, NaN where it has none."""
    pipeline = StreamPipeline(source, source.name, Settings(**settings), -np.inf)
    data = data.reshape(len(stamps), -1)
    output = []
    for index in np.split(np.arange(len(stamps)), cuts):
        output += pipeline.push(Chunk(source, stamps[index], data[index], offset_s=70.0), origin_s=70.0)
    rows = np.full((1200, len(pipeline.channels)), np.nan)
    for samples in output + pipeline.flush():
        rows[samples.start : samples.stop] = samples.rows
    return pipeline, rows


def envelope_of(emg, **options):
    """The conditioned samples of raw EMG at 1000 Hz."""
    return condition(stream("s", 1000, "emg"), FAST, emg, **options)[1][:, 0]


@pytest.mark.parametrize(
    ("label", "factor"), [("C3 (mV)", 1000), ("C3 (V)", 1e6), ("C3 (uV)", 1), ("acc (g)", 9.80665), ("acc", 1)]
)
def test_samples_arrive_on_time_and_in_the_unit_of_the_results(label, factor):
    pipeline, rows = condition(stream("s", 100, label), SLOW, sine(SLOW))
    np.testing.assert_allclose(rows[60:900, 0] / factor, sine(np.arange(60, 900) / 120), atol=0.002)
    assert pipeline.end_s == pytest.approx(8)
    assert pipeline.frontier == np.flatnonzero(np.isfinite(rows))[-1] + 1


def test_emg_in_millivolts_gives_an_envelope_in_microvolts():
    _, rows = condition(stream("s", 1000, "emg (mV)"), FAST, 0.5 * (1 + 0.5 * sine(FAST, 5)) * sine(FAST, 213))
    assert rows[120:600].mean() == pytest.approx(500 * 2 / np.pi, rel=0.002)


def test_the_envelope_follows_the_amplitude_of_raw_emg():
    envelope = envelope_of((3 + sine(FAST)) * sine(FAST, 213))
    np.testing.assert_allclose(envelope[120:600], (3 + sine(np.arange(120, 600) / 120)) * 2 / np.pi, atol=0.1)


def test_what_lies_below_the_emg_band_does_not_reach_the_envelope():
    emg = noise(0, 6000)
    moved = emg + 3 * sine(FAST, 40)
    np.testing.assert_allclose(envelope_of(moved), envelope_of(emg), atol=0.01)
    assert np.nanmean(envelope_of(moved, emg_band_hz=(20, 0))) > 2


def test_a_nan_in_raw_emg_leaves_a_hole_in_the_envelope():
    emg = noise(0, 6000)
    emg[3000] = np.nan
    envelope = envelope_of(emg)
    assert np.isnan(envelope[336:385]).all()
    assert np.isfinite(envelope[120:320]).all()
    assert np.isfinite(envelope[400:600]).all()


def test_a_mains_harmonic_that_appears_later_is_notched_from_then_on():
    emg = noise(0, 6000)
    humming = envelope_of(emg + 10 * sine(FAST, 150) * (FAST > 2.5))
    assert humming[550:650].mean() == pytest.approx(envelope_of(emg)[550:650].mean(), rel=0.05)


@pytest.mark.parametrize("uneven", [False, True])
@pytest.mark.parametrize(("lost", "is_filled"), [(1, True), (2, True), (5, False), (14, False), (15, False)])
def test_only_a_hole_of_some_30_ms_is_interpolated(lost, is_filled, uneven):
    stamps = np.delete(SLOW, np.arange(400, 400 + lost))
    pipeline, rows = condition(stream("s", 100, "acc", uneven=uneven), stamps, sine(stamps, 3))
    assert pipeline.health.over(0, 8).lost == lost
    if is_filled:
        np.testing.assert_allclose(rows[400:560, 0], sine(np.arange(400, 560) / 120, 3), atol=0.01)
    else:
        assert np.isnan(rows[480 : 480 + lost]).all()
        np.testing.assert_allclose(rows[560:600, 0], sine(np.arange(560, 600) / 120, 3), atol=0.01)


def test_a_sample_without_a_stamp_counts_as_lost():
    pipeline, _ = condition(stream("s", 100, "acc"), np.where(SLOW == 4, np.nan, SLOW), sine(SLOW))
    assert pipeline.health.over(0, 8)[:2] == (799, 1)


def test_ignored_channels_are_dropped_and_positioned_ones_are_eeg():
    source = stream("s", 100, "battery", "E1", "E2", "E3", "acc")
    positions = dict.fromkeys(["e1", "E3", "acc"], (0, 0, 1))
    data = sine(SLOW)[:, None] * [1, 2, 3, 4, 5]
    pipeline, rows = condition(source, SLOW, data, channels=["battery=ignore", "E3=other"], positions=positions)
    assert pipeline.columns == [1, 2, 3, 4]
    assert [channel.kind for channel in pipeline.channels] == ["eeg", "other", "other", "acc"]
    assert np.nanmax(rows, axis=0) == pytest.approx([2, 3, 4, 5], abs=0.01)


def test_rectified_emg_is_used_as_it_is_from_the_first_sample_and_may_rest_on_its_floor():
    rectified = np.maximum(noise(0, 6000), 0)
    pipeline, rows = condition(stream("s", 1000, "emg"), FAST, rectified, cuts=range(100, 6000, 100))
    assert pipeline.channels[0].kind == "envelope"
    assert "already rectified" in next(iter(pipeline.notes))
    np.testing.assert_allclose(rows, condition(stream("s", 1000, "envelope"), FAST, rectified)[1], atol=1e-12)
    assert np.isfinite(rows[30:690]).all()


def test_emg_that_is_flat_at_first_is_judged_later_and_holds_nothing_up():
    data = np.column_stack([np.abs(noise(0, 6000)) * (FAST >= 4), sine(FAST)])
    pipeline, rows = condition(stream("s", 1000, "emg", "acc"), FAST, data, cuts=range(100, 6000, 100))
    assert pipeline.channels[0].kind == "envelope"
    np.testing.assert_allclose(rows[60:660, 1], sine(np.arange(60, 660) / 120), atol=0.002)


def test_emg_that_ends_before_it_could_be_judged_in_full_still_comes_out():
    _, rows = condition(stream("s", 1000, "emg"), FAST[:1200], noise(0, 1200))
    assert np.isfinite(rows[40:100]).all()


def test_raw_emg_that_is_too_slow_gives_nan_and_spares_its_neighbour():
    pipeline, rows = condition(stream("s", 100, "acc", "emg"), SLOW, noise(0, (800, 2)))
    assert list(pipeline.unusable) == [1]
    assert np.isfinite(rows).any(axis=0).tolist() == [True, False]


@pytest.mark.parametrize(("measured_hz", "working_hz"), [(100.4, 100), (100.61, 100.6), (80, 80)])
def test_filters_follow_the_measured_rate_if_it_is_half_a_percent_off(measured_hz, working_hz):
    pipeline, _ = condition(stream("s", 100, "acc"), np.arange(600) / measured_hz, noise(0, 600))
    assert pipeline.rate_hz == working_hz


@pytest.mark.parametrize(("rate_hz", "too_slow"), [(7, True), (8, False)])
def test_a_stream_under_8_hz_has_no_output(rate_hz, too_slow):
    pipeline, rows = condition(stream("s", rate_hz, "acc"), np.arange(64) / rate_hz, noise(0, 64))
    assert pipeline.too_slow is too_slow
    assert np.isnan(rows).all() == too_slow


def test_a_clock_that_jumps_back_gets_a_note():
    pipeline, _ = condition(stream("s", 100, "acc"), SLOW % 4, noise(0, 800))
    assert list(pipeline.notes) == ['The clock of "s" jumped back; its phase against other streams may be off.']
