import numpy as np
import pytest

from acquire.events import Adjust, Chunk, Notice, Opened, Status
from realtime.engine import Engine
from realtime.settings import Settings
from tests.realtime.inputs import feed, muscle_and_hand, noise
from tests.support import interleave, run_engine, sine, stream


def chunk(source, start_s, stop_s):
    """A sine at 100 Hz in each of the stream's channels."""
    times = np.arange(round(100 * start_s), round(100 * stop_s)) / 100
    return Chunk(source, times, np.tile(sine(times)[:, None], len(source.channels)))


def engine_with(*streams, settings=None, **options):
    engine = Engine(settings or Settings(hop_s=1), **options)
    feed(engine, map(Opened, streams))
    return engine


@pytest.fixture
def acc():
    return stream("first", 100, "acc")


@pytest.fixture
def gyro():
    return stream("second", 100, "gyro")


def test_a_hop_is_taken_once_every_live_stream_has_delivered_it(acc, gyro):
    engine = engine_with(acc, gyro)
    assert feed(engine, [chunk(acc, 0, 8)]) == []
    assert feed(engine, [chunk(gyro, 0, 5)]) == [2, 3, 4]
    assert feed(engine, [Status(gyro, "stalled")]) == [5, 6, 7]


@pytest.mark.parametrize(("length_s", "hops"), [(4.0, [2, 3, 4]), (4.3, [2, 3, 4, 4.3])])
def test_the_last_hop_ends_with_the_last_sample(acc, length_s, hops):
    engine = engine_with(acc)
    taken = feed(engine, [chunk(acc, 0, length_s)])
    assert taken + [engine.time_s for _ in engine.finish()] == hops


def test_time_counts_from_the_first_sample(acc):
    engine = engine_with(acc)
    assert feed(engine, [chunk(acc, 500, 504)]) == [2, 3]
    assert engine.origin_s == 500


def test_a_stream_30_s_ahead_is_not_held_up_by_a_silent_one(acc, gyro):
    engine = engine_with(acc, gyro)
    assert feed(engine, [chunk(acc, 0, 35)]) == [2, 3, 4]


def test_a_stream_too_slow_to_analyse_is_not_waited_for(acc):
    engine = engine_with(acc, stream("slow", 1, "temperature"))
    assert feed(engine, [chunk(acc, 0, 4)]) == [2, 3]


@pytest.mark.parametrize("resumes_s", [20, 5000])
def test_the_hops_within_a_silence_of_all_streams_are_passed_over(acc, resumes_s):
    engine = engine_with(acc, settings=Settings(hop_s=1, window_s=6))
    hops = feed(engine, [chunk(acc, 0, 4), chunk(acc, resumes_s, resumes_s + 4)])
    assert hops == [2, 3, resumes_s + 1, resumes_s + 2, resumes_s + 3]
    assert engine.window().spectra.valid.tolist() == [[False, False, False, False, True]]


def test_the_window_grows_to_its_length_and_then_slides(acc):
    engine = engine_with(acc, settings=Settings(hop_s=1, window_s=4))
    spans = [(engine.window().start_s, engine.window().stop_s) for _ in engine.feed(chunk(acc, 0, 7))]
    assert spans == [(0, 2), (0, 3), (0, 4), (1, 5), (2, 6)]


def test_a_span_is_one_window_that_counts_only_its_own_samples(acc):
    engine = engine_with(acc, start_s=3, span_s=5)
    assert feed(engine, [chunk(acc, 0, 12)]) == []
    window = engine.window()
    assert (window.start_s, window.stop_s, window.spectra.count) == (3, 8, 4)
    assert window.health["first"].samples == 500


def test_a_fault_is_remembered_for_as_long_as_it_is_in_the_window(acc):
    samples = chunk(acc, 0, 12)
    samples.data[330] = np.nan
    results = run_engine([Opened(acc), samples], Settings(hop_s=1, window_s=5))
    assert [result.stop_s for result in results if result.sensors["acc"].quality == "nan"] == [4, 5, 6, 7, 8]


def test_streams_of_one_name_are_numbered_and_those_without_analysed_channels_are_dropped():
    streams = [stream("imu", 100, "acc"), stream("imu", 100, "gyro"), stream("aux", 100, "battery"), stream("marks", 0)]
    engine = engine_with(*streams, streams[0], settings=Settings(channels=["battery=ignore"]))
    assert list(engine.layout.pipelines) == ["imu", "imu_2"]
    assert feed(engine, [chunk(streams[2], 0, 5), Status(streams[2], "ended")]) == []


