"""A command's dealings with the terminal: messages, readouts, progress, typed notes and Ctrl-C."""

import io
import logging
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from types import TracebackType
from typing import TYPE_CHECKING, cast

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


class _WarningHandler(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        say(f"Warning: {self.format(record)}")


LOGGED_WARNINGS = _WarningHandler()
"""Says what the program logs, such as a guess in a file of settings."""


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


@contextmanager
def on_stray_failure(report: Callable[[str, BaseException], None]) -> Iterator[None]:
    """Pass on any exception that ends a thread, or that Qt meets in a handler of ours, besides printing it."""
    previous_hook, previous_thread_hook = sys.excepthook, threading.excepthook

    def hook(kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
        previous_hook(kind, error, trace)
        report("The window", error)

    def thread_hook(failure: threading.ExceptHookArgs) -> None:
        previous_thread_hook(failure)
        report("A background job", failure.exc_value or failure.exc_type())

    sys.excepthook, threading.excepthook = hook, thread_hook
    try:
        yield
    finally:
        sys.excepthook, threading.excepthook = previous_hook, previous_thread_hook


def discard_output() -> None:
    """After its reader has left, let standard output go nowhere. Python flushes it once more at exit."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


class SimulationNote:
    """Call it with each live result: it says so when the first simulated one comes."""

    def __init__(self) -> None:
        self._has_told = False

    def __call__(self, result: "Result") -> None:
        if result.simulated and not self._has_told:
            self._has_told = True
            say("These data are simulated.")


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
        threading.Thread(target=_read_notes, args=(mark,), name="notes", daemon=True).start()


def _owns_the_terminal() -> bool:
    """Whether typing reaches us. A job in the background would be stopped by reading."""
    if not (sys.stdin and sys.stdin.isatty()):
        return False
    try:
        return os.tcgetpgrp(sys.stdin.fileno()) == os.getpgrp()
    except (OSError, AttributeError):  # there is no job control, as on Windows
        return True


def _read_notes(mark: Callable[[str], None]) -> None:
    # Not through the buffer, whose lock this thread would still hold when the program ends; and not from the file
    # descriptor, which on Windows gives the console's code page instead of `sys.stdin.encoding`.
    unbuffered = cast(io.BufferedReader, sys.stdin.buffer).raw
    with suppress(OSError):
        while typed := unbuffered.read(_LONGEST_NOTE_BYTES):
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
