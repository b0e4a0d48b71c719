"""The live commands: demo, monitor, replay and exam."""

import math
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from realtime.settings import Settings
from tremorscope.cli.options import gather, shared
from tremorscope.cli.options.values import PATH
from tremorscope.cli.screen import has_screen, stays_open
from tremorscope.cli.terminal import say
from tremorscope.config.options import LiveOptions, Setup

if TYPE_CHECKING:
    from tremorscope.exam.examination import Examination

# With no screen, the demo fills the default window once, and hurries so that its picture comes within seconds.
_SCREENLESS_DEMO_S = 30.0
_SCREENLESS_DEMO_SPEED = 4.0
_ADJUSTABLE_SETTINGS = ("window_s", "pairs", "graph")
"""Those that can be changed in the main window. A replay repeats such changes, unless the user chose one of them."""


@click.command()
@shared.patient
@shared.speed
@shared.analysis
@shared.live
def demo(scenario: str, seed: int | None, load_g: float, speed: float, **keywords: Any) -> None:
    """Monitor a simulated patient. `tremorscope sources` lists the scenarios."""
    from acquire.safe_files import free_name

    options = gather.live_options(keywords)
    if not has_screen() and not options.has_output_without_screen:
        picture = free_name(Path("tremorscope-demo.png"))
        options = replace(options, screenshot=picture, screenshot_needs_opengl=False)
        if options.duration_s is None:
            options = replace(options, duration_s=_SCREENLESS_DEMO_S)
            speed = max(speed, _SCREENLESS_DEMO_SPEED)
        say(f"There is no screen, so here are {options.duration_s:g} s of readouts, and then a picture.")
    patient = f"sim:{gather.scenario_spec(scenario, seed, load_g)}"
    setup = replace(gather.setup(keywords), sources=(patient,))
    _run_sources(setup, options, speed=speed)


@click.command()
@shared.sources
@shared.wait
@shared.analysis
@shared.live
def monitor(wait_s: float | None, **keywords: Any) -> None:
    """Monitor live sources.

    A SOURCE is `lsl` (all streams), `lsl:NAME`, `sim:SCENARIO`, `brainflow:BOARD`, or one of `cyton:`,
    `bitalino:`, `witmotion:` and `text:` with a port. Options follow after commas: text:COM3,baud=115200,rate=200
    """
    _run_sources(gather.setup(keywords), gather.live_options(keywords), wait_s=wait_s)


@click.command()
@shared.files
@shared.speed
@click.option("--lsl", is_flag=True, help="Also serve the file's streams over LSL.")
@shared.reading
@shared.analysis
@shared.live
def replay(files: tuple[Path, ...], speed: float, **keywords: Any) -> None:
    """Run the monitor on a recording. Several files are joined into one."""
    from acquire.recordings.player import Player
    from tremorscope.analysis.checks import check_recording
    from tremorscope.analysis.opening import open_recording
    from tremorscope.cli.run import run_live

    setup = replace(gather.setup(keywords), sources=())  # the files take the place of a setup file's sources
    recording, settings = open_recording(files, setup)
    recording.follows_adjustments = not any(setup.settings.values.get(name) for name in _ADJUSTABLE_SETTINGS)
    check_recording(recording, settings)
    run_live([Player(recording, speed=speed)], settings, setup, gather.live_options(keywords), files=files)


@click.command()
@click.argument("protocol")
@shared.sources
@click.option("--pseudonym", metavar="CODE", help="Stored with the recording; never a name.  [default: a random one]")
@click.option("--affected", type=click.Choice(["left", "right"]), help="The more affected side; the other hand taps.")
@click.option("--report", type=PATH, metavar="F.pdf", help="[default: beside the recording]")
@shared.report_texts
@shared.speed
@shared.wait
@shared.analysis
@shared.live
def exam(
    protocol: str,
    pseudonym: str | None,
    affected: str | None,
    report: Path | None,
    speed: float,
    wait_s: float | None,
    **keywords: Any,
) -> None:
    """Lead through an examination, record it, and write its report.

    PROTOCOL is standard, re-emergent, entrainment, titration, orthostatic, force or a TOML file. Headless, the
    conditions follow one another by themselves. --speed is for rehearsing on a simulated patient.
    """
    from tremorscope.exam.examination import Examination

    setup = gather.setup(keywords)
    options = gather.live_options(keywords)
    examination = Examination(
        protocol, pseudonym, options.record, report, announce=say, affected_side=affected, typed=gather.typed(keywords)
    )
    _run_sources(setup, options, speed=speed, wait_s=wait_s, examination=examination)


def _run_sources(
    setup: Setup,
    options: LiveOptions,
    *,
    speed: float = 1.0,
    wait_s: float | None = None,
    examination: "Examination | None" = None,
) -> None:
    """Open the setup's sources, and run them with the chosen settings over any that a scenario suggests."""
    from drivers.registry import WAIT_S, open_sources, suggested_settings
    from tremorscope.cli.run import run_live

    if wait_s is None:
        wait_s = math.inf if stays_open(options) else WAIT_S
    sources = open_sources(setup.sources, network=options.network, wait_s=wait_s, speed=speed)
    values = suggested_settings(sources) | setup.settings.with_preset()
    run_live(sources, Settings(**values), setup, options, exam=examination)


COMMANDS = (demo, monitor, replay, exam)
