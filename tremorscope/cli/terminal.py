"""A command's dealings with the terminal: messages, readouts, progress, typed notes and Ctrl-C."""

import os
import signal
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from threading import Thread
from typing import TYPE_CHECKING

import click

if TYPE_CHECKING:
    from realtime.results import Result

_ENDING_SIGNALS = ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK")
"""By name, since no system has them all."""
_LONGEST_NOTE_BYTES = 4096


def say(text: str) -> None:
    """Tell the user something on standard error, which leaves standard output to the results."""
    with suppress(OSError):  # the terminal may be gone, and a recording must still be closed
        click.echo(text, err=True)


@contextmanager
def on_interrupt(stop: Callable[[], None]) -> Iterator[None]:
    """Ctrl-C and a request to terminate call `stop`, to end things in good order. A second Ctrl-C ends them at once."""

    def handle(number: int, frame: object) -> None:
        signal.signal(signal.SIGINT, signal.default_int_handler)
        stop()

    previous_handlers = {number: signal.signal(number, handle) for number in _signals_to_handle()}
    try:
        yield
    finally:
        for number, handler in previous_handlers.items():
            signal.signal(number, handler)


def _signals_to_handle() -> list[signal.Signals]:
    """Ctrl-C always; the others unless whoever started us chose to ignore them, as `nohup` does."""
    available = [getattr(signal, name) for name in _ENDING_SIGNALS if hasattr(signal, name)]
    return [number for number in available if number == signal.SIGINT or signal.getsignal(number) != signal.SIG_IGN]


class NewWarnings:
    """Call it with each live result: it says the warnings that the one before did not have."""

    def __init__(self) -> None:
        self._previous: tuple[str, ...] = ()

    def __call__(self, result: "Result") -> None:
        for warning in result.warnings:
            if warning not in self._previous:
                say(f"Warning: {warning}")
        self._previous = result.warnings


class Readouts:
    """Call it with each live result: it prints a line of readouts for each second of signal, and any `status`."""

    def __init__(self, status: Callable[[], str] = str) -> None:
        self._status = status
        self._printed_second = -1

    def __call__(self, result: "Result") -> None:
        second = int(result.stop_s)
        if second != self._printed_second:
            from tremorscope.output.console.live import readout_line

            self._printed_second = second
            status = self._status()
            click.echo(readout_line(result) + (f"  [{status}]" if status else ""))


def take_notes(mark: Callable[[str], None]) -> None:
    """Turn each line typed at the terminal into a marker. `mark` is called on a thread of its own."""
    if _owns_the_terminal():
        say("Type a note and press Enter to add a marker. Ctrl-C ends the recording.")
        Thread(target=_read_notes, args=(mark,), name="notes", daemon=True).start()


def _owns_the_terminal() -> bool:
    """Whether typing reaches us. A job in the background would be stopped by reading."""
    if not (sys.stdin and sys.stdin.isatty()):
        return False
    try:
        return os.tcgetpgrp(sys.stdin.fileno()) == os.getpgrp()
    except (OSError, AttributeError):  # there is no job control, as on Windows
        return True


def _read_notes(mark: Callable[[str], None]) -> None:
    # Not through `sys.stdin`, whose lock this thread would still hold when the program ends.
    with suppress(OSError):
        while typed := os.read(sys.stdin.fileno(), _LONGEST_NOTE_BYTES):
            note = typed.decode(sys.stdin.encoding, "replace").strip()
            mark(note or "mark")


@contextmanager
def progress_bar(what: str, *, shown: bool = True) -> Iterator[Callable[[float], None]]:
    """A bar on standard error, if that is a terminal. Call what it gives with the share that is done, from 0 to 1."""
    if not (shown and sys.stderr.isatty()):
        yield lambda share: None
        return
    from rich.console import Console
    from rich.progress import Progress

    with Progress(console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
        task = bar.add_task(what, total=1.0)
        yield lambda share: bar.update(task, completed=share)
