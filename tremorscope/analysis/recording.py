"""The results of a recording: one for the whole or a stretch of it, or one for each condition."""

import math
from collections import defaultdict
from dataclasses import replace

from acquire.errors import TremorscopeError, listing
from acquire.progress import Progress, ignore_progress, part_of
from acquire.recordings.base import Condition, Recording
from acquire.recordings.conditions import conditions_of
from realtime.readout.curves import with_curves
from realtime.readout.result import read_result
from realtime.results import Result
from realtime.settings import Settings
from realtime.spectra.analysis_window import AnalysisWindow
from realtime.spectra.withholding import FILLING
from tremorscope.analysis.checks import check_recording, shortest_stretch_s
from tremorscope.analysis.layout import lacks_drive
from tremorscope.analysis.usable_time import meant_length_s, shortfall, usable_time
from tremorscope.analysis.whole_window import whole_window

_MOST_NAMES_IN_NOTE = 10


def analysed_window(
    recording: Recording,
    settings: Settings,
    start_s: float | None,
    stop_s: float | None,
    progress: Progress = ignore_progress,
) -> AnalysisWindow:
    """The `whole_window`, with the neural drive in it if the settings ask for that."""
    if lacks_drive(recording.streams, settings):
        from tremorscope.analysis.motor_units.decompose import decompose_recording, with_drive

        check_recording(recording, settings)  # before the slow decomposition
        decomposed = decompose_recording(recording, settings, start_s or 0.0, stop_s or math.inf)
        recording = with_drive(recording, settings, decomposed)
    return whole_window(recording, settings, start_s, stop_s, progress)


def analyze_recording(
    recording: Recording,
    settings: Settings,
    *,
    file: str | None,
    start_s: float | None = None,
    stop_s: float | None = None,
    fit: bool = False,
    curves: bool = False,
    progress: Progress = ignore_progress,
) -> Result:
    """The result of one window from `start_s` to `stop_s`. `file` is the name that it carries.

    `fit` adds the fits, and `curves` the arrays.
    """
    window = analysed_window(recording, settings, start_s, stop_s, progress)
    return _result_of(window, recording, file, fit=fit, curves=curves)


def _result_of(window: AnalysisWindow, recording: Recording, file: str | None, *, fit: bool, curves: bool) -> Result:
    result = read_result(window, file=file, simulated=recording.simulated)
    _check_anything_usable(window, recording.name)
    if curves:
        result = with_curves(window, result)
    if fit:
        from realtime.readout.fits import with_fits

        return with_fits(window, result)
    return result


def _check_anything_usable(window: AnalysisWindow, recording_name: str) -> None:
    """Refuse a window in which every stream is sampled too slowly, or has only channels that cannot be used."""
    for pipeline in window.layout.pipelines.values():
        has_usable_channel = len(pipeline.unusable) != len(pipeline.channels)
        if has_usable_channel and not pipeline.too_slow:
            return
    reasons = [view.withheld for view in window.views.values() if view.withheld not in (None, FILLING)]
    sentence = f"Nothing in {recording_name} can be analysed: {reasons[0]}"
    raise TremorscopeError(sentence.rstrip(".") + ".")


def usable_conditions(recording: Recording, settings: Settings) -> tuple[list[Condition], list[str]]:
    """The conditions that are long enough to analyse, and a note that names the others if there are any."""
    needed_s = shortest_stretch_s(settings)
    usable = []
    short_names = []
    for condition in conditions_of(recording):
        length_s = condition.stop_s - condition.start_s
        if length_s >= needed_s:
            usable.append(condition)
        elif length_s < needed_s:  # a length of NaN is neither
            short_names.append(condition.name)
    return usable, notes_on_short_conditions(short_names, needed_s)


def notes_on_short_conditions(names: list[str], needed_s: float) -> list[str]:
    """One sentence that names them, or none if there are none."""
    if not names:
        return []
    return [f"Left out as shorter than {needed_s:g} s: {listing(dict.fromkeys(names), _MOST_NAMES_IN_NOTE)}."]


def analyze_conditions(
    recording: Recording,
    settings: Settings,
    *,
    file: str | None,
    fit: bool = False,
    curves: bool = False,
    progress: Progress = ignore_progress,
) -> list[Result]:
    """A result for each condition that the markers begin. Each one warns of the conditions that were left out."""
    check_recording(recording, settings)
    conditions, notes = usable_conditions(recording, settings)
    if not conditions:
        reason = notes[0] if notes else "It has no markers that begin one."
        raise TremorscopeError(
            f"{recording.name} has no condition to analyse. {reason} Leave --by-marker out for the whole."
        )
    results = []
    for done, condition in enumerate(conditions):
        own_progress = part_of(progress, done, len(conditions))
        window = analysed_window(recording, settings, condition.start_s, condition.stop_s, own_progress)
        result = _result_of(window, recording, file, fit=fit, curves=curves)
        shortfalls = _shortfall_warnings(window, meant_length_s(recording, condition))
        results.append(replace(result, condition=condition.name, warnings=(*result.warnings, *shortfalls, *notes)))
    return results


def _shortfall_warnings(window: AnalysisWindow, meant_s: float) -> list[str]:
    """Names the sensors that have numbers, though under half of their condition is usable."""
    names_by_shortfall = defaultdict(list)
    for name, spans in usable_time(window).items():
        if not window.views[name].withheld and (reason := shortfall(spans, meant_s)):
            names_by_shortfall[reason].append(name)
    return [
        f"{listing(names, _MOST_NAMES_IN_NOTE)}: only {reason}, so the numbers may not stand for this condition."
        for reason, names in names_by_shortfall.items()
    ]
