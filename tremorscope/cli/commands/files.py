"""The commands that describe and convert files: info and export."""

import json
from pathlib import Path
from typing import Any

import click

from tremorscope.cli.options import gather, shared
from tremorscope.cli.options.values import PATH
from tremorscope.cli.terminal import progress_bar, say


@click.command()
@click.argument("file", type=PATH)
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")
@shared.reading
@shared.setup
@shared.channel
@shared.unfolded
def info(file: Path, as_json: bool, all_channels: bool, **keywords: Any) -> None:
    """Show the streams, channels and markers of a file."""
    from tremorscope.analysis.description import describe_recording
    from tremorscope.analysis.opening import open_recording
    from tremorscope.output.console.info import print_info

    recording, settings = open_recording([file], gather.setup(keywords))
    description = describe_recording(recording, settings)
    if as_json:
        click.echo(json.dumps(description))
    else:
        print_info(str(file), description, all_channels=all_channels)


@click.command()
@shared.files
@click.option("--out", required=True, type=PATH, metavar="F", help="Ends in .edf, .bdf, .xdf or .csv.")
@shared.reading
@shared.setup
@shared.channel
def export(files: tuple[Path, ...], out: Path, **keywords: Any) -> None:
    """Convert a recording, with its units and markers. Several files are joined into one."""
    from acquire.safe_files import check_free
    from tremorscope.analysis.edited import edits_path
    from tremorscope.analysis.exporting import export_recording
    from tremorscope.analysis.opening import open_recording
    from tremorscope.config.edits import read_edits

    check_free(out)
    recording, settings = open_recording(files, gather.setup(keywords))
    warnings = list(recording.warnings)
    with progress_bar("Exporting") as progress:
        warnings += export_recording(recording, settings, read_edits(edits_path(files)), out, progress)
    for warning in warnings:
        say(f"Warning: {warning}")
    say(f"Wrote {out}.")


COMMANDS = (info, export)
