import inspect
import sys

import pytest

import tremorscope
from tests.tremorscope.made_up import hand_signals, hand_table, marked_table
from tremorscope import Settings, TremorscopeError

FUNCTIONS = ("analyze", "analyze_by_marker", "info", "monitor", "replay", "to_dataframe", "to_raw")


@pytest.fixture
def untimed(tmp_path):
    return hand_table(tmp_path / "a.csv", 6, timed=False)


def test_a_file_and_its_arrays_give_the_same_result(untimed):
    options = {"rate_hz": 100, "start_s": 1, "stop_s": 5, "settings": Settings(hop_s=0.5)}
    of_file = tremorscope.analyze(untimed, **options)
    of_arrays = tremorscope.analyze(hand_signals(6), **options)
    assert (of_file.file, of_arrays.file) == (str(untimed), None)
    assert (of_file.start_s, of_file.stop_s, of_file.pairs[0].segments) == (1, 5, 5)
    assert of_file.sensors["acc"].rms == pytest.approx(of_arrays.sensors["acc"].rms)


def test_what_is_neither_a_file_nor_arrays_is_refused():
    with pytest.raises(TremorscopeError, match="Pass a file name, or arrays by label"):
        tremorscope.analyze([1.0, 2.0])


def test_a_file_has_one_rate(untimed):
    with pytest.raises(TremorscopeError, match="one rate_hz"):
        tremorscope.analyze(untimed, rate_hz={"acc_g": 100})


def test_conditions_become_rows_of_a_table(tmp_path):
    results = tremorscope.analyze_by_marker(marked_table(tmp_path / "a.csv"))
    assert list(tremorscope.to_dataframe(results)["condition"]) == ["rest", "posture"]
    assert list(tremorscope.to_dataframe(results[1])["condition"]) == ["posture"]


def test_without_pandas_a_table_is_refused_with_the_remedy(monkeypatch):
    monkeypatch.setitem(sys.modules, "pandas", None)
    with pytest.raises(TremorscopeError, match="pip install"):
        tremorscope.to_dataframe([])


def test_info_applies_the_channel_rules(untimed):
    (stream,) = tremorscope.info(untimed, rate_hz=50, settings=Settings(channels=["acc=ignore"]))["streams"]
    assert (stream["rate_hz"], [channel["name"] for channel in stream["channels"]]) == (50, ["force"])


def test_replay_gives_a_result_each_hop(untimed):
    results = list(tremorscope.replay(untimed, rate_hz=100, settings=Settings(hop_s=1)))
    assert [result.stop_s for result in results] == [2, 3, 4, 5, 6]
    assert results[0].file == str(untimed)


def test_replay_refuses_a_short_file_before_the_first_result(untimed):
    with pytest.raises(TremorscopeError, match="too short"):
        tremorscope.replay(untimed, rate_hz=200)


def test_monitor_records_nothing_until_it_is_asked_for_a_result(tmp_path):
    tremorscope.monitor("sim:noise", record=tmp_path / "a.xdf").close()
    assert not (tmp_path / "a.xdf").exists()


def test_monitor_refuses_a_misspelt_source_at_once():
    with pytest.raises(TremorscopeError, match="is no source"):
        tremorscope.monitor("sin:noise")


@pytest.mark.parametrize("name", FUNCTIONS)
def test_the_docstring_explains_every_parameter_and_the_outcomes(name):
    function = getattr(tremorscope, name)
    entries = [line.partition(" : ")[0] for line in function.__doc__.splitlines()]
    explained = {word.strip(" *") for entry in entries for word in entry.split(",")}
    assert {*inspect.signature(function).parameters, "Returns", "Raises"} <= explained


def test_the_package_offers_the_public_names_and_no_others():
    assert dir(tremorscope) == sorted(tremorscope.__all__)
    for name in ("open_file", "annotations", "_private"):
        assert not hasattr(tremorscope, name)
