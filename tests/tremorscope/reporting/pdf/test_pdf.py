"""The pages of whole reports on hand-built visits."""

from dataclasses import replace

import numpy as np
import pytest

import tremorscope
from acquire.events import Marker
from acquire.recordings.base import MARKERS
from acquire.recordings.conditions import EXAM
from realtime.results import EegResult, StreamResult
from tests.tremorscope.reporting.hand_built import QUIET, condition, emg, limb, pair, rhythm, texts, visit
from tremorscope.reporting.page_style import new_page
from tremorscope.reporting.pdf import add_report, write_report
from tremorscope.reporting.pdf.document import Document

SEE_APPENDIX = "Some data were left out, or have faults: see the page on quality."


def pages_of(*visits, simulated=False):
    pages = []
    add_report(Document(pages.append, simulated=simulated), visits)
    return pages


def at_rest(sensor=QUIET, **recording):
    return visit(condition("rest", limb(sensor)), **recording)


def between(page, first, stop):
    """What is written after one text and before another."""
    written = texts(page)
    return written[written.index(first) + 1 : written.index(stop)]


def test_the_first_page_says_whose_recording_it_is_and_has_the_table_and_the_findings():
    about = {"pseudonym": "P017", "started": "2026-03-04T09:05:59+0100"}
    limbs = limb(side="left", muscle=emg()), limb(rhythm(5), muscle=emg(), muscle_with_lead=pair(0.9))
    summary, appendix = pages_of(visit(condition("rest", *limbs), about=about, simulated=True))
    assert texts(summary)[:2] == [
        "Tremor report",
        "Pseudonym P017 · recorded 2026-03-04 09:05 · file a.xdf · 1:30 long · simulated · "
        "sensors: left_acc; right_acc with right_extensor",
    ]
    assert between(summary, "rest", "5.00 ± 0.10 Hz") == ["left", "no rhythm", "right"]
    assert between(summary, "Findings", "Largest at 5.00 ± 0.10 Hz in rest.") == [
        "Left: no rhythm stands out.",
        "In rest, the spectrum has no peak beyond chance.",
        "Right: a rhythm stands out in rest.",
    ]
    assert SEE_APPENDIX not in texts(summary)
    assert between(appendix, "What was left out", "Data used") == ["Nothing."]
    assert "Markers and notes" not in texts(appendix)


@pytest.mark.parametrize(("simulated", "warning"), [(False, ""), (True, "SIMULATED DATA. ")])
def test_every_page_has_its_number_and_says_that_it_is_no_diagnosis(simulated, warning):
    footer = (
        f"{warning}tremorscope {tremorscope.__version__} is research software and no medical device: "
        "it describes findings, not a diagnosis."
    )
    assert [texts(page)[-2:] for page in pages_of(at_rest(), simulated=simulated)] == [[footer, "1"], [footer, "2"]]


def test_what_was_left_out_is_pointed_to_and_listed():
    examined = at_rest()
    examined.left_out.append("Not done: posture.")
    summary, appendix = pages_of(examined)
    assert SEE_APPENDIX in texts(summary)
    assert between(appendix, "What was left out", "Data used") == ["Not done: posture."]


def test_a_warning_is_listed_once_with_its_conditions():
    warned = {"warnings": ("A gap.",)}
    conditions = [condition("a", limb(), result=warned), condition("b", limb()), condition("c", limb(), result=warned)]
    summary, appendix = pages_of(visit(*conditions))
    assert SEE_APPENDIX in texts(summary)
    assert between(appendix, "What was left out", "Data used") == ["A gap. (a, c)"]


@pytest.mark.parametrize(("count", "note"), [(12, "Nothing."), (13, "Only the first 12 conditions have figures.")])
def test_the_first_twelve_conditions_have_figures(count, note):
    conditions = [condition(f"task {number}", limb()) for number in range(1, count + 1)]
    for drawable in conditions[11:]:
        drawable.limbs[0].traces["right_acc"] = np.zeros(10)
        drawable.limbs[0].spectra["right_acc"] = np.ones(60)
    _, figure, appendix = pages_of(visit(*conditions))
    assert texts(figure)[0] == "task 12 (0 to 30 s)"
    assert between(appendix, "What was left out", "Data used") == [note]


