"""Shows the response of a recorded block experiment: for its own command, and when an experiment ends."""

import json
from pathlib import Path

import click

from acquire.safe_files import free_name
from realtime.results import to_plain
from tremorscope.analysis.opening import open_recording
from tremorscope.analysis.response.curves import analyze_response
from tremorscope.cli.terminal import say
from tremorscope.config.options import Setup
from tremorscope.output.console.response import print_response


def show_response(file: Path, setup: Setup, *, as_json: bool, figure: Path | None) -> None:
    """Print it. With the table comes a figure, which goes beside the recording unless `figure` names its place."""
    response = analyze_response(*open_recording([file], setup), str(file))
    if as_json:
        click.echo(json.dumps(to_plain(response)))
    else:
        print_response(response)
        figure = figure or free_name(file.with_name(f"{file.stem}-response.png"))
    if figure:
        from tremorscope.reporting.figures.response import response_figure
        from tremorscope.reporting.figures.saving import save
        from tremorscope.reporting.page_style import style

        with style():
            save(response_figure(response, file.name), figure)
        say(f"Drew the curves in {figure}.")
