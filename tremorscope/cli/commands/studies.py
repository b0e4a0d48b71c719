"""The commands for the papers' own studies: decompose and force."""

import json
import math
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from acquire.errors import TremorscopeError
from tremorscope.cli import options

if TYPE_CHECKING:
    from tremorscope.analysis.motor_units.decompose import Decomposed

_figure = click.option("--figure", type=options.PATH, metavar="FILE", help="Also draw a .png, .pdf or .svg figure.")


def _open_trains(path: Path, given: dict[str, Any]) -> "Decomposed":
    from tremorscope.analysis.motor_units.imported_trains import read_trains, trains_in
    from tremorscope.config.options import open_given

    found = (
        read_trains(path, given["rate_hz"])
        if path.suffix.casefold() == ".json"
        else trains_in(*open_given(path, given))
    )
    if found is None:
        raise TremorscopeError(f"{path} has no spikes channels. Name them with --channel 'GLOB=spikes'.")
    return found


def _check_outputs(*paths: Path | None, figure: Path | None) -> None:
    from acquire.safe_files import check_free

    for path in filter(None, (*paths, figure)):
        check_free(path)
    if figure:
        from tremorscope.reporting.figures.page import check_format

        check_format(figure)


@click.command()
@click.argument("file", type=options.PATH)
@click.option(
    "--out", type=options.PATH, metavar="F.json", help="Write the units and the drive.  [default: standard output]"
)
@_figure
@click.option(
    "--trains",
    type=options.PATH,
    metavar="FILE",
    help="Take the discharges from this JSON file, or from its spikes channels.",
)
@options.pnr
@options.stretch
@options.reading
@options.setup
@options.channel
def decompose(file: Path, out: Path | None, figure: Path | None, trains: Path | None, **given: Any) -> None:
    """Motor units and the neural drive, from high-density EMG.

    FILE may also be a JSON file of spike trains that were decomposed elsewhere.
    """
    from dataclasses import replace

    from acquire.safe_files import writing
    from tremormath.emg.decomposition import GOOD_PNR_DB
    from tremorscope.analysis.motor_units.decompose import decompose_recording, potential_of
    from tremorscope.analysis.motor_units.drive import analyze_drive, drive_sentences
    from tremorscope.cli.terminal import progress_bar, say
    from tremorscope.config.options import open_given, with_setup

    _check_outputs(out, figure=figure)
    given = with_setup(given)
    if file.suffix.casefold() == ".json":
        found = _open_trains(file, given)
    elif trains:
        recording, settings = open_given(file, given)
        found = _open_trains(
            trains,
            given
            | {
                "rate_hz": given["rate_hz"]
                or (max(s.rate_hz for s in recording.streams) if trains.suffix == ".json" else None)
            },
        )
        with suppress(TremorscopeError):  # without a grid there is just no action potential
            found = replace(found, potential=potential_of(recording, settings, found.trains))
    else:
        recording, settings = open_given(file, given)
        with progress_bar("Decomposing") as progress:
            found = decompose_recording(
                recording, settings, given["start_s"] or 0.0, given["stop_s"] or math.inf, progress
            )
    analysis = analyze_drive(found, GOOD_PNR_DB if given["least_pnr_db"] is None else given["least_pnr_db"])
    if out:
        with writing(out) as written:
            written.write(json.dumps(analysis.to_dict()).encode())
    else:
        click.echo(json.dumps(analysis.to_dict()))
    say("\n".join(drive_sentences(analysis)))
    if figure:
        from tremorscope.reporting.figures import motor_units as units
        from tremorscope.reporting.figures import page as sheet

        with sheet.style():
            sheet.save(units.motor_units_figure(analysis, f"Motor units of {file.name}"), figure)


@click.command()
@click.argument("files", nargs=-1, required=True, type=options.PATH, metavar="FILE...")
@options.stiffness
@click.option("--json", "as_json", is_flag=True, help="Print one force level a line, instead of a table.")
@click.option("--csv", "table", type=options.PATH, metavar="OUT", help="Also write the table.")
@_figure
@options.reading
@options.setup
@options.channel
@options.pair
def force(files: tuple[Path, ...], as_json: bool, table: Path | None, figure: Path | None, **given: Any) -> None:
    """Force tremor against target force, averaged over 10 s trials."""
    from realtime.results import SCHEMA, to_plain
    from tremorscope.analysis.force import study_force
    from tremorscope.config.options import open_given, with_setup
    from tremorscope.output.console import print_force
    from tremorscope.output.csv_file import write_rows

    _check_outputs(table, figure=figure)
    study = study_force([open_given(file, with_setup(given)) for file in files])
    rows = [{"schema": SCHEMA, **to_plain(level)} for level in study.levels]
    if as_json:
        click.echo("\n".join(map(json.dumps, rows)))
    else:
        print_force(study.levels)
    if table:
        write_rows(table, rows)
    if figure:
        from tremorscope.reporting.figures import page as sheet
        from tremorscope.reporting.figures.force import force_figure

        with sheet.style():
            sheet.save(force_figure(study, "Force tremor against target force"), figure)


COMMANDS = (decompose, force)