def test_the_appendix_has_the_streams_the_notes_in_order_and_the_settings():
    result = {
        "streams": {"imu": StreamResult(state="ended", samples=2990, lost=10, rate_hz=99.98765)},
        "eeg": EegResult(reference="average", located=4),
    }
    markers = [Marker(MARKERS, 175, "coughs"), Marker(EXAM, 101, "rest"), Marker(MARKERS, 105, "talks")]
    _, appendix = pages_of(visit(condition("rest", limb(), result=result), markers=markers, origin_s=100))
    assert between(appendix, "Measured rate (Hz)", "Markers and notes") == ["rest", "imu", "2990", "10", "99.988"]
    assert between(appendix, "Markers and notes", "Settings") == ["0:05", "talks", "1:15", "coughs"]
    written = " ".join(texts(appendix))
    assert "alpha 0.05" in written
    assert not any(text in written for text in ("window_s", "null", "[]"))
    assert "Each condition is one window. EEG: Average reference. Made by tremorscope" in written


def test_only_the_first_hundred_notes_are_listed():
    markers = [Marker(MARKERS, number, f"note {number}") for number in range(1, 102)]
    written = [text for page in pages_of(at_rest(markers=markers)) for text in texts(page)]
    assert {"Markers and notes (the first 100)", "note 100"} <= set(written)
    assert "note 101" not in written


def test_several_visits_are_first_compared_and_then_reported_in_turn():
    first = visit(condition("rest", limb(rhythm(6, rms=2), "left"), limb(rhythm(5, rms=3))))
    second = visit(condition("rest", limb(QUIET, "left"), limb(rhythm(4, rms=1, unit="g"))))
    pages = pages_of(first, second)
    appendix = "Quality, notes and settings"
    titles = ["Comparison of visits", "From visit to visit", "Visit 1", appendix, "Visit 2", appendix]
    assert [texts(page)[0] for page in pages] == titles

    table, trends, *_ = pages
    assert between(table, "Visit 2:", "Measurements") == ["File a.xdf · 1:30 long"]
    assert between(table, "rest, left", "rest, right") == ["1", "6.00 ± 0.10 Hz", "2.0 m/s²", "0", "2", "no rhythm"]
    frequency, rms = trends.axes
    assert [(curve.get_label(), curve.get_linestyle()) for curve in frequency.lines] == [
        ("rest, left", "-"),
        ("rest, right", "--"),
    ]
    np.testing.assert_array_equal([curve.get_ydata() for curve in frequency.lines], [[6, np.nan], [5, 4]])
    np.testing.assert_array_equal([curve.get_ydata() for curve in rms.lines], [[2, np.nan], [3, 1]])
    assert rms.get_ylabel() == "RMS (g or m/s²)"


@pytest.mark.parametrize(("second", "warns"), [({"pseudonym": "P2"}, True), ({"pseudonym": "P1"}, False), ({}, False)])
def test_a_comparison_warns_of_different_pseudonyms(second, warns):
    table, *_ = pages_of(at_rest(about={"pseudonym": "P1"}), at_rest(about=second))
    assert ("The pseudonyms differ." in texts(table)) is warns


def test_motor_units_and_force_have_their_pages_before_the_appendix(monkeypatch):
    for name in ("motor_units_figure", "force_figure"):
        monkeypatch.setattr(f"tremorscope.reporting.pdf.visit.{name}", lambda data, title: new_page(f"{title}: {data}"))
    _, motor_units, force, _ = pages_of(replace(at_rest(), drive="the drive", force="the study"))
    assert texts(motor_units)[0] == "Motor units: the drive"
    assert texts(force)[0] == "Force tremor against target force: the study"


@pytest.mark.parametrize(("name", "message"), [("a.PDF", "not overwritten"), ("a.txt", r"must end in \.pdf")])
def test_a_report_is_written_to_a_new_pdf_only(tmp_path, name, message):
    (tmp_path / "a.PDF").write_text("an earlier report")
    with pytest.raises(tremorscope.TremorscopeError, match=message):
        write_report([at_rest()], tmp_path / name)


def test_one_simulated_visit_marks_the_whole_report(tmp_path, monkeypatch):
    pages = []
    monkeypatch.setattr("matplotlib.backends.backend_pdf.PdfPages.savefig", lambda _, page: pages.append(page))
    write_report([at_rest(), at_rest(simulated=True)], tmp_path / "a.pdf")
    assert [texts(page)[-2].startswith("SIMULATED DATA.") for page in pages] == [True] * 6
