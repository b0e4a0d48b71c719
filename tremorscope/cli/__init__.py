"""The command line. Commands import what they need when they run, so that `--help` is quick."""

import io
import logging
import os
import sys

import click

from acquire.errors import TremorscopeError
from tremorscope._version import __version__
from tremorscope.cli.commands import analyze, files, live, studies, system
from tremorscope.cli.terminal import LOGGED_WARNINGS, discard_output
from tremorscope.output.console.encoding import keep_text_intact


@click.group(
    commands=[*live.COMMANDS, *analyze.COMMANDS, *files.COMMANDS, *studies.COMMANDS, *system.COMMANDS],
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
)
@click.version_option(__version__, prog_name="tremorscope")
@click.pass_context
def cli(context: click.Context) -> None:
    """Tremor frequency, coherence and its significance, live or from a recording.

    Research software: it describes findings and never diagnoses. Start with `tremorscope demo`.
    """
    if context.invoked_subcommand != "decompose":
        # The matrices are small, and BLAS's idle threads would spin on the cores that acquisition needs.
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


def main() -> None:
    """The program `tremorscope`. Bad input ends it with one message and exit code 1, never with a traceback."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            keep_text_intact(stream, is_encoding_chosen="PYTHONIOENCODING" in os.environ)
    logging.getLogger("tremorscope").addHandler(LOGGED_WARNINGS)
    try:
        cli(prog_name="tremorscope")
    except TremorscopeError as error:
        click.echo(f"Error: {error}", err=True)
        sys.exit(1)
    except BrokenPipeError:
        discard_output()
    except Exception as error:
        from acquire.failures import log_failure

        log_failure("A command", error)
        raise
