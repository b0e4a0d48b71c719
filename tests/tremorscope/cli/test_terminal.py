import io
import os
import queue
import signal
import sys
import threading
from types import SimpleNamespace

import pytest

from realtime.results import Result
from tremorscope.cli.terminal import NewWarnings, Readouts, on_interrupt, progress_bar, say, take_notes


def result_at(stop_s, *warnings):
    return Result(start_s=0, stop_s=stop_s, sensors={}, pairs=(), streams={}, warnings=warnings)


def test_a_terminal_that_is_gone_does_not_stop_the_program(monkeypatch):
    class Gone(io.StringIO):
        def flush(self):
            raise OSError

    monkeypatch.setattr(sys, "stderr", Gone())
    say("Recorded.")


def test_a_warning_is_said_each_time_that_it_appears(capsys):
    warn = NewWarnings()
    for warnings in (["a"], ["a", "b"], ["b"], ["a", "b"]):
        warn(result_at(2, *warnings))
    assert capsys.readouterr() == ("", "Warning: a\nWarning: b\nWarning: a\n")


def test_readouts_come_once_a_second(capsys):
    print_readouts = Readouts()
    for stop_s in (0.5, 0.75, 1, 1.75, 2):
        print_readouts(result_at(stop_s))
    assert capsys.readouterr().out.split() == ["0:00", "0:01", "0:02"]


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_the_first_signal_stops_in_good_order_and_then_ctrl_c_interrupts(number):
    stops = []
    handler_before = signal.getsignal(number)
    with on_interrupt(lambda: stops.append(number)):
        assert signal.getsignal(number) is not handler_before
        signal.raise_signal(number)
        with pytest.raises(KeyboardInterrupt):
            signal.raise_signal(signal.SIGINT)
    assert stops == [number]
    assert signal.getsignal(number) is handler_before


@pytest.mark.parametrize(("number", "stays_ignored"), [(signal.SIGTERM, True), (signal.SIGINT, False)])
def test_an_ignored_signal_stays_ignored_except_for_ctrl_c(number, stays_ignored):
    handler_before = signal.signal(number, signal.SIG_IGN)
    try:
        with on_interrupt(lambda: None):
            assert (signal.getsignal(number) == signal.SIG_IGN) is stays_ignored
    finally:
        signal.signal(number, handler_before)


def test_typed_lines_become_markers(monkeypatch):
    reading_end, writing_end = os.pipe()
    console = SimpleNamespace(raw=SimpleNamespace(read=lambda count: os.read(reading_end, count)))
    stdin = SimpleNamespace(isatty=lambda: True, fileno=lambda: reading_end, encoding="utf8", buffer=console)
    monkeypatch.setattr(sys, "stdin", stdin)
    marks = queue.Queue()
    take_notes(marks.put)
    (reader,) = [thread for thread in threading.enumerate() if thread.name == "notes"]
    with os.fdopen(writing_end, "wb", buffering=0) as keyboard:
        keyboard.write(" arm höher \n".encode())
        assert marks.get(timeout=20) == "arm höher"
        keyboard.write(b"\n")
        assert marks.get(timeout=20) == "mark"
    reader.join(20)
    os.close(reading_end)


def test_input_that_is_no_terminal_is_left_alone(monkeypatch, capsys):
    monkeypatch.setattr(sys, "stdin", io.StringIO("text\n"))
    take_notes(pytest.fail)
    assert capsys.readouterr().err == ""


@pytest.mark.parametrize(("is_terminal", "shown"), [(True, True), (True, False), (False, True)])
def test_progress_is_shown_only_on_a_terminal_and_if_wanted(monkeypatch, is_terminal, shown):
    stderr = io.StringIO()
    stderr.isatty = lambda: is_terminal
    monkeypatch.setattr(sys, "stderr", stderr)
    monkeypatch.setenv("TERM", "xterm")
    with progress_bar("Analysing", shown=shown) as progress:
        progress(0.5)
    assert ("50%" in stderr.getvalue()) is (is_terminal and shown)
