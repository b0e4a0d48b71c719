"""The commands for the papers' own studies, decompose and force, and for a block experiment's response."""

import json
import math
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from acquire.errors import TremorscopeError
from realtime.settings import Settings
from tremorscope.cli.options import gather, shared
from tremorscope.cli.options.values import PATH
from tremorscope.cli.terminal import progress_bar, say
from tremorscope.config.options import Setup, Stretch

if TYPE_CHECKING:
    from tremorscope.analysis.motor_units.decompose import Decomposed

_figure_option = click.option("--figure", type=PATH, metavar="FILE", help="Also draw a .png, .pdf or .svg figure.")


@click.command()
@click.argument("file", type=PATH)
@click.option("--out", type=PATH, metavar="F.json", help="Write the units and the drive.  [default: standard output]")
@_figure_option
@click.option(
    "--trains", type=PATH, metavar="FILE", help="Take the discharges from this JSON file, or from its spikes channels."
)
@shared.pnr
@shared.stretch
@shared.reading
@shared.setup
@shared.channel
def decompose(file: Path, out: Path | None, figure: Path | None, trains: Path | None, **keywords: Any) -> None:
    """Motor units and the neural drive, from high-density EMG.

    FILE may also be a JSON file of spike trains that were decomposed elsewhere.
    """
    from acquire.safe_files import writing
    from tremorscope.analysis.motor_units.drive import analyze_drive, drive_sentences

    _check_outputs(out, figure)
    setup = gather.setup(keywords)
    if _is_json(file):
        motor_units = _read_trains(file, setup)
    elif trains:
        motor_units = _read_trains_beside_emg(trains, file, setup)
    else:
        motor_units = _decompose_emg(file, setup, gather.stretch(keywords))

    least_pnr_db = setup.settings.values.get("least_pnr_db", Settings.least_pnr_db)
    analysis = analyze_drive(motor_units, least_pnr_db)
    if out:
        with writing(out) as out_file:
            out_file.write(json.dumps(analysis.to_dict()).encode())
    else:
        click.echo(json.dumps(analysis.to_dict()))
    say("\n".join(drive_sentences(analysis)))
    if figure:
        from tremorscope.reporting.figures.motor_units import motor_units_figure
        from tremorscope.reporting.figures.saving import save
        from tremorscope.reporting.page_style import style

        with style():
            save(motor_units_figure(analysis, f"Motor units of {file.name}"), figure)


def _is_json(path: Path) -> bool:
    return path.suffix.casefold() == ".json"


def _decompose_emg(file: Path, setup: Setup, stretch: Stretch) -> "Decomposed":
    from tremorscope.analysis.motor_units.decompose import decompose_recording
    from tremorscope.analysis.opening import open_recording

    recording, settings = open_recording([file], setup)
    with progress_bar("Decomposing") as progress:
        return decompose_recording(recording, settings, stretch.start_s or 0.0, stretch.stop_s or math.inf, progress)


def _read_trains(path: Path, setup: Setup) -> "Decomposed":
    """Spike trains that were decomposed elsewhere, from a JSON file or from a recording's spikes channels."""
    from tremorscope.analysis.motor_units.imported_trains import read_trains, trains_in
    from tremorscope.analysis.opening import open_recording

    if _is_json(path):
        return read_trains(path, setup.reading.rate_hz)
    recording, settings = open_recording([path], setup)
    motor_units = trains_in(recording, settings)
    if motor_units is None:
        raise TremorscopeError(f"{path} has no spikes channels. Name them with --channel 'GLOB=spikes'.")
    return motor_units


def _read_trains_beside_emg(trains: Path, emg_file: Path, setup: Setup) -> "Decomposed":
    """Such spike trains, with their action potential from the EMG that they were found in."""
    from tremorscope.analysis.motor_units.decompose import potential_of
    from tremorscope.analysis.opening import open_recording

    recording, settings = open_recording([emg_file], setup)
    if trains.suffix == ".json" and not setup.reading.rate_hz:
        emg_rate_hz = max(stream.rate_hz for stream in recording.streams)
        setup = replace(setup, reading=replace(setup.reading, rate_hz=emg_rate_hz))
    motor_units = _read_trains(trains, setup)
    with suppress(TremorscopeError):  # without a grid there is just no action potential
        motor_units = replace(motor_units, potential=potential_of(recording, settings, motor_units.trains))
    return motor_units


@click.command()
@shared.files
@shared.stiffness
@click.option("--json", "as_json", is_flag=True, help="Print one force level a line, instead of a table.")
@click.option("--csv", "table", type=PATH, metavar="OUT", help="Also write the table.")
@_figure_option
@shared.reading
@shared.setup
@shared.channel
@shared.pair
def force(files: tuple[Path, ...], as_json: bool, table: Path | None, figure: Path | None, **keywords: Any) -> None:
    """Force tremor against target force, averaged over 10 s trials."""
    from realtime.results import SCHEMA, to_plain
    from tremorscope.analysis.force import study_force
    from tremorscope.analysis.opening import open_recording
    from tremorscope.output.console.force import print_force
    from tremorscope.output.csv_file import write_rows

    _check_outputs(table, figure)
    setup = gather.setup(keywords)
    study = study_force([open_recording([file], setup) for file in files])
    rows = [{"schema": SCHEMA, **to_plain(level)} for level in study.levels]
    if as_json:
        click.echo("\n".join(json.dumps(row) for row in rows))
    else:
        print_force(study.levels)
    if table:
        write_rows(table, rows)
    if figure:
        from tremorscope.reporting.figures.force import force_figure
        from tremorscope.reporting.figures.saving import save
        from tremorscope.reporting.page_style import style

        with style():
            save(force_figure(study, "Force tremor against target force"), figure)


@click.command()
@click.argument("file", type=PATH)
@click.option("--json", "as_json", is_flag=True, help="Print JSON, and draw only if --figure says so.")
@click.option("--figure", type=PATH, metavar="FILE", help="A .png, .pdf or .svg.  [default: beside the recording]")
@shared.setup
@shared.channel
def response(file: Path, as_json: bool, figure: Path | None, **keywords: Any) -> None:
    """The response curves of a recorded block experiment, and a test of its best phase."""
    from tremorscope.cli.response import show_response

    _check_outputs(None, figure)
    show_response(file, gather.setup(keywords), as_json=as_json, figure=figure)


def _check_outputs(data_file: Path | None, figure: Path | None) -> None:
    """Refuse now, and not after the work is done, what could not be written."""
    from acquire.safe_files import check_free

    if data_file:
        check_free(data_file)
    if figure:
        from tremorscope.reporting.figures.saving import check_format

        check_free(figure)
        check_format(figure)


COMMANDS = (decompose, force, response)
