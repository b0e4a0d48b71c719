"""Runs a session with all that hangs on it: the recording, the feedback and any streams that it serves."""

from collections.abc import Callable, Generator
from contextlib import ExitStack, closing
from dataclasses import replace
from pathlib import Path

from drivers.lsl.outlets import Outlets, StreamServer
from realtime.results import Result
from tremorscope.live.feedback.dispatcher import FeedbackDispatcher
from tremorscope.live.feedback.request import Feedback
from tremorscope.live.listeners import Stage
from tremorscope.live.recording_control import RecordingControl
from tremorscope.live.session import Session


class Runner:
    """Owns a session's recording control, feedback and LSL outlets.

    Closing it ends the recording last of all, whatever else fails.
    """

    def __init__(
        self,
        session: Session,
        feedback: Feedback,
        *,
        serves: bool = False,
        network: bool = False,
        announce: Callable[[str], None] = lambda text: None,
    ) -> None:
        """With `serves`, the session's raw streams are offered over LSL; with `network`, beyond this computer.

        `announce` gets messages for the user, such as where a recording was saved.
        """
        self.session = session
        self.recording_control = RecordingControl(session, announce)
        with ExitStack() as stack:  # closes what was opened, should a later step fail
            stack.callback(self.recording_control.stop)
            outlets = None
            if serves or feedback.needs_lsl:
                outlets = Outlets(network=network, on_host_clock=session.is_live)
                stack.callback(outlets.close)
                session.listeners.on_event(Stage.CLOCK, outlets.follow)
                if serves:
                    session.listeners.on_event(Stage.SERVE, StreamServer(outlets, simulated=session.simulated))
            self.feedback = FeedbackDispatcher(session, feedback, outlets)
            stack.callback(self.feedback.close)
            self._opened = stack.pop_all()

    def results(self) -> Generator[Result, None, None]:
        """The session's results, each with the feedback's warnings added, after it has been handed to the feedback."""
        with closing(self.session.results()) as results:
            for result in results:
                warnings = self.feedback.warnings(result)
                if warnings:
                    result = replace(result, warnings=(*result.warnings, *warnings))
                with self.session.alarms.guard("The feedback"):
                    self.feedback.take_result(result)
                yield result

    def close(self) -> None:
        """End the feedback, then the outlets, then the recording."""
        self._opened.close()


def run_session(
    session: Session, feedback: Feedback | None, record: Path | None, network: bool
) -> Generator[Result, None, None]:
    """A session's results for the Python API: nothing starts until the first is asked for, and all ends with the loop.

    `record` is the XDF file to write, if any.
    """
    with closing(Runner(session, feedback or Feedback(), network=network)) as runner:
        if record:
            runner.recording_control.start(record)
        yield from runner.results()
