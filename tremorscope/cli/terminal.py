"""A live command's dealings with the terminal: messages, readouts, typed notes and Ctrl-C."""

import os
import signal
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from threading import Thread

import click

from acquire.safe_files import create
from realtime.results import Result

Sink = Callable[[Result], None]


def say(text: str) -> None:
    with suppress(OSError):  # the terminal may be gone, and a recording must still be closed
        click.echo(text, err=True)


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


class Readouts:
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
            from tremorscope.output.console import readout_line

            self._second = int(result.stop_s)
            click.echo(readout_line(result))


def jsonl_sink(path: Path, stack: ExitStack) -> Sink:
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


def take_notes(mark: Callable[[str], None]) -> None:
    """Each line typed at the terminal becomes a marker."""

    def listen() -> None:
        with suppress(OSError):
            while line := os.read(sys.stdin.fileno(), 4096):
                mark(line.decode(sys.stdin.encoding, "replace").strip() or "mark")

    in_front = sys.stdin and sys.stdin.isatty()
    with suppress(OSError, AttributeError):  # a job in the background would be stopped by reading
        in_front = in_front and os.tcgetpgrp(sys.stdin.fileno()) == os.getpgrp()
    if in_front:
        say("Type a note and press Enter to add a marker. Ctrl-C ends the recording.")
        Thread(target=listen, name="notes", daemon=True).start()


@contextmanager
def progress_bar(what: str, *, shown: bool = True) -> Iterator[Callable[[float], None]]:
    """On standard error, if that is a terminal. Call what it gives with the share that is done."""
    if not (shown and sys.stderr.isatty()):
        yield lambda share: None
        return
    from rich.console import Console
    from rich.progress import Progress

    with Progress(console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
        task = bar.add_task(what, total=1.0)
        yield lambda share: bar.update(task, completed=share)
