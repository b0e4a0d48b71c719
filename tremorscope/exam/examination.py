"""An examination from start to finish: its recording, its guide, its metronome and its report."""

import time
from collections.abc import Callable, Mapping
from pathlib import Path
from threading import Event, Thread

from acquire.errors import TremorscopeError
from acquire.events import Notice
from acquire.safe_files import check_free, free_name
from tremorscope.analysis.edited import with_typed
from tremorscope.config.edits import ReportTexts
from tremorscope.config.protocol import checked_pseudonym, file_stem, for_affected_side, load_protocol
from tremorscope.exam.banners import RAISE_NOW
from tremorscope.exam.guide import Guide
from tremorscope.exam.metronome import Metronome
from tremorscope.exam.phase import Phase
from tremorscope.exam.schedule import Entry
from tremorscope.live.runner import Runner

_TICK_S = 0.1


class Examination:
    """One run through a protocol, which is recorded and then reported.

    It is made before any device is opened, so that bad input is refused first. Call `begin` once the session exists,
    and `close` however it ends.

    Parameters
    ----------
    protocol
        The name of a protocol that comes with tremorscope, or the path of a TOML file.
    pseudonym
        The code under which the subject is stored. None draws a random one.
    record
        The XDF file to record to. None names one after the pseudonym, the protocol and the time.
    report
        The PDF file to write. None puts it beside the recording.
    announce
        Tells the user what has become of the report, and without a main window also what is next and what has failed.
    affected_side
        `left` or `right`, if one side is more affected. It is stored, and the other hand taps.
    folder
        Where a recording that is not named goes. By default the working folder.
    typed
        Texts for the report, such as the `examiner`. They are kept with the recording's edits.
    """

    guide: Guide
    """There from `begin` on."""

    def __init__(
        self,
        protocol: str,
        pseudonym: str | None,
        record: Path | None,
        report: Path | None,
        *,
        announce: Callable[[str], None],
        affected_side: str | None = None,
        folder: Path = Path(),
        typed: Mapping[str, str | None] | None = None,
    ) -> None:
        self.protocol = for_affected_side(load_protocol(protocol), affected_side)
        self.written_report: Path | None = None
        """The PDF file, once it is there."""
        self._affected_side = affected_side
        self.texts = ReportTexts().changed(typed or {})
        """May be changed until the report is asked for."""
        self._is_closed = Event()
        self._judged: list[Entry] = []
        self.pseudonym = checked_pseudonym(pseudonym)
        self.recording_path = record or self._default_recording_path(folder)
        self._report_path = report or free_name(self.recording_path.with_suffix(".pdf"))
        check_free(self._report_path)
        self._announce = announce
        self._metronome = Metronome()
        self._report_thread: Thread | None = None
        self._ticker: Thread | None = None

    def begin(self, runner: Runner, *, in_window: bool) -> None:
        """Start the recording and the guide. Without a main window, the conditions follow one another by themselves."""
        self._runner = runner
        self._in_window = in_window
        about = {"pseudonym": self.pseudonym, "protocol": self.protocol.model_dump_json()}
        if self._affected_side:
            about["affected_side"] = self._affected_side
        runner.recording_control.start(self.recording_path, **about)
        self.guide = Guide(self.protocol, runner.session, automatic=not in_window)
        self.guide.on_change = self._on_new_phase
        if not in_window:
            self.guide.on_cue = lambda: self._announce(RAISE_NOW)
            self._ticker = Thread(target=self._tick, name="examination", daemon=True)
            self._ticker.start()

    @property
    def is_over(self) -> bool:
        """Whether the report has been asked for. That ends the recording, so no condition can be run any more."""
        return self._report_thread is not None

    @property
    def is_writing(self) -> bool:
        """Whether the report is being written."""
        return self._report_thread is not None and self._report_thread.is_alive()

    def finish(self) -> None:
        """Leave out any conditions that are left, end the recording, and write the report on a thread of its own."""
        if not self.is_over:
            self.guide.finish()
            self.guide.outcome = "Writing the report…"
            self._report_thread = Thread(target=self._finish_in_background, name="report")
            self._report_thread.start()

    def close(self) -> None:
        """Return when the report of what was done is written, whether or not it has been asked for."""
        if self._is_closed.is_set():
            return
        self._is_closed.set()
        if self._ticker:
            self._ticker.join()
            self._offer_repeats(self.guide.schedule.attempted)
        self.guide.close()
        self._metronome.stop()
        if self._report_thread:
            self._report_thread.join()
        else:
            self._finish()

    def _tick(self) -> None:
        """Without a main window nothing else says what has failed, or lets the time pass once all streams have died."""
        session = self._runner.session
        stall = None
        while not self._is_closed.wait(_TICK_S):
            with session.alarms.guard("The examination's guide"):
                self._offer_repeats(
                    [each for each in self.guide.schedule.attempted if self.guide.watch.is_judged(each)]
                )
                if not session.is_live:
                    continue
                self.guide.advance()
                earlier, stall = stall, self.guide.watch.stall()
                if stall and stall != earlier:
                    self._announce(stall)

    def _offer_repeats(self, entries: list[Entry]) -> None:
        """Once for each that has fallen short."""
        for entry in entries:
            if entry not in self._judged:
                self._judged.append(entry)
                if offer := self.guide.watch.offer_to_repeat(entry):
                    self._announce(offer)

    def _default_recording_path(self, folder: Path) -> Path:
        now = time.strftime("%Y%m%d-%H%M%S")
        return free_name(folder / f"exam-{file_stem(self.pseudonym)}-{file_stem(self.protocol.name)}-{now}.xdf")

    def _on_new_phase(self) -> None:
        """The metronome sounds from a tapping condition's countdown to its end, though not in a fast rehearsal."""
        phase = self.guide.phase
        step = self.guide.step
        if phase is Phase.COUNTDOWN and step.tapping_hz and self._runner.session.in_real_time:
            self._metronome.start(step.tapping_hz, self.protocol.countdown_s + step.duration_s)
        elif phase is not Phase.RUNNING:
            self._metronome.stop()
        if phase is Phase.READY and not self._in_window:
            self._announce(f"Next, for {step.duration_s:g} s: {step.name}. {step.instruction}")

    def _finish_in_background(self) -> None:
        with self._runner.session.alarms.guard("Ending the examination"):
            try:
                self._finish()
            except TremorscopeError as error:
                self._runner.session.send(Notice(str(error), is_alarm=True))

    def _finish(self) -> None:
        """End the recording, and report on what it holds even if ending it fails."""
        try:
            self._runner.recording_control.stop()
        finally:
            if self.recording_path.is_file():
                try:
                    warnings = self._write_report()
                except TremorscopeError as error:
                    self.guide.outcome = f"There is no report: {error}"
                except Exception as error:
                    self.guide.outcome = f"There is no report, through a fault. The recording is {self.recording_path}."
                    self._runner.session.alarms.report("The report", error)
                else:
                    self.written_report = self._report_path
                    self.guide.outcome = " ".join([f"The report is in {self._report_path}.", *warnings])
                self._announce(self.guide.outcome)

    def _write_report(self) -> list[str]:
        """Returns its warnings."""
        # Imported only now, since matplotlib would slow the start of the examination.
        from tremorscope.reporting.pdf import write_report
        from tremorscope.reporting.study import open_visit

        visit = open_visit(self.recording_path)
        typed = self.texts.model_dump(exclude_defaults=True)
        visit.recording, warnings = with_typed(visit.recording, [self.recording_path], typed, keep=True)
        return [*warnings, *write_report([visit], self._report_path)]
