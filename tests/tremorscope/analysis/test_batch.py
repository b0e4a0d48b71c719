from pathlib import Path

import pytest

from tests.tremorscope.made_up import hand_table, marked_table
from tremorscope.analysis.batch import Request, analyze_files
from tremorscope.config.options import ChosenSettings, Setup, Stretch


@pytest.fixture(autouse=True)
def in_a_new_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_a_bad_file_gets_its_error_and_the_next_its_stretch():
    groups = [[Path("missing.csv")], [hand_table(Path("a.csv"), 8)]]
    bad, good = analyze_files(groups, Request(Setup(), Stretch(1, 6)), jobs=1)
    assert bad.error.startswith("Error: missing.csv does not exist")
    assert not bad.results
    assert good.error is None
    assert [(result.file, result.start_s, result.stop_s) for result in good.results] == [("a.csv", 1, 6)]


def test_an_error_that_names_no_file_is_given_the_names():
    group = [hand_table(Path("a.csv"), 4), hand_table(Path("b.csv"), 4)]
    request = Request(Setup(settings=ChosenSettings({"alpha": 2})), Stretch())
    (outcome,) = analyze_files([group], request, jobs=4)
    assert outcome.error.startswith("Error in a.csv+b.csv: Alpha")


def test_by_marker_there_is_a_result_for_each_condition():
    (outcome,) = analyze_files([[marked_table(Path("a.csv"))]], Request(Setup(), Stretch(), by_marker=True), jobs=1)
    assert [result.condition for result in outcome.results] == ["rest", "posture"]


def test_each_condition_gets_its_fits():
    path = hand_table(Path("a.csv"))
    header, first, *rest = path.read_text().splitlines()
    path.write_text("\n".join([f"{header},marker", f"{first},rest", *(f"{row}," for row in rest)]))
    (outcome,) = analyze_files([[path]], Request(Setup(), Stretch(), by_marker=True, fit=True), jobs=1)
    assert outcome.results[0].pairs[0].fit is not None
