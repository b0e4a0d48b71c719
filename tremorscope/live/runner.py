"""A session with all that hangs on it: the recording, the feedback and any streams that it serves."""

from collections.abc import Callable, Generator
from contextlib import ExitStack, closing
from dataclasses import replace
from pathlib import Path

from drivers.lsl.outlets import Outlets, Server
from realtime.results import Result
from tremorscope.live.feedback.dispatcher import Feedback, FeedbackDispatcher
from tremorscope.live.listeners import Stage
from tremorscope.live.recording_control import RecordingControl
from tremorscope.live.session import Session


class Runner:
    """Closing it ends the recording last of all, whatever else fails."""

    def __init__(
        self,
        session: Session,
        feedback: Feedback,
        *,
        serves: bool = False,
        network: bool = False,
        announce: Callable[[str], None] = lambda text: None,
    ) -> None:
        self.session, self.recording_control = session, RecordingControl(session, announce)
        with ExitStack() as stack:
            stack.callback(self.recording_control.stop)
            outlets = None
            if serves or feedback.publish:
                outlets = stack.enter_context(closing(Outlets(network=network, on_host_clock=session.is_live)))
                session.listeners.on_event(Stage.CLOCK, outlets.follow)
                if serves:
                    session.listeners.on_event(Stage.SERVE, Server(outlets))
            self.feedback = stack.enter_context(closing(FeedbackDispatcher(session, feedback, outlets)))
            self._stack = stack.pop_all()

    def results(self) -> Generator[Result, None, None]:
        with closing(self.session.results()) as results:
            for result in results:
                if unknown := self.feedback.warnings(result):
                    result = replace(result, warnings=(*result.warnings, *unknown))
                self.feedback(result)
                yield result

    def close(self) -> None:
        self._stack.close()


def run_session(
    session: Session, feedback: Feedback | None, record: Path | None, network: bool
) -> Generator[Result, None, None]:
    """For the Python API: nothing starts until the first result is asked for, and all ends with the loop."""
    with closing(Runner(session, feedback or Feedback(), network=network)) as runner:
        if record:
            runner.recording_control.start(record)
        yield from runner.results()