def test_only_the_newest_20_notices_are_kept_each_once():
    engine = engine_with()
    feed(engine, [Notice(str(number)) for number in [*range(22), 21]])
    assert engine.window().notices == tuple(str(number) for number in range(2, 22))


@pytest.mark.parametrize(
    "changes", [{"hop_s": 0.5}, {"reference": "average"}, {"channels": ["acc=gyro"]}, {"window_s": -1}, {"unknown": 1}]
)
def test_a_change_that_cannot_be_made_while_running_is_ignored_with_a_notice(acc, changes):
    engine = engine_with(acc)
    feed(engine, [Adjust(changes)])
    assert engine.settings == Settings(hop_s=1)
    assert engine.window().notices[0].startswith("A change of the settings was ignored: ")


def test_pairs_can_be_changed_while_running(acc, gyro):
    engine = engine_with(acc, gyro)
    feed(engine, [Adjust({"pairs": [("gyro", "acc")]})])
    assert [(a.name, b.name) for a, b in engine.layout.pairs] == [("gyro", "acc")]


def test_the_window_can_be_shortened_and_emptied_while_running():
    events = list(interleave(muscle_and_hand(12, emg_hz=250), [10, 11]))
    shortened = run_engine([*events[:4], Adjust({"window_s": 8.0}), *events[4:]], every=False)
    assert shortened == run_engine(events, Settings(window_s=8), every=False)
    emptied = run_engine([*events[:-4], Adjust({}, reset=True), *events[-4:]], every=False)
    assert emptied.pairs[0].withheld


def test_derived_streams_are_announced_in_order_and_before_the_hops_that_need_them():
    source = stream("imu", 100, "hand_gyro", "forearm_gyro", "third_gyro")
    wrists = [("hand_gyro", "forearm_gyro"), ("wrist_gyro", "third_gyro")]  # the second is derived from the first
    engine = engine_with(source, settings=Settings(hop_s=1, wrists=wrists))
    log = []
    engine.on_derived = lambda event: log.append((type(event).__name__, event.stream))
    for _ in engine.feed(chunk(source, 0, 5)):
        log.append(engine.time_s)
    _, first, second = (pipeline.stream for pipeline in engine.layout.pipelines.values())
    assert log == [("Chunk", first), ("Chunk", second), 2, 3, 4]
    list(engine.finish())
    assert {pipeline.state for pipeline in engine.layout.pipelines.values()} == {"ended"}


def test_coherence_is_withheld_until_there_are_enough_segments():
    results = run_engine(interleave(muscle_and_hand(10, emg_hz=250), []))
    assert [result.stop_s for result in results[:3]] == [2, 2.25, 2.5]
    early_pairs = [result.pairs[0] for result in results if result.stop_s < 5]
    assert all(pair.coherency is None and "segments" in pair.withheld for pair in early_pairs)
    assert results[-1].pairs[0].segments > 25
    assert results[-1].pairs[0].coherency > 0.95


def test_a_gap_lowers_the_degrees_of_freedom_and_is_not_filled():
    times = np.arange(3000) / 100
    data = noise(0, (3000, 2))
    kept = (times < 10) | (times >= 16)
    source = stream("s", 100, "a", "b")
    whole = run_engine(interleave([(source, times, data)], []), every=False)
    holed = run_engine(interleave([(source, times[kept], data[kept])], []), every=False)
    assert holed.streams["s"].lost == 600
    assert holed.pairs[0].segments <= whole.pairs[0].segments - 31
    assert holed.pairs[0].dof < 44


def test_a_stalled_stream_holds_up_no_other_and_a_late_one_joins(acc, gyro):
    events = [Opened(acc), chunk(acc, 0, 6), Opened(gyro), chunk(gyro, 6, 12), chunk(acc, 6, 12)]
    results = run_engine([*events, Status(acc, "stalled"), chunk(gyro, 12, 20)], Settings(hop_s=1))
    assert list(results[0].sensors) == ["acc"]
    assert (results[-1].stop_s, results[-1].sensors["acc"].quality) == (20, "stalled")
    assert results[-1].sensors["gyro"].frequency_hz == pytest.approx(5.3, abs=0.05)
