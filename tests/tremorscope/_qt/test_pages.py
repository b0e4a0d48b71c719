from types import SimpleNamespace

import pytest

from acquire.events import Adjust
from realtime.display.model.selection import Selection
from realtime.display.pages.graph import GraphPage


def show(monitor, monkeypatch, *, sensors=(), pairs=(), maps=()):
    """Have the view's frame show sensors and pairs, and hold maps of muscles, with these names."""
    frame = SimpleNamespace(
        sensors=[SimpleNamespace(sensor=SimpleNamespace(name=name)) for name in sensors],
        pairs=[SimpleNamespace(result=SimpleNamespace(a=a, b=b)) for a, b in pairs],
        result=SimpleNamespace(maps=[SimpleNamespace(emg=muscle) for muscle in maps]),
    )
    monkeypatch.setattr(type(monitor.view), "frame", frame)


def test_each_shown_pair_is_fitted_in_turn_and_then_the_traces_return(open_monitor, monkeypatch):
    monitor = open_monitor()
    show(monitor, monkeypatch, pairs=[("a", "b"), ("c", "d")])
    for pair in [("a", "b"), ("c", "d")]:
        monitor.trigger("fit")
        assert monitor.view.page.names == pair
        assert monitor.status.startswith("P fits the next pair")
    monitor.trigger("fit")
    assert (monitor.view.page, monitor.status) == (None, "")


def test_without_a_pair_there_is_nothing_to_fit(open_monitor, monkeypatch):
    monitor = open_monitor()
    show(monitor, monkeypatch)
    monitor.trigger("fit")
    assert monitor.warning.startswith("There is no pair to fit")


def test_the_map_goes_round_the_muscles(open_monitor, monkeypatch):
    monitor = open_monitor()
    show(monitor, monkeypatch, maps=["extensor", "extensor", "flexor"])
    for muscle in (None, "extensor", "flexor", "extensor"):
        monitor.trigger("map")
        assert monitor.view.page.muscle == muscle


@pytest.mark.parametrize(("shown", "graph"), [("ab", ""), ("abc", "abc"), ("abcdefghi", "abcdefgh")])
def test_the_graph_is_of_three_to_eight_shown_sensors(open_monitor, monkeypatch, shown, graph):
    monitor = open_monitor()
    show(monitor, monkeypatch, sensors=shown)
    monitor.trigger("graph")
    assert monitor.adjustments == [Adjust({"graph": list(graph)})]
    assert isinstance(monitor.view.page, GraphPage)


def test_a_named_graph_stays_until_sensors_are_ticked(open_monitor, monkeypatch):
    monitor = open_monitor(graph=["acc", "force", "gyro"])
    show(monitor, monkeypatch, sensors="abc")
    monitor.trigger("graph")
    assert monitor.adjustments == []
    monitor.view.selection = Selection(("a", "b", "c"), None)
    monitor.trigger("graph")
    assert monitor.adjustments == [Adjust({"graph": ["a", "b", "c"]})]
