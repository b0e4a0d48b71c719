"""Whole reports on hand-built visits, read back from their PDF."""

from dataclasses import replace

import pytest

from acquire.events import Marker
from acquire.recordings.base import MARKERS
from acquire.recordings.conditions import ADDED, EXAM
from acquire.recordings.spans import Span
from realtime.results import StreamResult
from tests.end_to_end.reports.pdf_text import page_count, text_of
from tests.tremorscope.reporting.hand_built import QUIET, WITHHELD, condition, emg, limb, rhythm, visit
from tremorscope import TremorscopeError
from tremorscope.reporting.pdf import write_report


@pytest.fixture
def path(tmp_path):
    return tmp_path / "a.pdf"


def at_rest(sensor=QUIET, **recording):
    return visit(condition("rest", limb(sensor)), **recording)


def test_the_first_page_has_what_was_typed_as_text_the_findings_and_the_sizes(path):
    typed = {"examiner": "<b>Dr & Co</b>", "medication": "<img src='/etc/passwd'/>", "conclusion": "Жар\nnone"}
    about = {"pseudonym": "P17", "started": "2026-03-01T09:30:12"}
    tremor = rhythm(5, active_displacement_mm=2.0, largest_displacement_mm=3.5, time_share=0.4, above_normal=True)
    assert write_report([at_rest(tremor, typed=typed, about=about, simulated=True)], path) == []
    text = text_of(path, first_page_only=True)
    for part in (
        "Pseudonym: P17 Date: 2026-03-01 09:30 Examiner: <b>Dr & Co</b> Medication: <img src='/etc/passwd'/>",
        "Right: a rhythm stands out in rest.",
        "rest right 5.00 ± 0.10 Hz above 2.0 mm 3.5 mm 40%",
        "at the sensor",
        "conclusion Жар none",
        "SIMULATED DATA",
        "not a diagnosis",
    ):
        assert part in text


def test_a_character_without_a_font_is_spelt_out_and_warned_of(path):
    (warning,) = write_report([visit(condition("rest \U00013000", limb()))], path)
    assert "rest [U+13000]" in text_of(path, first_page_only=True)
    assert warning in text_of(path)


def test_what_could_not_be_used_stands_on_the_first_page_and_the_losses_are_stated(path):
    died = {"streams": {"imu": StreamResult(state="ended", samples=690, lost=10, rate_hz=100.0)}}
    conditions = (
        condition("rest", limb(QUIET, muscle=replace(emg(), withheld="the signal is flat"))),
        replace(condition("posture", limb(WITHHELD), result=died), usable={"right_acc": [Span(0, 7)]}),
    )
    write_report([visit(*conditions, excluded=[Span(1, 3.5)])], path)
    first_page = text_of(path, first_page_only=True)
    for part in ("posture: 7 of 30 s usable", "right_extensor cannot be judged in rest", "2.5 s were excluded"):
        assert part in first_page
    assert "imu: 10 and all of 23 s" in text_of(path)


def test_every_sensor_is_in_its_conditions_table_or_is_named(path):
    sensors = {"right_acc": QUIET} | {f"grid{number}": emg() for number in range(30)}
    analysed = condition("rest", limb(), result={"sensors": sensors})
    write_report([visit(replace(analysed, usable={name: [Span(0, 30)] for name in sensors}))], path)
    text = text_of(path)
    assert "Left out of the table: grid11" in text
    assert all(name in text for name in sensors)


def test_notes_are_listed_but_not_the_markers_of_the_examination_itself(path):
    markers = [Marker(MARKERS, 65.0, "coughs"), Marker(EXAM, 1.0, "discard rest"), Marker(ADDED, 1.0, "{discard}")]
    write_report([at_rest(markers=markers)], path)
    assert "1:05 coughs" in text_of(path)
    assert "discard" not in text_of(path)


def test_sixty_conditions_and_the_longest_texts_still_leave_one_first_page(path):
    conditions = [condition(f"{number} {'x' * 70}", limb(rhythm(5)), baseline="a") for number in range(60)]
    write_report([visit(*conditions, typed={"conclusion": "word " * 399 + "last", "medication": "m" * 500})], path)
    assert "last Signed" in text_of(path, first_page_only=True)
    assert "Conditions without a page of their own" in text_of(path)


def test_two_visits_of_many_conditions_take_three_pages_with_the_changes_first(path):
    def many(rms, pseudonym):
        limbs = [limb(rhythm(5, rms=rms), side) for side in ("left", "right")]
        return visit(*(condition(f"task {number}", *limbs) for number in range(20)), about={"pseudonym": pseudonym})

    write_report([many(1.0, "P1"), many(0.25, "P2")], path)
    first_page = text_of(path, first_page_only=True)
    assert page_count(path) <= 3
    for part in (
        "Left, task 0: the tremor is smaller in visit 2 than in visit 1. Size × 0.25 (0.17 to 0.38)",
        "yardstick",
    ):
        assert part in first_page
    assert "The pseudonyms differ" in first_page


def test_a_report_is_a_pdf_and_overwrites_nothing(path):
    with pytest.raises(TremorscopeError, match=r"must end in \.pdf"):
        write_report([at_rest()], path.with_suffix(".txt"))
    path.write_text("kept")
    with pytest.raises(TremorscopeError, match="not overwritten"):
        write_report([at_rest()], path)
    assert path.read_text() == "kept"
