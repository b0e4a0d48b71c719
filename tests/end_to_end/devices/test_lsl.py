import os
from contextlib import ExitStack, closing

import numpy as np
import pytest

from acquire.events import Chunk, Marker
from acquire.hub import Hub
from drivers.lsl import library
from drivers.lsl.source import LslSource
from tests.outlets import Sender, outlet
from tests.support import cli, lines, refusal, running, sine, until
from tremorscope import Settings, TremorscopeError, monitor


def test_a_known_lag_between_two_real_outlets_is_read_within_2_ms(lsl):
    rng, start = np.random.default_rng(0), lsl.local_clock()
    with (
        Sender(
            lsl,
            "muscle",
            2048,
            ["emg"],
            start=start,
            signal=lambda t: (1 + 0.8 * sine(t)) * rng.standard_normal(len(t)),
        ),
        Sender(
            lsl,
            "hand",
            100,
            ["acc"],
            start=start,
            true_hz=100.3,
            signal=lambda t: sine(t, lag_s=0.025) + rng.normal(0, 0.1, len(t)),
            stamp=lambda t: t + rng.normal(0, 0.002, len(t)),
        ),
    ):
        *_, result = monitor("lsl", duration_s=10)
    pair = result.pair("emg", "acc")
    assert pair.phase_rad / (2 * np.pi * pair.frequency_hz) == pytest.approx(0.025, abs=0.002)
    assert result.streams["hand"].lost == 0
    assert result.streams["hand"].rate_hz == pytest.approx(100.3, abs=0.05)


def test_rows_4_and_7_every_local_outlet_of_every_format_is_read_with_its_metadata(lsl):
    forms = ["int8", "int16", "int32", "int64", "float32", "double64"]
    with ExitStack() as stack:
        for form in forms:
            stack.enter_context(
                Sender(
                    lsl, form, labels=[f"acc_{form}"], form=form, unit="mg", signal=lambda t: np.round(100 * sine(t))
                )
            )
        *_, result = monitor("lsl", duration_s=5)
    assert sorted(result.streams) == sorted(forms)
    assert [sensor.rms for sensor in result.sensors.values()] == pytest.approx([0.6934] * 6, rel=0.01)


def test_a_stream_that_appears_late_joins_and_its_pair_is_found(lsl):
    with ExitStack() as stack:
        stack.enter_context(Sender(lsl, "early"))
        results = stack.enter_context(
            closing(monitor("lsl", settings=Settings(pairs=[("acc", "gyro")]), duration_s=30))
        )
        assert 'No sensor is named "gyro"' in next(results).warnings[0]
        stack.enter_context(Sender(lsl, "late", labels=["gyro"]))
        result = next(result for result in results if result.pairs)
    assert list(result.streams) == ["early", "late"]
    assert not result.warnings


def test_row_2_a_backlog_is_drained_and_markers_of_any_bytes_arrive(lsl):
    signals = outlet(lsl, "bulk", 1000, ["a"])
    texts, codes = (
        outlet(lsl, "texts", 0, ["m"], "string", "Markers"),
        outlet(lsl, "codes", 0, ["m"], "int32", "Markers"),
    )
    seen = []
    hub = Hub([LslSource()], backlog_s=10, tap=seen.append)
    hub.start()
    try:
        assert all(each.wait_for_consumers(10) for each in (signals, texts, codes))
        signals.push_chunk(np.arange(100_000.0)[:, None])
        texts.push_sample([b"caf\xe9"])
        codes.push_sample([7])
        until(lambda: sum(len(e.stamps) for e in seen if isinstance(e, Chunk)) == 100_000)
        until(lambda: sum(isinstance(event, Marker) for event in seen) == 2)
    finally:
        hub.stop()
    assert sorted(event.text for event in seen if isinstance(event, Marker)) == ["7", "caf\ufffd"]
    np.testing.assert_array_equal(
        np.concatenate([e.data for e in seen if isinstance(e, Chunk)])[:, 0], np.arange(100_000)
    )


def test_a_replayed_file_is_served_as_live_streams(data):
    with running("replay", data / "rest-tremor" / "815_1.edf", "--lsl", "--headless", "--speed", 2, "--duration", 60):
        done = cli("monitor", "lsl:815_1", "--headless", "--duration", 6, "--jsonl", "-")
    assert lines(done.stdout)[-1]["sensors"]["acc"]["frequency_hz"] == pytest.approx(4.5, abs=0.3)


def test_no_stream_says_where_it_looked():
    assert "No LSL stream" in refusal(cli("monitor", "lsl", "--headless", "--wait", 1))


def test_no_liblsl_gets_one_clear_message(tmp_path):
    (tmp_path / "liblsl.so").write_text("not a library")
    assert "liblsl" in refusal(cli("monitor", "lsl", "--headless", env={"PYLSL_LIB": str(tmp_path / "liblsl.so")}))


def test_discovery_is_local_unless_asked_or_configured(monkeypatch, tmp_path):
    assert library.configuration(network=True).content.count("SessionID") == 1  # the user's own file wins
    monkeypatch.setenv("LSLAPICFG", str(tmp_path / "gone.cfg"))
    with pytest.raises(TremorscopeError, match="does not exist"):
        library.configuration(network=False)
    monkeypatch.delenv("LSLAPICFG")
    monkeypatch.setenv("USERPROFILE" if os.name == "nt" else "HOME", str(tmp_path))
    local, network = library.configuration(network=False), library.configuration(network=True)
    assert "ResolveScope = machine" in local.content
    assert "--network" in local.scope
    assert "ResolveScope = site" in network.content
