from realtime.engine import Engine
from realtime.readout.result import read_result
from realtime.settings import Settings
from tests.realtime.inputs import noise, window_of


def test_a_result_holds_every_part_of_its_window():
    window = window_of({"envelope": noise(0), "acc": noise(1), "C3": noise(2)}, graph=["envelope", "acc", "C3"])
    result = read_result(window, file="visit.xdf", simulated=True)
    assert (result.file, result.simulated, result.start_s, result.stop_s) == ("visit.xdf", True, 0, 20)
    assert list(result.sensors) == ["envelope", "acc", "C3"]
    assert [(pair.a, pair.b) for pair in result.pairs] == [("envelope", "acc"), ("envelope", "C3")]
    assert (list(result.streams), result.eeg.located, len(result.graph.partial)) == (["s"], 1, 3)


def test_the_given_sensors_of_the_settings_are_taken_out_of_every_pair():
    result = read_result(window_of({"envelope": noise(0), "acc": noise(1), "c": noise(2)}, given=["c"]))
    assert [pair.given for pair in result.pairs] == [("c",)]


def test_an_engine_without_streams_has_an_empty_result():
    result = read_result(Engine(Settings()).window())
    assert (result.sensors, result.pairs, result.streams, result.warnings) == ({}, (), {}, ())
    assert (result.eeg, result.maps, result.graph, result.simulated) == (None, (), None, False)
