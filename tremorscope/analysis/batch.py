"""Many recordings, each on its own, in parallel if asked. A bad one does not stop the rest."""

import os
from collections.abc import Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from functools import partial
from multiprocessing import get_context
from pathlib import Path

from acquire.errors import TremorscopeError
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


def analyze_files(groups: Sequence[Sequence[Path]], request: Request, jobs: int) -> Iterator[Outcome]:
    """An outcome for each group, in their order. The files of a group are one recording.

    Up to `jobs` processes share the work; with one, it is done in this process.
    """
    analyze_group = partial(_try_to_analyze, request=request)
    workers = min(jobs, len(groups))
    if workers == 1:
        yield from map(analyze_group, groups)
        return
    for library in ("OPENBLAS", "OMP", "MKL"):  # the workers inherit this, and would otherwise fight for the cores
        os.environ.setdefault(f"{library}_NUM_THREADS", "1")
    with ProcessPoolExecutor(workers, get_context("spawn")) as pool:
        yield from pool.map(analyze_group, groups)


def _try_to_analyze(files: Sequence[Path], request: Request) -> Outcome:
    try:
        return Outcome(results=_analyze(files, request))
    except TremorscopeError as error:
        names_a_file = any(file.name in str(error) for file in files)
        if names_a_file:
            return Outcome(error=f"Error: {error}")
        return Outcome(error=f"Error in {joined_name(files)}: {error}")
    except (ArithmeticError, LookupError, ValueError) as error:
        return Outcome(error=f"Error in {joined_name(files)}: a fault of tremorscope, not of the file ({error!r}).")


def _analyze(files: Sequence[Path], request: Request) -> list[Result]:
    recording, settings = open_recording(files, request.setup)
    name = joined_name(files)
    if request.by_marker:
        return analyze_conditions(recording, settings, file=name, fit=request.fit)
    stretch = request.stretch
    result = analyze_recording(
        recording, settings, file=name, start_s=stretch.start_s, stop_s=stretch.stop_s, fit=request.fit
    )
    return [result]
