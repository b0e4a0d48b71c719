"""Reading and serving real LSL outlets, on this computer and in real time."""

import threading
from contextlib import ExitStack, closing, contextmanager

import numpy as np
import pytest

from acquire.events import Chunk, Marker, Notice, Opened
from acquire.hub import Hub
from drivers.lsl.outlets import Outlets, StreamServer
from drivers.lsl.source import LslSource, list_streams
from tests.outlets import Sender, outlet
from tests.support import cli, lines, refusal, running, sine, stream, until
from tremorscope import Settings, TremorscopeError, monitor


@contextmanager
def events_of(source):
    """Runs the source, and gives a list that grows by its events."""
    seen = []
    hub = Hub([source], backlog_s=10, tap=seen.append)
    hub.start()
    try:
        yield seen
    finally:
        hub.stop()


def of_type(event_type, events):
    return [event for event in events if isinstance(event, event_type)]


def test_a_known_lag_between_two_real_outlets_is_read_within_2_ms(lsl):
    rng = np.random.default_rng(0)
    start = lsl.local_clock()

    def emg(times):
        return (1 + 0.8 * sine(times)) * rng.standard_normal(len(times))

    def lagging_acc(times):
        return sine(times, lag_s=0.025) + rng.normal(0, 0.1, len(times))

    def jittered(times):
        return times + rng.normal(0, 0.002, len(times))

    with (
        Sender(lsl, "muscle", 2048, ["emg"], start=start, signal=emg),
        Sender(lsl, "hand", 100, ["acc"], start=start, true_hz=100.3, signal=lagging_acc, stamp=jittered),
    ):
        *_, result = monitor("lsl", duration_s=10)
    pair = result.pair("emg", "acc")
    assert pair.phase_rad / (2 * np.pi * pair.frequency_hz) == pytest.approx(0.025, abs=0.002)
    assert result.streams["hand"].lost == 0
    assert result.streams["hand"].rate_hz == pytest.approx(100.3, abs=0.05)


def test_every_local_outlet_of_every_format_is_read_with_its_metadata(lsl):
    def whole_milli_g(times):
        return np.round(100 * sine(times))

    forms = ["int8", "int16", "int32", "int64", "float32", "double64"]
    with ExitStack() as stack:
        for form in forms:
            stack.enter_context(Sender(lsl, form, labels=[f"acc_{form}"], form=form, unit="mg", signal=whole_milli_g))
        *_, result = monitor("lsl", duration_s=5)
    assert sorted(result.streams) == sorted(forms)
    assert [sensor.rms for sensor in result.sensors.values()] == pytest.approx([0.6934] * 6, rel=0.01)


def test_a_stream_that_appears_late_joins_and_its_pair_is_found(lsl):
    settings = Settings(pairs=[("acc", "gyro")])
    with ExitStack() as stack:
        stack.enter_context(Sender(lsl, "early"))
        results = stack.enter_context(closing(monitor("lsl", settings=settings, duration_s=30)))
        assert 'No sensor is named "gyro"' in next(results).warnings[0]
        stack.enter_context(Sender(lsl, "late", labels=["gyro"]))
        result = next(result for result in results if result.pairs)
    assert list(result.streams) == ["early", "late"]
    assert not result.warnings


def test_a_backlog_is_drained_and_markers_of_any_bytes_arrive(lsl):
    signals = outlet(lsl, "bulk", 1000, ["a"])
    texts = outlet(lsl, "texts", 0, ["m"], "string", "Markers")
    codes = outlet(lsl, "codes", 0, ["m"], "int32", "Markers")
    with events_of(LslSource()) as seen:
        assert all(each.wait_for_consumers(10) for each in (signals, texts, codes))
        signals.push_chunk(np.arange(100_000.0)[:, None])
        texts.push_sample([b"caf\xe9"])
        codes.push_sample([7])
        until(lambda: sum(len(chunk.stamps) for chunk in of_type(Chunk, seen)) == 100_000)
        until(lambda: len(of_type(Marker, seen)) == 2)
    assert sorted(marker.text for marker in of_type(Marker, seen)) == ["7", "caf\ufffd"]
    samples = np.concatenate([chunk.data for chunk in of_type(Chunk, seen)])
    np.testing.assert_array_equal(samples[:, 0], np.arange(100_000))


def test_our_own_outlets_are_listed_but_not_read_and_an_unusable_one_is_named(lsl):
    ours = outlet(lsl, "tremorscope-readouts", 4, ["a", "b"], kind="derived")
    _others = [outlet(lsl, "good", 100, ["a"]), outlet(lsl, "too wide", 1, ["a"] * 4097)]
    with events_of(LslSource()) as seen:
        listed = {found["name"]: (found["type"], found["channels"], found["rate_hz"]) for found in list_streams(False)}
        until(lambda: of_type(Opened, seen) and of_type(Notice, seen))
        assert not ours.have_consumers()
    assert listed["tremorscope-readouts"] == ("derived", 2, 4)
    assert [opened.stream.name for opened in of_type(Opened, seen)] == ["good"]
    (notice,) = of_type(Notice, seen)
    assert notice.text.startswith('The LSL stream "too wide" cannot be used: it declares 4097 channels')


def test_a_name_that_no_outlet_has_is_refused_with_those_that_were_found(lsl):
    _other = outlet(lsl, "other", 100, ["a"])
    with pytest.raises(TremorscopeError, match=r'named "wanted" was found in 1 s\. These were found: .*other'):
        next(LslSource("wanted", wait_s=1).events(threading.Event()))


def test_served_samples_and_markers_keep_their_values_and_their_distance_in_time(lsl):
    signals = stream("served", 100, "a")
    notes = stream("notes", 0)
    serve = StreamServer(Outlets())
    serve(Opened(signals))
    serve(Opened(notes))
    with events_of(LslSource()) as seen:
        until(lambda: len(of_type(Opened, seen)) == 2)
        serve(Chunk(signals, np.array([1.0, 1.5]), np.array([[3.0], [4.0]]), offset_s=500))
        serve(Marker(notes, 2.0, "note", offset_s=499.25))
        until(lambda: of_type(Marker, seen) and sum(len(chunk.stamps) for chunk in of_type(Chunk, seen)) == 2)
    chunks = of_type(Chunk, seen)
    (marker,) = of_type(Marker, seen)
    assert np.concatenate([chunk.data for chunk in chunks]).tolist() == [[3], [4]]
    assert (marker.text, marker.stamp - chunks[0].stamps[0]) == ("note", pytest.approx(0.25))


def test_a_replayed_file_is_served_as_live_streams(data):
    with running("replay", data / "rest-tremor" / "815_1.edf", "--lsl", "--headless", "--speed", 2, "--duration", 60):
        done = cli("monitor", "lsl:815_1", "--headless", "--duration", 6, "--jsonl", "-")
    assert lines(done.stdout)[-1]["sensors"]["acc"]["frequency_hz"] == pytest.approx(4.5, abs=0.3)


def test_no_stream_says_where_it_looked():
    assert "No LSL stream" in refusal(cli("monitor", "lsl", "--headless", "--wait", 1))


def test_no_liblsl_gets_one_clear_message(tmp_path):
    (tmp_path / "liblsl.so").write_text("not a library")
    assert "liblsl" in refusal(cli("monitor", "lsl", "--headless", env={"PYLSL_LIB": str(tmp_path / "liblsl.so")}))
