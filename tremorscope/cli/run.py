"""Runs a session for the command line: in a window or headless, with the outputs that were asked for."""

import os
import sys
from collections.abc import Callable, Sequence
from contextlib import ExitStack, closing
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from acquire.errors import TremorscopeError
from acquire.safe_files import check_free
from acquire.source import Source
from realtime.settings import Settings
from tremorscope.cli.terminal import Readouts, Sink, jsonl_sink, on_interrupt, say, take_notes
from tremorscope.live.feedback.dispatcher import Feedback
from tremorscope.live.runner import Runner
from tremorscope.live.session import Session

if TYPE_CHECKING:
    from tremorscope.exam.examination import Examination

Work = Callable[[], None]
Show = Callable[[Work], None]
"""Runs the session's loop, with whatever shows it."""

WITHOUT_SCREEN = ("headless", "jsonl", "screenshot", "record", "publish")
"""Options that give a run a purpose even where no window can open."""


def has_screen() -> bool:
    if os.environ.get("QT_QPA_PLATFORM") in ("offscreen", "minimal"):
        return False
    return not sys.platform.startswith("linux") or any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY")))


def _in_window(given: dict[str, Any]) -> bool:
    return not given["headless"] and has_screen()


def stays_open(given: dict[str, Any]) -> bool:
    """Whether there is a window that stays until the user closes it."""
    return _in_window(given) and not (given["duration_s"] or given["screenshot"])


def run_live(
    sources: Sequence[Source],
    settings: Settings,
    given: dict[str, Any],
    *,
    file: str | None = None,
    exam: "Examination | None" = None,
) -> None:
    """`given` holds the live options of the command line."""
    if not (has_screen() or any(given.get(name) for name in (*WITHOUT_SCREEN, "duration_s", "lsl"))):
        raise TremorscopeError(
            "There is no screen to open the monitor on. Pass --headless, and --screenshot FILE.png for a picture."
        )
    session, in_window = Session(sources, settings, duration_s=given["duration_s"], file=file), _in_window(given)
    for path in (given["screenshot"], given["jsonl"]):
        if path and str(path) != "-":
            check_free(path)
    feedback = Feedback(publish=given["publish"], track=given["track"], thresholds=dict(given["thresholds"]))
    with ExitStack() as stack:
        stack.enter_context(on_interrupt(session.stop))
        runner = stack.enter_context(
            closing(Runner(session, feedback, serves=given.get("lsl", False), network=given["network"], announce=say))
        )
        if exam:
            exam.begin(runner, in_window=in_window)
            stack.callback(exam.close)
        elif given["record"]:
            runner.recording_control.start(given["record"])
        show = _window(runner, given, exam) if in_window else _headless(runner, given, exam)
        sinks: list[Sink] = [Readouts(readouts=not in_window and not given["jsonl"])]
        if given["jsonl"]:
            sinks.append(jsonl_sink(given["jsonl"], stack))
        if session.simulated and not in_window:
            say("These data are simulated.")
        show(partial(_work, runner, sinks))


def _work(runner: Runner, sinks: list[Sink]) -> None:
    with closing(runner.results()) as results:
        for result in results:
            for sink in sinks:
                sink(result)


def _window(runner: Runner, given: dict[str, Any], exam: "Examination | None") -> Show:
    from tremorscope._qt.application import open_window
    from tremorscope.viewer.monitor_view import MonitorView

    def save_setup(path: Path) -> None:
        from tremorscope.config.setup_file import write_setup

        write_setup(
            path,
            runner.session.settings,
            {key: given.get(key) for key in ("sources", "rate_hz", "time_unit")},
            runner.session.roles(),
        )

    view = MonitorView(runner, every_hop=True, first_page=given["view"], exam=exam)
    return open_window(view, save_setup, given, stays_open=stays_open(given))


def _headless(runner: Runner, given: dict[str, Any], exam: "Examination | None") -> Show:
    if runner.recording_control.recorder:
        take_notes(runner.recording_control.mark)
    if not given["screenshot"]:
        return lambda work: work()
    from realtime.display._vispy.canvas import Offscreen
    from realtime.display.screen import PICTURE_PX
    from tremorscope.viewer.monitor_view import MonitorView, Renderer

    try:
        render: Renderer = Offscreen().render
    except TremorscopeError:
        if not given.get("any_renderer"):
            raise
        from realtime.display import _matplotlib as paper

        render = paper.render
        say("OpenGL could not be started, so the picture is drawn without it. `tremorscope doctor` says why.")
    view = MonitorView(runner, every_hop=False, first_page=given["view"], exam=exam)

    def show(work: Work) -> None:
        work()
        view.save_picture(given["screenshot"], render, PICTURE_PX)
        say(f"Saved the last frame to {given['screenshot']}.")

    return show
