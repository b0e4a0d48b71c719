"""Many recordings, each on its own, in parallel if asked. A bad one does not stop the rest."""

import os
from collections.abc import Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from functools import partial
from multiprocessing import get_context
from pathlib import Path

from acquire.errors import TremorscopeError
from acquire.progress import Progress, ignore_progress, part_of
from realtime.results import Result
from tremorscope.analysis.opening import joined_name, open_recording
from tremorscope.analysis.recording import analyze_conditions, analyze_recording
from tremorscope.config.options import Setup, Stretch


@dataclass(frozen=True)
class Request:
    """What is to be done with each recording."""

    setup: Setup
    stretch: Stretch
    by_marker: bool = False
    """A result for each condition, in place of one for the stretch."""
    fit: bool = False


@dataclass(frozen=True)
class Outcome:
    """What came of one recording: its results, or else a message that says what was wrong with which file."""

    results: Sequence[Result] = ()
    error: str | None = None


def analyze_files(
    groups: Sequence[Sequence[Path]], request: Request, jobs: int, progress: Progress = ignore_progress
) -> Iterator[Outcome]:
    """An outcome for each group, in their order. The files of a group are one recording.

    Up to `jobs` processes share the work; with one, it is done in this process.
    """
    workers = min(jobs, len(groups))
    if workers == 1:
        for done, group in enumerate(groups):
            yield _try_to_analyze(group, request, part_of(progress, done, len(groups)))
        return
    for library in ("OPENBLAS", "OMP", "MKL"):  # the workers inherit this, and would otherwise fight for the cores
        os.environ.setdefault(f"{library}_NUM_THREADS", "1")
    with ProcessPoolExecutor(workers, get_context("spawn")) as pool:
        for done, outcome in enumerate(pool.map(partial(_try_to_analyze, request=request), groups), 1):
            progress(done / len(groups))
            yield outcome


def _try_to_analyze(files: Sequence[Path], request: Request, progress: Progress = ignore_progress) -> Outcome:
    try:
        return Outcome(results=_analyze(files, request, progress))
    except TremorscopeError as error:
        names_a_file = any(file.name in str(error) for file in files)
        if names_a_file:
            return Outcome(error=f"Error: {error}")
        return Outcome(error=f"Error in {joined_name(files)}: {error}")
    except (ArithmeticError, LookupError, ValueError) as error:
        return Outcome(error=f"Error in {joined_name(files)}: a fault of tremorscope, not of the file ({error!r}).")


def _analyze(files: Sequence[Path], request: Request, progress: Progress) -> list[Result]:
    recording, settings = open_recording(files, request.setup)
    name = joined_name(files)
    if request.by_marker:
        return analyze_conditions(recording, settings, file=name, fit=request.fit, progress=progress)
    stretch = request.stretch
    result = analyze_recording(
        recording,
        settings,
        file=name,
        start_s=stretch.start_s,
        stop_s=stretch.stop_s,
        fit=request.fit,
        progress=progress,
    )
    return [result]
