"""Runs a session for the command line: in a window or headless, with the outputs that were asked for."""

import os
import signal
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path
from threading import Event as Flag
from typing import Any

import click

from acquire.errors import TremorscopeError
from acquire.files import check_free, create
from acquire.player import Player
from acquire.recording import Recording
from acquire.source import Source
from realtime.results import Result
from realtime.settings import Settings
from tremorscope.session import Session

Sink = Callable[[Result], None]


def say(text: str) -> None:
    click.echo(text, err=True)


def has_screen() -> bool:
    if os.environ.get("QT_QPA_PLATFORM") in ("offscreen", "minimal"):
        return False
    return not sys.platform.startswith("linux") or any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY")))


def _in_window(given: dict[str, Any]) -> bool:
    return not given["headless"] and has_screen()


def stays_open(given: dict[str, Any]) -> bool:
    """Whether there is a window that stays until the user closes it."""
    return _in_window(given) and not (given["duration_s"] or given["screenshot"])


@contextmanager
def on_interrupt(stop: Callable[[], None]) -> Iterator[None]:
    """Ctrl-C and a request to terminate end things in good order; a second Ctrl-C ends them at once."""

    def handle(number: int, frame: object) -> None:
        signal.signal(signal.SIGINT, signal.default_int_handler)
        stop()

    numbers = [getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK") if hasattr(signal, name)]
    previous = {
        n: signal.signal(n, handle) for n in numbers if n == signal.SIGINT or signal.getsignal(n) != signal.SIG_IGN
    }
    try:
        yield
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)


class _Terminal:
    """Each warning once, and if asked a line of readouts each second."""

    def __init__(self, readouts: bool) -> None:
        self._readouts, self._second = readouts, -1
        self._warned: tuple[str, ...] = ()

    def __call__(self, result: Result) -> None:
        for warning in result.warnings:
            if warning not in self._warned:
                say(f"Warning: {warning}")
        self._warned = result.warnings
        if self._readouts and int(result.stop_s) != self._second:
            from tremorscope.tables import readout_line

            self._second = int(result.stop_s)
            click.echo(readout_line(result))


def _jsonl_sink(path: Path, stack: ExitStack) -> Sink:
    if str(path) == "-":
        return lambda result: click.echo(result.to_json())
    file = stack.enter_context(create(path, buffering=0))

    def write(result: Result) -> None:
        try:
            if not file.closed:
                file.write(result.to_json().encode() + b"\n")
        except OSError as error:
            file.close()
            say(f"Error: Cannot write to {path}: {error.strerror}. Monitoring goes on without it.")

    return write


def run_live(sources: Sequence[Source], settings: Settings, given: dict[str, Any], *, file: str | None = None) -> None:
    """`given` holds the live options of the command line."""
    if not (has_screen() or any(given[name] for name in ("headless", "jsonl", "screenshot", "duration_s"))):
        raise TremorscopeError(
            "There is no screen to open the monitor on. Pass --headless, and --screenshot FILE.png for a picture."
        )
    session = Session(sources, settings, duration_s=given["duration_s"], file=file)
    for path in (given["screenshot"], given["jsonl"]):
        if path and str(path) != "-":
            check_free(path)
    with ExitStack() as stack:
        show = _window(session, given) if _in_window(given) else _headless(session, given)
        if given.get("lsl"):
            from drivers.lsl.outlets import Server

            server = Server(network=given["network"])
            session.taps.append(server)
            stack.callback(server.close)
        sinks: list[Sink] = [_Terminal(readouts=not _in_window(given) and not given["jsonl"])]
        if given["jsonl"]:
            sinks.append(_jsonl_sink(given["jsonl"], stack))
        if session.simulated and not _in_window(given):
            say("These data are simulated.")

        def work() -> None:
            with closing(session.results()) as results:
                for result in results:
                    for sink in sinks:
                        sink(result)

        stack.enter_context(on_interrupt(session.stop))
        show(work)


def _window(session: Session, given: dict[str, Any]) -> Callable[[Callable[[], None]], None]:
    from tremorscope.window.application import open_window

    return open_window(session, screenshot=given["screenshot"], stays_open=stays_open(given))


def _headless(session: Session, given: dict[str, Any]) -> Callable[[Callable[[], None]], None]:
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
    view = MonitorView(session, every_hop=False)

    def show(work: Callable[[], None]) -> None:
        work()
        view.save_picture(given["screenshot"], render, PICTURE_PX)
        say(f"Saved the last frame to {given['screenshot']}.")

    return show


def serve(recording: Recording, *, network: bool) -> None:
    """Play a recording out over LSL, until it ends or the user stops it."""
    from drivers.lsl.outlets import Server

    stop = Flag()
    with closing(Server(network=network)) as server, on_interrupt(stop.set):
        say(f"Serving a {recording.name} as LSL streams {', '.join(s.name for s in recording.streams)}. Ctrl-C stops.")
        for event in Player(recording).events(stop):
            server(event)
