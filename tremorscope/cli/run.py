"""Runs a session for the command line: in the main window or headless, with the outputs that were asked for."""

import time
from collections.abc import Callable, Sequence
from contextlib import ExitStack, closing
from dataclasses import asdict, replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

import click

from acquire.errors import TremorscopeError
from acquire.safe_files import check_free, free_name
from acquire.source import Source
from realtime.results import Result
from realtime.settings import Settings
from tremorscope.analysis.opening import joined_name
from tremorscope.cli.screen import has_screen, opens_main_window, stays_open
from tremorscope.cli.terminal import (
    NewWarnings,
    Readouts,
    SimulationNote,
    discard_output,
    on_interrupt,
    on_stray_failure,
    say,
    take_notes,
)
from tremorscope.config.options import LiveOptions, Setup
from tremorscope.live.feedback.request import Feedback
from tremorscope.live.runner import Runner
from tremorscope.live.session import Session
from tremorscope.live.triggers.request import Trigger
from tremorscope.output.jsonl import JsonlFile

if TYPE_CHECKING:
    from tremorscope.exam.examination import Examination
    from tremorscope.viewer.monitor_view import Renderer

Sink = Callable[[Result], None]
"""Takes each live result, on the analysis thread."""
Loop = Callable[[], None]
"""The session's loop, which returns when the session has ended."""
Presenter = Callable[[Loop], None]
"""Runs the session's loop, with whatever shows it."""

_STANDARD_OUTPUT = "-"


def run_live(
    sources: Sequence[Source],
    settings: Settings,
    setup: Setup,
    options: LiveOptions,
    *,
    files: Sequence[Path] = (),
    exam: "Examination | None" = None,
) -> None:
    """Run until the sources end, the duration is over or the user stops it.

    `setup` is what the sources were opened with, and `files` are those being replayed, if any.
    """
    if not (has_screen() or options.has_output_without_screen or options.duration_s):
        raise TremorscopeError(
            "There is no screen to open the monitor on. Pass --headless, and --screenshot FILE.png for a picture."
        )
    session = Session(sources, settings, duration_s=options.duration_s, file=joined_name(files) or None)
    for path in (options.screenshot, options.jsonl):
        if path and str(path) != _STANDARD_OUTPUT:
            check_free(path)
    in_main_window = opens_main_window(options)
    is_experiment = bool(options.trigger and options.trigger.experiment)
    if is_experiment and exam:
        raise TremorscopeError("An examination and an experiment each have their own timetable. Run them one by one.")
    if is_experiment and not options.record:
        options = replace(options, record=free_name(Path(time.strftime("experiment-%Y%m%d-%H%M%S.xdf"))))

    with ExitStack() as stack:
        stack.enter_context(on_interrupt(session.stop))
        runner = stack.enter_context(closing(_make_runner(session, options)))
        if exam:
            exam.begin(runner, in_window=in_main_window)
            stack.callback(exam.close)
        elif options.record:
            runner.recording_control.start(options.record)

        if in_main_window:
            present = _main_window_presenter(runner, setup, options, files, exam)
        else:
            present = _headless_presenter(runner, options, exam)
        sinks = _open_sinks(options, runner, stack)
        session.alarms.announce = lambda text: say(f"ALARM: {text}")
        stack.enter_context(on_stray_failure(session.alarms.report))
        present(partial(_deliver_results, runner, sinks))
    if is_experiment and options.record and options.record.is_file() and str(options.jsonl) != _STANDARD_OUTPUT:
        _show_response(options.record)


def _show_response(recording: Path) -> None:
    from tremorscope.cli.response import show_response

    try:
        show_response(recording, Setup(), as_json=False, figure=None)
    except TremorscopeError as error:  # the session itself went well
        say(f"There is no response to show. {error}")


def _make_runner(session: Session, options: LiveOptions) -> Runner:
    trigger = None
    if options.trigger:
        trigger = Trigger(**{name: value for name, value in asdict(options.trigger).items() if value is not None})
    feedback = Feedback(
        publish=options.publish,
        track=options.track,
        thresholds=options.thresholds,
        track_axis=options.track_axis,
        threshold_hold_s=Feedback.threshold_hold_s if options.threshold_hold_s is None else options.threshold_hold_s,
        trigger=trigger,
    )
    return Runner(session, feedback, serves=options.serve_streams, network=options.network, announce=say)


def _open_sinks(options: LiveOptions, runner: Runner, stack: ExitStack) -> list[Sink]:
    """Warnings always go to the terminal, and readouts do if the results go nowhere else. `stack` closes any file."""
    sinks: list[Sink] = [NewWarnings()]
    if not opens_main_window(options):
        sinks.append(SimulationNote())
    if str(options.jsonl) == _STANDARD_OUTPUT:
        sinks.append(_outlived_by_recording(lambda result: click.echo(result.to_json()), runner))
    elif options.jsonl:
        file = stack.enter_context(closing(JsonlFile(options.jsonl, announce=say)))
        sinks.append(file.write)
    elif not opens_main_window(options):
        sinks.append(_outlived_by_recording(Readouts(lambda: runner.feedback.status), runner))
    return sinks


def _outlived_by_recording(print_result: Sink, runner: Runner) -> Sink:
    """When the reader of standard output leaves, as `head` does, that ends the program only if nothing is recorded."""

    def print_or_go_on(result: Result) -> None:
        try:
            print_result(result)
        except OSError as error:  # Windows has other errors for a broken pipe
            if not runner.recording_control.recorder:
                raise
            discard_output()
            say(f"The results can no longer be printed ({error.strerror}). The recording goes on; Ctrl-C ends it.")

    return print_or_go_on


def _deliver_results(runner: Runner, sinks: list[Sink]) -> None:
    with closing(runner.results()) as results:
        for result in results:
            for sink in sinks:
                try:
                    sink(result)
                except Exception as error:
                    if not runner.recording_control.recorder:
                        raise
                    runner.session.alarms.report("Writing the results", error)


def _main_window_presenter(
    runner: Runner, setup: Setup, options: LiveOptions, files: Sequence[Path], exam: "Examination | None"
) -> Presenter:
    from tremorscope._qt.application import Monitor
    from tremorscope.viewer.monitor_view import MonitorView

    view = MonitorView(runner, every_hop=True, first_page=options.view, exam=exam)
    return Monitor(
        view, setup, files, screenshot=options.screenshot, stays_open=stays_open(options), network=options.network
    ).run


def _headless_presenter(runner: Runner, options: LiveOptions, exam: "Examination | None") -> Presenter:
    """Takes typed notes while recording, and saves the last frame if that was asked for."""
    if runner.recording_control.recorder:
        take_notes(runner.recording_control.mark)
    screenshot = options.screenshot
    if not screenshot:
        return lambda loop: loop()
    from realtime.display.screen import PICTURE_PX
    from tremorscope.viewer.monitor_view import MonitorView

    render = _offscreen_renderer(needs_opengl=options.screenshot_needs_opengl)
    view = MonitorView(runner, every_hop=False, first_page=options.view, exam=exam)

    def run_and_save_picture(loop: Loop) -> None:
        loop()
        view.save_picture(screenshot, render, PICTURE_PX)
        say(f"Saved the last frame to {screenshot}.")

    return run_and_save_picture


def _offscreen_renderer(*, needs_opengl: bool) -> "Renderer":
    from realtime.display._vispy.canvas import Offscreen

    try:
        return Offscreen().render
    except TremorscopeError:
        if needs_opengl:
            raise
    from realtime.display._matplotlib import render

    say("OpenGL could not be started, so the picture is drawn without it. `tremorscope doctor` says why.")
    return render
