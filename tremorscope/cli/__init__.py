"""The command line. Commands import what they need when they run, so that `--help` is quick."""

import io
import logging
import os
import sys

import click

from acquire.errors import TremorscopeError
from tremorscope._version import __version__
from tremorscope.cli.commands import analyze, application, files, live, reports, studies, system
from tremorscope.cli.screen import has_screen
from tremorscope.cli.terminal import LOGGED_WARNINGS, discard_output, say
from tremorscope.output.console.encoding import keep_text_intact


@click.group(
    commands=[
        *application.COMMANDS,
        *live.COMMANDS,
        *analyze.COMMANDS,
        *reports.COMMANDS,
        *files.COMMANDS,
        *studies.COMMANDS,
        *system.COMMANDS,
    ],
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
)
@click.version_option(__version__, prog_name="tremorscope")
@click.pass_context
def cli(context: click.Context) -> None:
    """Tremor frequency, coherence and its significance, live or from a recording.

    Research software: it describes findings and never diagnoses. Without a command it opens the application.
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
        cli(["app"] if len(sys.argv) == 1 and has_screen() else None, prog_name="tremorscope")
    except TremorscopeError as error:
        click.echo(f"Error: {error}", err=True)
        sys.exit(1)
    except BrokenPipeError:
        discard_output()
    except Exception as error:
        from acquire.failures import log_failure

        log_failure("A command", error)
        raise


def launch() -> None:
    """The launcher `tremorscope-app`, which has no console. It reviews any files that it is given or dropped on it."""
    arguments = ["review", "--", *sys.argv[1:]] if len(sys.argv) > 1 else ["app"]
    try:
        cli(arguments, prog_name="tremorscope", standalone_mode=False)
    except Exception as error:
        from acquire.failures import alarm_for
        from tremorscope._qt.application import show_error

        is_expected = isinstance(error, TremorscopeError | click.ClickException)
        text = str(error) if is_expected else alarm_for("The application", error, "It has ended.").text
        say(f"Error: {text}")
        show_error(text)
        sys.exit(1)
