"""The live commands: demo, monitor and replay."""

import math
from pathlib import Path
from typing import Any

import click

from tremorscope.cli import options

_BLIND_DEMO_S = 30.0


@click.command()
@options.patient
@options.speed
@options.analysis
@options.live
def demo(scenario: str, seed: int | None, load_g: float, speed: float, **given: Any) -> None:
    """Monitor a simulated patient. `tremorscope sources` lists the scenarios."""
    from acquire.safe_files import free_name
    from tremorscope.cli.run import WITHOUT_SCREEN, has_screen, run_live
    from tremorscope.cli.terminal import say
    from tremorscope.config.options import open_live, with_setup

    if not (has_screen() or any(given[name] for name in WITHOUT_SCREEN)):
        given.update(screenshot=free_name(Path("tremorscope-demo.png")), any_renderer=True)
        if given["duration_s"] is None:
            given["duration_s"], speed = _BLIND_DEMO_S, max(speed, 4.0)
        say(f"There is no screen, so here are {given['duration_s']:g} s of readouts, and then a picture.")
    given = with_setup(given) | {"sources": [f"sim:{options.scenario_spec(scenario, seed, load_g)}"]}
    run_live(*open_live(given, speed=speed), given)


@click.command()
@click.argument("sources", nargs=-1, metavar="SOURCE...")
@options.wait
@options.analysis
@options.live
def monitor(wait_s: float | None, **given: Any) -> None:
    """Monitor live sources.

    A SOURCE is `lsl` (all streams), `lsl:NAME`, `sim:SCENARIO`, `brainflow:BOARD`, or one of `cyton:`,
    `bitalino:`, `witmotion:` and `text:` with a port. Options follow after commas: text:COM3,baud=115200,rate=200
    """
    from drivers.registry import WAIT_S
    from tremorscope.cli.run import run_live, stays_open
    from tremorscope.config.options import open_live, with_setup

    given = with_setup(given)
    run_live(*open_live(given, wait_s=wait_s or (math.inf if stays_open(given) else WAIT_S)), given)


@click.command()
@click.argument("files", nargs=-1, required=True, type=options.PATH, metavar="FILE...")
@options.speed
@click.option("--lsl", is_flag=True, help="Also serve the file's streams over LSL.")
@options.reading
@options.analysis
@options.live
def replay(files: tuple[Path, ...], speed: float, **given: Any) -> None:
    """Run the monitor on a recording. Several files are joined into one."""
    from acquire.recordings.player import Player
    from tremorscope.analysis.recording import check_recording
    from tremorscope.cli.run import run_live
    from tremorscope.config.options import open_given, with_setup

    given = with_setup(given) | {"sources": None, "files": files}
    recording, settings = open_given(files, given)
    recording.follows_adjustments = not (given["window_s"] or given["pairs"] or given["graph"])
    check_recording(recording, settings)
    run_live([Player(recording, speed=speed)], settings, given, file="+".join(map(str, files)))


@click.command()
@click.argument("protocol")
@click.argument("sources", nargs=-1, metavar="SOURCE...")
@click.option("--pseudonym", metavar="CODE", help="Stored with the recording; never a name.  [default: a random one]")
@click.option("--report", type=options.PATH, metavar="F.pdf", help="[default: beside the recording]")
@options.speed
@options.wait
@options.analysis
@options.live
def exam(
    protocol: str, pseudonym: str | None, report: Path | None, speed: float, wait_s: float | None, **given: Any
) -> None:
    """Lead through an examination, record it, and write its report.

    PROTOCOL is standard, orthostatic, entrainment, force or a TOML file. Headless, the conditions follow one
    another by themselves. --speed is for rehearsing on a simulated patient.
    """
    from drivers.registry import WAIT_S
    from tremorscope.cli.run import run_live, stays_open
    from tremorscope.cli.terminal import say
    from tremorscope.config.options import open_live, with_setup
    from tremorscope.exam.examination import Examination

    given, examination = with_setup(given), Examination(protocol, pseudonym, given["record"], report, announce=say)
    run_live(
        *open_live(given, speed=speed, wait_s=wait_s or (math.inf if stays_open(given) else WAIT_S)),
        given,
        exam=examination,
    )


COMMANDS = (demo, monitor, replay, exam)
