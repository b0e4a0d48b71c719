"""Many files, each on its own, in parallel if asked. A bad one does not stop the rest."""

import os
from collections.abc import Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from pathlib import Path

from acquire.errors import TremorscopeError
from realtime.results import Result
from tremorscope.analysis.recording import analyze_conditions, analyze_recording
from tremorscope.config.options import Given, open_given


def _analyze(files: Sequence[Path], given: Given) -> list[Result] | str:
    """The results, or what was wrong."""
    name = "+".join(map(str, files))
    try:
        recording, settings = open_given(files, given)
        if given["by_marker"]:
            return analyze_conditions(recording, settings, file=name, fit=given["fit"])
        return [
            analyze_recording(
                recording, settings, file=name, start_s=given["start_s"], stop_s=given["stop_s"], fit=given["fit"]
            )
        ]
    except TremorscopeError as error:
        return f"Error: {error}" if any(file.name in str(error) for file in files) else f"Error in {name}: {error}"


def analyze_files(groups: Sequence[Sequence[Path]], given: Given, jobs: int) -> Iterator[list[Result] | str]:
    """In the order given. The files of a group are one recording."""
    if min(jobs, len(groups)) == 1:
        yield from (_analyze(files, given) for files in groups)
        return
    for library in ("OPENBLAS", "OMP", "MKL"):  # the workers inherit this, and would otherwise fight for the cores
        os.environ.setdefault(f"{library}_NUM_THREADS", "1")
    with ProcessPoolExecutor(min(jobs, len(groups)), get_context("spawn")) as pool:
        yield from pool.map(partial(_analyze, given=given), groups)
