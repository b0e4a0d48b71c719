from unittest.mock import Mock, call

import pytest


@pytest.fixture
def exam():
    exam = Mock(is_over=False)
    exam.guide.banner.return_value = None
    return exam


@pytest.mark.parametrize(
    ("name", "keys", "expected"),
    [
        ("start_condition", ["Space"], call.guide.start()),
        ("repeat_condition", ["Backspace"], call.guide.repeat()),
        ("skip_condition", ["X"], call.guide.skip()),
        ("write_report", ["Return", "Enter"], call.request_report()),
    ],
)
def test_a_key_leads_the_examination_until_it_is_over(open_monitor, exam, name, keys, expected):
    monitor = open_monitor(exam=exam)
    assert [key.toString() for key in monitor.find(name).shortcuts()] == keys
    exam.reset_mock()
    monitor.trigger(name)
    exam.is_over = True
    monitor.trigger(name)
    assert exam.mock_calls == [expected]


def test_the_guide_advances_at_each_tick_and_the_recording_cannot_be_stopped(open_monitor, exam):
    monitor = open_monitor(exam=exam)
    monitor.tick()
    exam.guide.advance.assert_called_once()
    assert not monitor.find("record").isEnabled()
