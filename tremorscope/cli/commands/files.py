"""The commands that work on whole files: analyze, report, info and export."""

import json
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from acquire.errors import TremorscopeError
from tremorscope.cli import options

if TYPE_CHECKING:
    from realtime.results import Result


@click.command()
@click.argument("files", nargs=-1, required=True, type=options.PATH, metavar="FILE...")
@options.stretch
@click.option("--json", "as_json", is_flag=True, help="Print one result a line, instead of a table.")
@click.option("--fit", is_flag=True, help="Add the phase fit, the hand model and the tests of reflex and flatness.")
@click.option("--by-marker", is_flag=True, help="One result for each condition that the markers begin.")
@click.option(
    "--csv", "table", type=options.PATH, metavar="OUT", help="Write a tidy table: a row for each sensor and pair."
)
@click.option(
    "--spectra", type=options.PATH, metavar="OUT", help="Write the spectra and coherency of one recording as CSV."
)
@click.option("--jobs", type=click.IntRange(1, 60), default=1, metavar="N", help="Work on this many files at once.")
@options.join
@options.reading
@options.analysis
def analyze(
    files: tuple[Path, ...],
    as_json: bool,
    table: Path | None,
    spectra: Path | None,
    jobs: int,
    join: bool,
    **given: Any,
) -> None:
    """Analyse each recording as one window."""
    from acquire.safe_files import check_free
    from tremorscope.analysis.batch import analyze_files
    from tremorscope.cli.terminal import progress_bar, say
    from tremorscope.config.options import with_setup
    from tremorscope.output.csv_file import write_rows
    from tremorscope.output.rows import to_rows

    given, groups = with_setup(given), [files] if join else [(file,) for file in files]
    if given["by_marker"] and (given["start_s"], given["stop_s"]) != (None, None):
        raise TremorscopeError("--by-marker chooses the stretches itself. Leave --start and --stop out.")
    if spectra and (len(groups) > 1 or given["by_marker"]):
        raise TremorscopeError("--spectra takes one recording, whole or from --start to --stop.")
    for path in filter(None, (table, spectra)):
        check_free(path)
    rows, failed = [], False
    with progress_bar("Analysing", shown=len(groups) > 1 and (bool(table) or not sys.stdout.isatty())) as progress:
        for done, outcome in enumerate(analyze_files(groups, given, jobs), 1):
            progress(done / len(groups))
            if isinstance(outcome, str):
                say(outcome)
                failed = True
                continue
            for result in outcome:
                rows += to_rows(result) if table else []
                _show(result, as_json, quiet=bool(table))
    if table and rows:
        write_rows(table, rows)
        say(f"Wrote {len(rows)} rows to {table}.")
    if failed:
        raise SystemExit(1)
    if spectra:
        _write_spectra(groups[0], spectra, given)


def _show(result: "Result", as_json: bool, quiet: bool) -> None:
    if as_json:
        click.echo(result.to_json())
    elif quiet:
        for warning in result.warnings:
            click.echo(f"Warning for {result.file}: {warning}", err=True)
    else:
        from tremorscope.output.console import print_result

        print_result(result)


def _write_spectra(files: Sequence[Path], path: Path, given: dict[str, Any]) -> None:
    from tremorscope.analysis.recording import analysed_window
    from tremorscope.config.options import open_given
    from tremorscope.output.csv_file import write_rows
    from tremorscope.output.rows import spectra_rows

    write_rows(path, spectra_rows(analysed_window(*open_given(files, given), given["start_s"], given["stop_s"])))


@click.command()
@click.argument("files", nargs=-1, required=True, type=options.PATH, metavar="FILE...")
@click.option("--out", required=True, type=options.PATH, metavar="F.pdf")
@options.join
@options.reading
@options.analysis
def report(files: tuple[Path, ...], out: Path, join: bool, **given: Any) -> None:
    """Write a PDF report. Several files are compared as visits."""
    from acquire.safe_files import check_free
    from tremorscope.cli.terminal import progress_bar, say
    from tremorscope.config.options import open_given, with_setup
    from tremorscope.reporting.model import study_visit
    from tremorscope.reporting.pdf import write_report

    check_free(out)
    given, groups, visits = with_setup(given), [files] if join else [(file,) for file in files], []
    with progress_bar("Writing the report") as progress:
        for group in groups:
            try:
                visits.append(study_visit(*open_given(group, given)))
            except TremorscopeError as error:
                say(f"Error: {error}")
            progress(len(visits) / (len(groups) + 1))
        if visits:
            write_report(visits, out)
            say(f"Wrote {out}.")
    if len(visits) < len(groups):
        raise SystemExit(1)


@click.command()
@click.argument("file", type=options.PATH)
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")
@options.reading
@options.setup
@options.channel
def info(file: Path, as_json: bool, **given: Any) -> None:
    """Show the streams, channels and markers of a file."""
    from tremorscope.analysis.recording import describe_recording
    from tremorscope.config.options import open_given, with_setup
    from tremorscope.output.console import print_info

    described = describe_recording(*open_given(file, with_setup(given)))
    if as_json:
        click.echo(json.dumps(described))
    else:
        print_info(str(file), described)


@click.command()
@click.argument("files", nargs=-1, required=True, type=options.PATH, metavar="FILE...")
@click.option("--out", required=True, type=options.PATH, metavar="F", help="Ends in .edf, .bdf, .xdf or .csv.")
@options.reading
@options.setup
@options.channel
def export(files: tuple[Path, ...], out: Path, **given: Any) -> None:
    """Convert a recording, with its units and markers. Several files are joined into one."""
    from acquire.recordings.relabelled import Relabelled
    from acquire.safe_files import check_free
    from drivers.export import write_recording
    from tremorscope.cli.terminal import say
    from tremorscope.config.options import open_given, with_setup

    check_free(out)
    recording, settings = open_given(files, with_setup(given))
    for remark in (*recording.warnings, *write_recording(Relabelled(recording, settings.rules), out)):
        say(f"Warning: {remark}")
    say(f"Wrote {out}.")


COMMANDS = (analyze, report, info, export)
