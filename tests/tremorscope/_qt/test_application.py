import threading
from pathlib import Path

import pytest

from acquire.errors import TremorscopeError
from tremorscope._qt.application import Monitor
from tremorscope.config.options import Setup
from tremorscope.viewer.run import Run

IS_RUNNING = Run.is_running
"""The fixture's run only seems to be running, and these tests start a real one."""


@pytest.fixture
def view(open_monitor, monkeypatch):
    view = open_monitor(files=[Path("a.csv")]).view
    monkeypatch.setattr(Run, "is_running", IS_RUNNING)
    return view


def test_the_loop_runs_on_another_thread_and_then_the_last_frame_is_saved(view):
    threads = []
    monitor = Monitor(view, Setup(), (), screenshot=Path("a.png"), stays_open=False)
    monitor.run(lambda: threads.append(threading.current_thread().name))
    assert threads == ["analysis"]
    assert Path("a.png").is_file()


def test_what_the_loop_raises_reaches_the_caller_and_leaves_no_picture(view):
    def fail():
        raise TremorscopeError("The device is gone.")

    with pytest.raises(TremorscopeError, match="The device is gone"):
        Monitor(view, Setup(), (), screenshot=Path("a.png"), stays_open=False).run(fail)
    assert not Path("a.png").exists()


@pytest.mark.parametrize("stays_open", [True, False])
def test_a_replay_waits_at_its_end_only_if_the_main_window_stays_open(view, stays_open):
    Monitor(view, Setup(), (), screenshot=None, stays_open=stays_open)
    assert view.player.lingers is stays_open
