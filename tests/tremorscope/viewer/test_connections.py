import threading
from contextlib import closing
from dataclasses import replace

import numpy as np
import pytest

import tremorscope
from acquire.errors import TremorscopeError
from acquire.events import Chunk, Opened
from acquire.source import Source, host_clock
from tests.support import samples_of, sine, stream, until
from tremorscope.analysis.opening import open_recording
from tremorscope.config.memory import Memory
from tremorscope.config.options import ChosenSettings, Setup
from tremorscope.config.setup_file import read_setup
from tremorscope.viewer.connections import Connections
from tremorscope.viewer.run import run_of_setup


class Device(Source):
    """A live source of a tremor on each channel, which counts what it has sent."""

    def __init__(self, name, *labels):
        self.label = name
        self.spec = f"lsl:{name}"
        self.stream = stream(name, 100, *labels)
        self.sent = 0
        self.is_silent = False

    def events(self, stop):
        yield Opened(self.stream)
        began_s = host_clock()
        while not stop.wait(0.03):
            numbers = np.arange(self.sent, int((host_clock() - began_s) * 100))
            self.sent += len(numbers)
            if len(numbers) and not self.is_silent:
                data = np.tile(sine(numbers / 100)[:, None], len(self.stream.channels))
                yield Chunk(self.stream, began_s + numbers / 100, data)


@pytest.fixture
def connections(tmp_path, monkeypatch):
    monkeypatch.setenv("TREMORSCOPE_HOME", str(tmp_path))
    settings = ChosenSettings({"segment_s": 0.5, "band_hz": (2, 20)})
    with closing(run_of_setup(Setup(settings=settings), network=False)) as run:
        run.start()
        made = Connections(run, network=False, remember=Memory().keep_setup)
        made.watch(True)
        yield made
        assert run.is_running
    assert run.failure is None


def has_sensors(connections, *names):
    return until(lambda: (frame := connections.view.frame) and set(frame.result.sensors) == set(names) and frame)


def test_sources_come_and_go_and_roles_change_while_every_sample_is_recorded(connections, tmp_path):
    session = connections.view.session
    first, second = Device("one", "A1", "right_acc (g)"), Device("two", "B1")
    session.add_source(first)
    has_sensors(connections, "A1", "right_acc")
    connections.view.recording_control.start(tmp_path / "a.xdf")
    session.add_source(second)
    has_sensors(connections, "A1", "right_acc", "B1")
    assert until(lambda: connections.quality_of(connections.channels()[2])) == "ok"

    a1, acc, b1 = connections.channels()
    connections.correct([(a1, replace(a1.channel, kind="force"))])
    connections.correct([(a1, replace(a1.channel, kind="gyro", unit="deg/s", name="wrist"))])
    connections.correct([(acc, replace(acc.channel, side=None, unit=None))])
    connections.correct([(b1, replace(b1.channel, kind="force", side="left"))])
    connections.remove(second)
    assert "No channel matches" not in " ".join(has_sensors(connections, "wrist", "right_acc").result.warnings)
    connections.follow()
    connections.view.recording_control.stop()

    recording, _ = open_recording([tmp_path / "a.xdf"], Setup())
    one, two = samples_of(recording).values()
    assert len(two.times_s) == second.sent
    assert np.diff(one.times_s) == pytest.approx(0.01, abs=1e-6)
    roles = [
        tuple(each.values()) for own in tremorscope.info(tmp_path / "a.xdf")["streams"] for each in own["channels"]
    ]
    assert roles == [("wrist", "gyro", "deg/s", None), ("right_acc", "acc", None, None), ("B1", "force", None, "left")]
    remembered = read_setup(Memory().last_setup)
    assert remembered.sources == ("lsl:one",)
    assert remembered.settings.channel_rules == ("one/A1=gyro:deg/s:none:wrist", "one/right_acc (g)=acc:none:none")


def test_a_port_is_taken_once_but_may_be_tried_again_after_a_failure(connections):
    connections.view.session.add_source(Device("one", "A1"))
    with pytest.raises(TremorscopeError, match="connected already"):
        connections.add("lsl:one")
    for device in ("cyton", "bitalino"):
        connections.add(f"{device}:/no/such/port")
        until(lambda: connections.sources()[-1].has_failed)
    assert [row.source.label for row in connections.sources()] == ["one", "bitalino:/no/such/port"]
    has_sensors(connections, "A1")


def test_after_the_last_source_has_gone_another_can_come(connections):
    first = Device("one", "A1")
    connections.view.session.add_source(first)
    has_sensors(connections, "A1")
    connections.remove(first)
    assert connections.view.frame is None
    connections.view.session.add_source(Device("one", "B1"))
    has_sensors(connections, "B1")


def test_a_device_that_is_connected_again_goes_on_in_its_stream_with_its_roles(connections, tmp_path):
    first, again = Device("one", "A1"), Device("one", "A1")
    connections.view.recording_control.start(tmp_path / "a.xdf")
    connections.view.session.add_source(first)
    has_sensors(connections, "A1")
    (row,) = connections.channels()
    connections.correct([(row, replace(row.channel, name="grip", kind="force"))])
    has_sensors(connections, "grip")
    connections.remove(first)
    until(lambda: not connections.channels() and "one" not in [thread.name for thread in threading.enumerate()])
    connections.view.session.add_source(again)
    until(lambda: again.sent > 150)
    assert has_sensors(connections, "grip").result.streams["one"].state == "live"
    connections.remove(again)
    until(lambda: not connections.channels())
    connections.view.recording_control.stop()
    (recorded,) = tremorscope.info(tmp_path / "a.xdf")["streams"]
    assert (recorded["samples"], recorded["channels"][0]["name"]) == (first.sent + again.sent, "grip")


def test_a_device_that_falls_silent_is_not_shown_as_well(connections):
    device = Device("one", "A1")
    connections.view.session.add_source(device)
    has_sensors(connections, "A1")
    device.is_silent = True
    until(lambda: connections.quality_of(connections.channels()[0]) == "stalled")
    (row,) = connections.sources()
    assert row.has_failed
    assert row.status.startswith("No samples come from one.")
