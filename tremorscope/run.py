"""Runs a session for the command line: in a window or headless, with the outputs that were asked for."""

import os
import sys
from collections.abc import Callable, Sequence
from contextlib import ExitStack, closing
from pathlib import Path
from typing import Any

from acquire.errors import TremorscopeError
from acquire.files import check_free
from acquire.source import Source
from realtime.settings import Settings
from tremorscope.session import Session
from tremorscope.taping import Tape
from tremorscope.terminal import Readouts, Sink, jsonl_sink, on_interrupt, say, take_notes


def has_screen() -> bool:
    if os.environ.get("QT_QPA_PLATFORM") in ("offscreen", "minimal"):
        return False
    return not sys.platform.startswith("linux") or any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY")))


def _in_window(given: dict[str, Any]) -> bool:
    return not given["headless"] and has_screen()


def stays_open(given: dict[str, Any]) -> bool:
    """Whether there is a window that stays until the user closes it."""
    return _in_window(given) and not (given["duration_s"] or given["screenshot"])


def run_live(sources: Sequence[Source], settings: Settings, given: dict[str, Any], *, file: str | None = None) -> None:
    """`given` holds the live options of the command line."""
    if not (has_screen() or any(given[name] for name in ("headless", "jsonl", "screenshot", "record", "duration_s"))):
        raise TremorscopeError(
            "There is no screen to open the monitor on. Pass --headless, and --screenshot FILE.png for a picture."
        )
    session = Session(sources, settings, duration_s=given["duration_s"], file=file)
    for path in (given["screenshot"], given["jsonl"]):
        if path and str(path) != "-":
            check_free(path)
    with ExitStack() as stack:
        stack.enter_context(on_interrupt(session.stop))
        tape = Tape(session, say)
        stack.callback(tape.stop)
        if given["record"]:
            tape.start(given["record"])
        show = _window(session, tape, given) if _in_window(given) else _headless(session, tape, given)
        if given.get("lsl"):
            from drivers.lsl.outlets import Server

            server = Server(network=given["network"])
            session.taps.append(server)
            stack.callback(server.close)
        sinks: list[Sink] = [Readouts(readouts=not _in_window(given) and not given["jsonl"])]
        if given["jsonl"]:
            sinks.append(jsonl_sink(given["jsonl"], stack))
        if session.simulated and not _in_window(given):
            say("These data are simulated.")

        def work() -> None:
            with closing(session.results()) as results:
                for result in results:
                    for sink in sinks:
                        sink(result)

        show(work)


def _window(session: Session, tape: Tape, given: dict[str, Any]) -> Callable[[Callable[[], None]], None]:
    from tremorscope.monitor_view import MonitorView
    from tremorscope.window.application import open_window

    def save_setup(path: Path) -> None:
        from tremorscope.setup_file import write_setup

        write_setup(
            path,
            session.settings,
            {key: given.get(key) for key in ("sources", "rate_hz", "time_unit")},
            session.roles(),
        )

    return open_window(
        MonitorView(session, tape, every_hop=True, first_page=given["view"]),
        save_setup,
        screenshot=given["screenshot"],
        stays_open=stays_open(given),
    )


def _headless(session: Session, tape: Tape, given: dict[str, Any]) -> Callable[[Callable[[], None]], None]:
    if given["record"]:
        take_notes(tape.mark)
    if not given["screenshot"]:
        return lambda work: work()
    from realtime.display.canvas import Offscreen
    from realtime.display.screen import PICTURE_PX
    from tremorscope.monitor_view import MonitorView, Renderer

    try:
        render: Renderer = Offscreen().render
    except TremorscopeError:
        if not given.get("any_renderer"):
            raise
        from realtime.display import paper

        render = paper.render
        say("OpenGL could not be started, so the picture is drawn without it. `tremorscope doctor` has the remedy.")
    view = MonitorView(session, tape, every_hop=False, first_page=given["view"])

    def show(work: Callable[[], None]) -> None:
        work()
        view.save_picture(given["screenshot"], render, PICTURE_PX)
        say(f"Saved the last frame to {given['screenshot']}.")

    return show
