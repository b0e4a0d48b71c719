"""Plays a recording from a moment on, as the monitor would have shown it."""

from acquire.recordings.player import Player
from realtime.display.model.frame import Frame
from tremorscope.config.options import Setup
from tremorscope.live.feedback.request import Feedback
from tremorscope.live.runner import Runner
from tremorscope.live.session import Session
from tremorscope.viewer.monitor_view import MonitorView
from tremorscope.viewer.review.opened import Opened
from tremorscope.viewer.run import Run


class Playback:
    """It plays from when it is made, with the window before `start_s` already full."""

    def __init__(self, opened: Opened, start_s: float, speed: float) -> None:
        self._opened = opened
        self.player = Player(opened.recording, speed=speed)
        session = Session([self.player], opened.settings, file=opened.recording.name)
        self._view = MonitorView(Runner(session, Feedback()), every_hop=True, first_page="traces")
        self._view.selection = opened.selection
        self._view.seek(start_s)
        self.run = Run(self._view, Setup())
        self.run.start()

    @property
    def frame(self) -> Frame | None:
        """That of the position. None while the window before it is being filled."""
        frame = self._view.frame
        behind_s = 1 + 2 * self.player.speed + self._view.session.settings.hop_s
        return frame if frame and abs(self.player.position_s - frame.result.stop_s) < behind_s else None

    def suits(self, opened: Opened) -> bool:
        """Whether it would play this the same. Exclusions, names and notes make no difference to it."""
        return (opened.settings, opened.selection) == (self._opened.settings, self._opened.selection)

    def seek(self, time_s: float) -> None:
        """Go on from there."""
        self._view.seek(time_s)
