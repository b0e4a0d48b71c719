import numpy as np

from realtime.conditioning.health import HealthLog
from realtime.conditioning.samples import AlignedSamples
from realtime.settings import Settings
from realtime.spectra.window_store import WindowStore
from tests.realtime.inputs import layout_of, noise
from tests.support import stream

SOURCE = stream("s", 120, "acc")
LAYOUT = layout_of(SOURCE)
NO_EEG = LAYOUT.montage
BAND_HZ = (2, 20)


def filled_store(window_s=10, start_s=0.0, span_s=None):
    store = WindowStore(Settings(window_s=window_s), start_s, span_s)
    store.add_stream(SOURCE, 1)
    store.write(SOURCE, AlignedSamples(0, noise(0, (2400, 1))))
    return store


def test_the_first_hop_needs_a_whole_segment_and_none_passes_the_span():
    store = filled_store(start_s=1, span_s=3)
    assert [store.hops_until(index) for index in (-np.inf, 359, 360, 389, 390, np.inf)] == [0, 0, 1, 1, 2, 5]


def test_a_leap_and_a_windows_length_of_hops_equal_taking_every_hop():
    stepping = filled_store()
    stepping.advance(60, LAYOUT, BAND_HZ)
    leaping = filled_store()
    leaping.leap(27)
    leaping.advance(33, LAYOUT, BAND_HZ)
    assert (leaping.start, leaping.stop) == (810, 2010)
    np.testing.assert_array_equal(leaping.spectra.transforms, stepping.spectra.transforms)


def test_resizing_keeps_the_newest_segments_and_invents_none():
    store = filled_store()
    store.advance(60, LAYOUT, BAND_HZ)
    transforms = store.spectra.transforms.copy()
    store.resize(Settings(window_s=20), NO_EEG)
    assert (store.spectra.count, store.spectra.capacity) == (33, 73)
    store.resize(Settings(window_s=4), NO_EEG)
    np.testing.assert_array_equal(store.spectra.transforms, transforms[..., -9:])


def test_a_ring_still_holds_the_window_when_its_stream_is_30_s_ahead():
    store = filled_store()
    store.write(SOURCE, AlignedSamples(2400, np.zeros((2400, 1))))
    store.advance(33, LAYOUT, BAND_HZ)
    assert (store.written, store.stop) == (4800, 1200)
    assert store.spectra.valid.all()


def moments_of(store):
    return store.moments.of(LAYOUT.sensors[0], LAYOUT, HealthLog(1).over(0, 0))


def test_the_moments_are_those_of_the_window_however_it_got_there_or_was_resized():
    stepping = filled_store()
    for _ in range(60):
        stepping.advance(1, LAYOUT, BAND_HZ)
    leaping = filled_store()
    leaping.leap(27)
    leaping.advance(33, LAYOUT, BAND_HZ)
    moments = moments_of(stepping)
    assert (moments.times_s[0], moments.times_s[-1]) == (7.75, 15.75)
    np.testing.assert_allclose(moments.measured.spectra, stepping.spectra.power[0].T, rtol=1e-5)
    np.testing.assert_array_equal(moments_of(leaping).measured.spectra, moments.measured.spectra)

    stepping.resize(Settings(window_s=20), NO_EEG)
    assert len(moments_of(stepping).times_s) == 33
    stepping.resize(Settings(window_s=4), NO_EEG)
    np.testing.assert_array_equal(moments_of(stepping).measured.spectra, moments.measured.spectra[-9:])
    stepping.clear()
    assert moments_of(stepping) is None
