"""Small made-up inputs for the direct tests of the engine and its stages."""

import numpy as np

from acquire.events import Opened
from acquire.timing.sample_clock import Block
from realtime.conditioning.samples import AlignedSamples
from realtime.engine import Engine
from realtime.results import Result
from realtime.settings import Settings
from realtime.spectra.analysis_window import AnalysisWindow
from realtime.spectra.evidence_log import EvidenceLog
from realtime.spectra.principal_axis import PrincipalAxes
from realtime.spectra.window_store import WindowStore
from tests.support import interleave, raw_emg, sine, stream

TIMES = np.arange(2400) / 120
"""Twenty seconds at the rate of the time base."""


def noise(seed, shape=2400):
    return np.random.default_rng(seed).standard_normal(shape)


def feed(engine, events):
    """Feed the events, and return where the window ended at each pause."""
    return [engine.time_s for event in events for _ in engine.feed(event)]


def track(name, rate_hz, columns):
    """A stream with its stamps and samples, from arrays by label."""
    data = np.column_stack(list(columns.values()))
    return stream(name, rate_hz, *columns), np.arange(len(data)) / rate_hz, data


def window_of_tracks(tracks, *, slides=False, **settings):
    """The window after all of the tracks. Unless it slides, it spans them whole."""
    span_s = max(stamps[-1] + 1 / source.rate_hz for source, stamps, _ in tracks)
    engine = Engine(Settings(**settings), origin_s=0.0, span_s=None if slides else span_s)
    feed(engine, interleave(tracks, []))
    list(engine.finish())
    return engine.window()


def conditioned_window_of(columns, rate_hz=120, **options):
    """The window over one stream named "s", from arrays of raw samples by label."""
    return window_of_tracks([track("s", rate_hz, columns)], **options)


def window_of(columns, slides=False, **settings):
    """The same from samples that are on the time base already. That is far quicker, but finds no faults."""
    source, _, samples = track("s", 120, columns)
    samples[[0, -1]] = np.nan  # as after conditioning, whose filters do not reach the ends
    span_s = len(samples) / 120
    chosen = Settings(**settings)
    layout = layout_of(source, **settings)
    store = WindowStore(chosen, 0.0, None if slides else span_s)
    (pipeline,) = layout.pipelines.values()
    store.add_stream(pipeline.stream, len(columns))
    store.write(pipeline.stream, AlignedSamples(0, samples))
    store.advance(store.hops_until(len(samples)), layout, chosen.band_hz)
    return AnalysisWindow(
        chosen, layout, store, axes=PrincipalAxes(), evidence=EvidenceLog(), stop_s=span_s, notices=()
    )


def layout_of(*streams, **settings):
    engine = Engine(Settings(**settings))
    feed(engine, map(Opened, streams))
    return engine.layout


def block(data, rate_hz=100, start_s=0.0, lost=0):
    """What the clock would give for these evenly spaced samples."""
    position = np.arange(len(data))
    rows = np.asarray(data, float).reshape(len(data), -1)
    return Block(
        position=position, times=start_s + position / rate_hz, data=rows, starts_run=False, lost=lost, rate_hz=rate_hz
    )


def result_with(stop_s=30.0, sensors=None, pairs=()):
    return Result(start_s=0.0, stop_s=stop_s, sensors=sensors or {}, pairs=tuple(pairs), streams={})


def muscle_and_hand(seconds, emg_hz=500):
    """Raw EMG, and an accelerometer that lags it by 30 ms, has jittered stamps and runs 0.3% off its declared rate."""
    rng = np.random.default_rng(0)
    true_hz = 100 * 1.003
    fast = np.arange(seconds * emg_hz) / emg_hz
    slow = np.arange(int(seconds * true_hz)) / true_hz
    emg = raw_emg(rng, sine(fast), emg_hz)
    stamps = slow + rng.normal(0, 0.002, len(slow))
    acceleration = sine(slow, lag_s=0.03) + rng.normal(0, 0.1, len(slow))
    return [(stream("emg", emg_hz, "emg"), fast, emg), (stream("imu", 100, "acc"), stamps, acceleration)]
