"""`report` and `compare`, from Python."""

import numpy as np
import pytest

import tremorscope
from benchmarks.validation import tasks
from tests.end_to_end.reports.pdf_text import text_of
from tremorscope import TremorscopeError
from tremorscope.config.edits import read_edits


def table(path, conditions, label="right_acc (m/s^2)", seed=0):
    """20 s for each condition, which is a name with an RMS and a frequency. NaN for the RMS loses all but 7 s."""
    rng = np.random.default_rng(seed)
    rows = [f"time,{label},marker"]
    for number, (name, (rms, frequency_hz)) in enumerate(conditions.items()):
        wave = tasks.tremor(rng, 20, frequency_hz, steady_share=0.8)
        wave = np.where(np.arange(2000) < 700, wave, np.nan) if np.isnan(rms) else rms * wave
        for index, value in enumerate(wave + rng.normal(0, 0.02, 2000)):
            rows.append(f"{20 * number + index / 100:.2f},{value},{'' if index else name}")
    path.write_text("\n".join(rows), "utf-8")
    return path


def test_each_condition_that_both_have_is_compared_and_the_others_are_named(tmp_path):
    a = table(tmp_path / "a.csv", {"rest": (1, 5), "posture": (1, 7), "sitting": (0, 5), "lying": (1, 5), "x": (1, 5)})
    b = table(
        tmp_path / "b.csv", {"Posture": (1, 6), "rest": (0.25, 5), "sitting": (0, 5), "lying": (np.nan, 5)}, seed=1
    )
    comparisons = tremorscope.compare(a, b)
    rest, posture, sitting, lying = (each.sensors["right_acc"] for each in comparisons)
    assert (rest.size_ratio, rest.size_changed, rest.frequency_changed) == (pytest.approx(0.25, rel=0.15), True, False)
    assert rest.size_ratio_ci[0] < 0.25 < rest.size_ratio_ci[1] < 1
    assert (posture.size_changed, posture.frequency_changed) == (False, True)
    assert posture.frequency_change_hz == pytest.approx(-1, abs=0.2)
    assert (sitting.size_changed, sitting.withheld) == (None, "there is no rhythm in either")
    assert (lying.size_changed, lying.withheld) == (None, "in B, 7 of 20 s usable")
    assert "Only in A, and so not compared: x." in comparisons[0].warnings


def test_two_conditions_of_one_recording_are_compared_and_a_tremor_that_goes_has_no_frequency(tmp_path):
    a = table(tmp_path / "a.csv", {"off": (1, 5), "on": (0, 5)})
    (comparison,) = tremorscope.compare(a, conditions=("off", "on"))
    change = comparison.to_dict()["sensors"]["right_acc"]
    assert (change["size_changed"], change["frequency_change_hz"], change["frequency_changed"]) == (True, None, None)
    assert change["size_ratio"] < 0.05
    with pytest.raises(TremorscopeError, match=r'no condition "of" that can be analysed\. It has: off, on'):
        tremorscope.compare(a, conditions=("of", "on"))


def test_without_a_condition_in_common_the_whole_is_compared_but_never_across_units_or_sensors(tmp_path):
    a = table(tmp_path / "a.csv", {"off": (1, 5)})
    (comparison,) = tremorscope.compare(a, table(tmp_path / "b.csv", {"on": (1, 5)}, "right_acc"))
    assert comparison.condition is None
    assert comparison.sensors["right_acc"].withheld == "the units differ: m/s^2 and none"
    with pytest.raises(TremorscopeError, match="has the same name in both"):
        tremorscope.compare(a, table(tmp_path / "c.csv", {"off": (1, 5)}, "left_acc"))


def test_what_is_typed_is_kept_with_the_edits_until_it_is_changed_or_removed(tmp_path):
    a = table(tmp_path / "a.csv", {"rest": (1, 5)})
    tremorscope.report(a, tmp_path / "1.pdf", pseudonym="P3", examiner="first", conclusion="Unchanged.")
    written = tremorscope.report(str(a), str(tmp_path / "2.pdf"), examiner="", medication="none")
    text = text_of(written, first_page_only=True)
    assert "Pseudonym: P3 Date: not stated Examiner: not stated Medication: none" in text
    assert read_edits(tmp_path / "a.csv.edits.toml").report.conclusion == "Unchanged."
    assert tremorscope.analyze(a).warnings == ()


@pytest.mark.parametrize(
    ("typed", "problem"), [({"pseudonym": "Jane Doe"}, "looks like a name"), ({"conclusion": "x" * 2001}, "conclusion")]
)
def test_a_text_that_will_not_do_is_refused_and_nothing_is_written(tmp_path, typed, problem):
    a = table(tmp_path / "a.csv", {"rest": (1, 5)})
    with pytest.raises(TremorscopeError, match=problem):
        tremorscope.report(a, tmp_path / "a.pdf", **typed)
    assert list(tmp_path.iterdir()) == [a]


def test_analyze_warns_of_a_condition_that_is_mostly_lost(tmp_path):
    _, lost = tremorscope.analyze_by_marker(table(tmp_path / "a.csv", {"rest": (1, 5), "posture": (np.nan, 5)}))
    assert any("only 7 of 20 s usable" in warning for warning in lost.warnings)


def test_a_report_on_visits_with_no_condition_in_common_compares_the_whole(tmp_path):
    files = [table(tmp_path / "a.csv", {"off": (1, 5)}), table(tmp_path / "b.csv", {"on": (0.1, 5)})]
    text = text_of(tremorscope.report(files, tmp_path / "a.pdf"), first_page_only=True)
    assert "no condition in common" in text
    assert "the tremor is smaller in visit 2 than in visit 1" in text
