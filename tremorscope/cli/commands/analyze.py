"""The command that analyses whole recordings."""

import sys
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from acquire.errors import TremorscopeError
from tremorscope.cli.options import gather, shared
from tremorscope.cli.options.values import PATH
from tremorscope.cli.terminal import progress_bar, say

if TYPE_CHECKING:
    from realtime.results import Result
    from tremorscope.analysis.batch import Outcome, Request

Group = tuple[Path, ...]
"""The files of one recording."""


@click.command()
@shared.files
@shared.stretch
@shared.exclusions
@click.option("--json", "as_json", is_flag=True, help="Print one result a line, instead of a table.")
@click.option("--fit", is_flag=True, help="Add the phase fit, the hand model and the tests of reflex and flatness.")
@click.option("--by-marker", is_flag=True, help="One result for each condition that the markers begin.")
@click.option("--csv", "table", type=PATH, metavar="OUT", help="Write a tidy table: a row for each sensor and pair.")
@click.option("--spectra", type=PATH, metavar="OUT", help="Write the spectra and coherency of one recording as CSV.")
@click.option("--jobs", type=click.IntRange(1, 60), default=1, metavar="N", help="Work on this many files at once.")
@shared.join
@shared.reading
@shared.analysis
@shared.unfolded
def analyze(
    files: tuple[Path, ...],
    as_json: bool,
    fit: bool,
    by_marker: bool,
    table: Path | None,
    spectra: Path | None,
    jobs: int,
    join: bool,
    all_channels: bool,
    **keywords: Any,
) -> None:
    """Analyse each recording as one window."""
    from acquire.safe_files import check_free
    from tremorscope.analysis.batch import Request

    request = Request(gather.setup(keywords), gather.stretch(keywords), by_marker=by_marker, fit=fit)
    groups = gather.recordings(files, join=join)
    if by_marker and not request.stretch.is_whole:
        raise TremorscopeError("--by-marker chooses the stretches itself. Leave --start and --stop out.")
    if spectra and (len(groups) > 1 or by_marker):
        raise TremorscopeError("--spectra takes one recording, whole or from --start to --stop.")
    for path in (table, spectra):
        if path:
            check_free(path)

    show = partial(_print, as_json=as_json, warnings_only=bool(table), all_channels=all_channels)
    all_succeeded = _analyze_and_print(groups, request, jobs, show, table)
    if not all_succeeded:
        raise SystemExit(1)
    if spectra:
        _write_spectra(files, request, spectra)


def _analyze_and_print(
    groups: Sequence[Group], request: "Request", jobs: int, show: Callable[["Result"], None], table: Path | None
) -> bool:
    """Print each result or error as it comes, and write any table at the end. Returns whether there was no error."""
    from tremorscope.output.csv_file import write_rows
    from tremorscope.output.rows import table_columns, to_rows

    rows = []
    all_succeeded = True
    for outcome in _outcomes(groups, request, jobs, fill_the_terminal=not table and sys.stdout.isatty()):
        if outcome.error:
            say(outcome.error)
            all_succeeded = False
        for result in outcome.results:
            if table:
                rows += to_rows(result)
            show(result)
    if table and rows:
        write_rows(table, rows, table_columns(rows))
        say(f"Wrote {len(rows)} rows to {table}.")
    return all_succeeded


def _outcomes(
    groups: Sequence[Group], request: "Request", jobs: int, *, fill_the_terminal: bool
) -> Iterator["Outcome"]:
    """Under one bar of progress; or, if the results `fill_the_terminal`, with a bar before each."""
    from tremorscope.analysis.batch import analyze_files

    if fill_the_terminal and min(jobs, len(groups)) == 1:
        for group in groups:
            with progress_bar("Analysing") as progress:
                (outcome,) = analyze_files([group], request, 1, progress)
            yield outcome
    else:
        with progress_bar("Analysing", shown=not fill_the_terminal) as progress:
            yield from analyze_files(groups, request, jobs, progress)


def _print(result: "Result", *, as_json: bool, warnings_only: bool, all_channels: bool) -> None:
    if as_json:
        click.echo(result.to_json())
    elif warnings_only:
        for warning in result.warnings:
            click.echo(f"Warning for {result.file}: {warning}", err=True)
    else:
        from tremorscope.output.console.results import print_result

        print_result(result, all_channels=all_channels)


def _write_spectra(files: Group, request: "Request", path: Path) -> None:
    """A result holds no spectra, so the recording's window is made again."""
    from tremorscope.analysis.opening import open_recording
    from tremorscope.analysis.recording import analysed_window
    from tremorscope.output.csv_file import write_rows
    from tremorscope.output.rows import spectra_rows

    recording, settings = open_recording(files, request.setup)
    window = analysed_window(recording, settings, request.stretch.start_s, request.stretch.stop_s)
    write_rows(path, spectra_rows(window))


COMMANDS = (analyze,)
