"""The commands that work on whole files: analyze and info."""

import json
from pathlib import Path
from typing import Any

import click

from acquire.errors import TremorscopeError
from tremorscope.cli import options


@click.command()
@click.argument("files", nargs=-1, required=True, type=options.PATH, metavar="FILE...")
@options.stretch
@click.option("--json", "as_json", is_flag=True, help="Print one result a line, instead of a table.")
@click.option("--fit", is_flag=True, help="Add the phase fit, the hand model and the tests of reflex and flatness.")
@options.reading
@options.analysis
def analyze(files: tuple[Path, ...], start_s: float | None, stop_s: float | None, as_json: bool, **given: Any) -> None:
    """Analyse each recording as one window."""
    from tremorscope.cli.given import open_given, with_setup
    from tremorscope.offline import analyze_recording

    given, failed = with_setup(given), False
    for file in files:
        try:
            recording, settings = open_given(file, given)
            result = analyze_recording(
                recording, settings, file=str(file), start_s=start_s, stop_s=stop_s, fit=given["fit"]
            )
        except TremorscopeError as error:
            click.echo(f"Error: {error}" if file.name in str(error) else f"Error in {file}: {error}", err=True)
            failed = True
            continue
        if as_json:
            click.echo(result.to_json())
        else:
            from tremorscope.tables import print_result

            print_result(result)
    if failed:
        raise SystemExit(1)


@click.command()
@click.argument("file", type=options.PATH)
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")
@options.reading
@options.setup
@options.channel
def info(file: Path, as_json: bool, **given: Any) -> None:
    """Show the streams, channels and markers of a file."""
    from tremorscope.cli.given import open_given, with_setup
    from tremorscope.offline import describe_recording
    from tremorscope.tables import print_info

    described = describe_recording(*open_given(file, with_setup(given)))
    if as_json:
        click.echo(json.dumps(described))
    else:
        print_info(str(file), described)


COMMANDS = (analyze, info)
