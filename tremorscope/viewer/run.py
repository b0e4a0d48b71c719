"""A session that runs on a thread of its own, behind its view."""

import math
from collections.abc import Callable, Sequence
from contextlib import closing
from pathlib import Path
from threading import Thread

from acquire.recordings.player import Player
from drivers.registry import open_sources, suggested_settings
from realtime.settings import Settings
from tremorscope.config.options import Setup
from tremorscope.live.feedback.request import Feedback
from tremorscope.live.runner import Runner
from tremorscope.live.session import Session
from tremorscope.viewer.monitor_view import MonitorView

_PATIENCE_S = 15.0
"""How long the analysis may take to end, once it has been told to."""


class Run:
    """`setup` and `files` are what the session was opened with."""

    def __init__(self, view: MonitorView, setup: Setup, files: Sequence[Path] = ()) -> None:
        self.view = view
        self.setup = setup
        self.files = files
        self.failure: BaseException | None = None
        """What ended the loop, if it did not end in good order."""
        self._thread: Thread | None = None

    @property
    def is_running(self) -> bool:
        return self._thread is not None and self._thread.is_alive()

    def start(self, loop: Callable[[], None] | None = None) -> None:
        """Set the session running. `loop` takes its results until it ends; by default only the view sees them."""
        self._thread = Thread(target=self._run, args=(loop or self._pass_results_by,), name="analysis", daemon=True)
        self._thread.start()

    def stop(self) -> None:
        """End the session, and wait for that."""
        self.view.session.stop()
        if self._thread:
            self._thread.join(_PATIENCE_S)

    def close(self) -> None:
        """Stop, report on any examination that is under way, and finish any recording."""
        with closing(self.view.runner):
            self.stop()
            self.view.end_examination()

    def _pass_results_by(self) -> None:
        for _ in self.view.runner.results():
            pass

    def _run(self, loop: Callable[[], None]) -> None:
        try:
            loop()
        except BaseException as error:
            self.failure = error


def run_of_setup(setup: Setup, *, network: bool) -> Run:
    """A run, not yet started, of the setup's sources. It may have none, and a device that fails does not end it."""
    sources = open_sources(setup.sources, network=network, wait_s=math.inf) if setup.sources else []
    settings = Settings(**suggested_settings(sources) | setup.settings.with_preset())
    if any(isinstance(source, Player) for source in sources):
        session = Session(sources, settings)
    else:
        session = Session([], settings)
        for source in sources:
            session.add_source(source)
    return Run(MonitorView(Runner(session, Feedback(), network=network), every_hop=True), setup)
