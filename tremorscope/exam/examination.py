"""An examination from start to finish: its recording, its guide and its report."""

import time
from collections.abc import Callable
from pathlib import Path
from threading import Thread

from acquire.errors import TremorscopeError
from acquire.safe_files import check_free, free_name
from tremorscope.config.protocol import checked_pseudonym, file_stem, load_protocol
from tremorscope.exam.guide import Guide, Phase
from tremorscope.exam.metronome import Metronome
from tremorscope.live.runner import Runner


class Examination:
    """Made before any device is opened, so that bad input is refused first."""

    def __init__(
        self,
        protocol: str,
        pseudonym: str | None,
        record: Path | None,
        report: Path | None,
        *,
        announce: Callable[[str], None],
    ) -> None:
        self._announce = announce
        self.protocol, self._pseudonym = load_protocol(protocol), checked_pseudonym(pseudonym)
        stem = f"exam-{file_stem(self._pseudonym)}-{file_stem(self.protocol.name)}-{time.strftime('%Y%m%d-%H%M%S')}"
        self._record = record or free_name(Path(f"{stem}.xdf"))
        self._report = report or free_name(self._record.with_suffix(".pdf"))
        check_free(self._report)
        self._metronome = Metronome()
        self._writer: Thread | None = None

    def begin(self, runner: Runner, *, in_window: bool) -> None:
        self._runner, self._in_window = runner, in_window
        runner.recording_control.start(
            self._record, pseudonym=self._pseudonym, protocol=self.protocol.model_dump_json()
        )
        self.guide = Guide(self.protocol, runner.session, automatic=not in_window)
        self.guide.on_change = self._changed

    def _changed(self) -> None:
        guide, step = self.guide, self.guide.step
        if guide.phase is Phase.COUNTDOWN and step.tapping_hz and self._runner.session.in_real_time:
            self._metronome.start(step.tapping_hz, self.protocol.countdown_s + step.duration_s)
        elif guide.phase is not Phase.RUNNING:
            self._metronome.stop()
        if guide.phase is Phase.READY and not self._in_window:
            self._announce(f"Next, for {step.duration_s:g} s: {step.name}. {step.instruction}")

    @property
    def is_over(self) -> bool:
        """The recording has ended, so no condition can be run any more."""
        return self._writer is not None

    def request_report(self) -> None:
        """Ends the recording, and writes the report without holding the window up."""
        if self.guide.phase is Phase.DONE and not self.is_over:
            self.guide.outcome = "Writing the report…"
            self._writer = Thread(target=self._finish, name="report")
            self._writer.start()

    def close(self) -> None:
        """However it ended, there is a report of what was done."""
        self._metronome.stop()
        if self._writer:
            self._writer.join()
        else:
            self._finish()

    def _finish(self) -> None:
        from tremorscope.reporting.model import open_visit
        from tremorscope.reporting.pdf import write_report

        try:
            self._runner.recording_control.stop()
        finally:
            if self._record.is_file():
                try:
                    write_report([open_visit(self._record)], self._report)
                    self.guide.outcome = f"The report is in {self._report}."
                except TremorscopeError as error:
                    self.guide.outcome = f"There is no report: {error}"
                self._announce(self.guide.outcome)
