import sys
import threading

from acquire.events import Notice
from tremorscope.live.callbacks import Callback


def test_closing_delivers_what_waits_in_order_and_on_another_thread():
    calls, warnings = [], []
    callback = Callback(lambda value: calls.append((value, threading.get_ident())), warnings.append)
    for value in range(50):
        callback(value)
    callback.close()
    assert [value for value, _ in calls] == list(range(50))
    assert threading.get_ident() not in {thread for _, thread in calls}
    assert not warnings


def test_a_slow_function_loses_its_oldest_calls_beyond_a_thousand():
    calls = []
    busy, release = threading.Event(), threading.Event()

    def slow(value):
        calls.append(value)
        busy.set()
        release.wait(20)

    callback = Callback(slow, print)
    callback("first")
    assert busy.wait(20)
    for value in range(1200):
        callback(value)
    release.set()
    callback.close()
    assert calls == ["first", *range(200, 1200)]


def test_a_function_that_keeps_failing_is_reported_once_and_still_called(caplog):
    calls, warnings = [], []

    def leave(value):
        calls.append(value)
        sys.exit(3)

    callback = Callback(leave, warnings.append)
    callback(1)
    callback(2)
    callback.close()
    assert calls == [1, 2]
    assert warnings == [Notice("The callback leave failed (SystemExit(3)); monitoring goes on.", is_alarm=True)]
    assert "sys.exit(3)" in caplog.text
