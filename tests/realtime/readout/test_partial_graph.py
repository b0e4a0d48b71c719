import pytest

from realtime.readout.partial_graph import read_graph
from tests.realtime.inputs import TIMES, noise, window_of
from tests.support import sine


def test_a_chain_has_edges_between_its_neighbours_only():
    chain = {"a": noise(0), "b": noise(0) + 0.5 * noise(1), "c": noise(0) + 0.5 * noise(1) + 0.5 * noise(2)}
    graph = read_graph(window_of(chain, graph=["a", "b", "c"]))
    assert graph.sensors == ("a", "b", "c")
    assert [(pair.given, pair.significant) for pair in graph.ordinary] == [((), True)] * 3
    assert [pair.given for pair in graph.partial] == [("c",), ("b",), ("a",)]
    assert graph.edges == (("a", "b"), ("b", "c"))


def test_every_pair_is_read_at_the_one_tremor_of_the_set():
    columns = {"a": noise(0), "b": noise(1) + sine(TIMES, 9), "acc": noise(2) + sine(TIMES, 5)}
    graph = read_graph(window_of(columns, graph=list(columns)))
    assert [pair.frequency_hz for pair in graph.ordinary + graph.partial] == pytest.approx([5] * 6, abs=0.05)
