from pathlib import Path

import pytest

import tremorscope
from acquire.recordings.spans import Span
from realtime.display.pages.sensors import SensorsPage
from tremorscope.config.options import ChosenSettings, Setup
from tremorscope.exam.phase import Phase
from tremorscope.viewer.baseline_page import BaselinePage


@pytest.fixture
def window(application, monkeypatch):
    """At the form of an examination of a simulated patient. The report is a stand-in, which is quick."""

    def write_report(exam):
        exam._report_path.write_text(exam.texts.conclusion)
        return []

    monkeypatch.setattr("tremorscope.exam.examination.Examination._write_report", write_report)
    application.main_window.run_setup(Setup(sources=("sim:essential",), settings=ChosenSettings({"hop_s": 2})))
    application.view = application.main_window.run.view
    application.tick_until(lambda: application.view.session.streams)
    application.trigger("examine")
    return application


def begin(window):
    window.find("begin_examination").click()
    window.tick_until(lambda: window.trigger("start_condition") or window.view.exam.guide.phase is not Phase.CHECK)
    return window.view.exam


@pytest.mark.parametrize(
    ("field", "text", "problem"),
    [
        ("pseudonym", "Jane Doe", "looks like a name"),
        ("folder", "", "Choose a folder"),
        ("folder", "/dev/null/a", "Cannot make"),
    ],
)
def test_a_bad_answer_is_named_in_the_form_and_nothing_begins(window, field, text, problem):
    window.find(field).setText(text)
    window.find("begin_examination").click()
    assert problem in window.find("form_problem").text()
    assert window.find("examination_form").isVisible()
    assert (window.view.exam, window.view.recording_control.recorder) == (None, None)


def test_the_answers_are_used_and_the_buttons_lead_through_the_conditions(window, tmp_path):
    window.find("protocol").setCurrentText("entrainment")
    window.find("affected_side").setCurrentText("left")
    window.find("pseudonym").setText("P7")
    window.find("folder").setText("~/ward 3")
    exam = begin(window)
    assert exam.recording_path.match(f"{tmp_path}/ward 3/exam-P7-entrainment-*.xdf")
    assert not window.find("record").isEnabled()
    window.trigger("skip_condition")
    assert (exam.guide.step.tapping_side, exam.guide.step.instruction[:44]) == (
        "right",
        "Keep the left hand out. Tap with the right h",
    )
    window.trigger("repeat_condition")
    assert exam.guide.step.name == "posture"
    assert (window.main_window.memory.protocol, window.main_window.memory.folder) == (
        "entrainment",
        tmp_path / "ward 3",
    )


def test_finishing_early_asks_then_the_report_opens_and_the_next_patient_gets_a_file_of_their_own(window):
    first = begin(window)
    window.trigger("write_report")
    assert not first.is_over
    window.find("agree").click()
    window.tick_until(lambda: window.opened and window.find("next_exam").isVisible())
    assert window.opened == [str(first.recording_path.with_suffix(".pdf"))]

    window.find("examination_form").setObjectName("answered")
    window.trigger("next_exam")
    window.find("examination_form").findChild(type(window.find("begin_examination")), "begin_examination").click()
    second = window.view.exam
    window.main_window.end_all()
    assert second.recording_path != first.recording_path
    assert Path(second.written_report).is_file()
    assert tremorscope.info(first.recording_path)["warnings"] == []


def test_the_signal_check_shows_every_sensor_and_then_gives_way(window):
    window.find("begin_examination").click()
    window.tick_until(lambda: isinstance(window.view.page, SensorsPage) and window.view.frame)
    window.tick_until(lambda: set(window.view.frame.result.sensors) <= written(window))
    window.trigger("start_condition")
    window.tick_until(lambda: window.view.page is None)


def written(window):
    shapes = [shape for sketch in window.view.sketches((1440, 900)) for shape in sketch.shapes]
    return {getattr(shape, "text", None) for shape in shapes}


def test_a_condition_is_added_by_its_name_once_there_is_a_baseline(window):
    exam = begin(window)
    window.trigger("add_condition")
    assert "Record a condition first" in window.warning
    exam.guide.schedule.present.attempt = Span(0.0, 30.0)
    window.trigger("skip_condition")
    window.trigger("add_condition")
    window.find("condition_name").setText("Posture")
    window.find("add_button").click()
    assert (
        "already" in window.find("condition_form").findChild(type(window.find("form_problem")), "form_problem").text()
    )
    window.find("condition_name").setText(" 2.5  mA")
    window.find("add_button").click()
    assert (exam.guide.step.name, exam.guide.step.baseline, exam.guide.step.posture) == ("2.5 mA", "rest", "rest")
    window.tick_until(lambda: isinstance(window.view.page, BaselinePage))


def test_a_typed_conclusion_goes_into_the_report_and_nothing_is_repeated_after_that(window):
    exam = begin(window)
    window.trigger("report_texts")
    window.find("conclusion").setPlainText("As before.")
    window.find("keep_texts").click()
    exam.finish()
    window.tick_until(lambda: exam.written_report)
    assert exam.written_report.read_text() == "As before."
    window.trigger("repeat_condition")
    assert "This examination is filed" in window.warning
