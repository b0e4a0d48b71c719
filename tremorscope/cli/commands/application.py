"""The commands that open the application: app and review."""

from pathlib import Path
from typing import Any

import click

from acquire.errors import TremorscopeError
from tremorscope.cli.options import gather, shared
from tremorscope.cli.screen import has_screen
from tremorscope.cli.terminal import on_interrupt, on_stray_failure
from tremorscope.config.options import Setup


@click.command()
@shared.network
def app(network: bool) -> None:
    """Open the application: connect devices, examine, and review recordings, all by mouse."""
    if not has_screen():
        raise TremorscopeError(
            "There is no screen to open the application on. `tremorscope --help` lists the commands."
        )
    _open_window((), Setup(), network=network)


@click.command()
@shared.files
@shared.reading
@shared.analysis
def review(files: tuple[Path, ...], **keywords: Any) -> None:
    """Show a recording on a timeline, to select, exclude, name and report. Several files are joined into one."""
    setup = gather.setup(keywords)
    for file in files:
        if not file.exists():
            raise TremorscopeError(f"{file} does not exist. Check the name and the folder.")
    if not has_screen():
        raise TremorscopeError("There is no screen to review on. `analyze` and `report` take --exclude instead.")
    _open_window(files, setup, network=False)


def _open_window(files: tuple[Path, ...], setup: Setup, *, network: bool) -> None:
    from tremorscope._qt.application import Application

    application = Application(network=network)
    main_window = application.main_window
    with on_interrupt(main_window.quit), on_stray_failure(main_window.report_failure):
        if files:
            main_window.review(files, setup)
        application.run()


COMMANDS = (app, review)
