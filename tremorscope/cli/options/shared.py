"""Options and arguments that several commands share, as decorators.

A command takes those of `reading`, `setup`, the settings, `stretch`, `exclusions`, `report_texts` and `live` as
`**keywords`, and hands them to `gather`. It names the others as parameters.
"""

from collections.abc import Callable
from typing import Any

import click

from realtime.presets import PRESETS
from realtime.setting_option import Topic
from tremorscope.cli.options.settings import Decorator, setting_option, setting_options
from tremorscope.cli.options.values import PATH, POSITIVE, PositiveNumber, split_axis, split_thresholds


def _together(*decorators: Decorator) -> Decorator:
    """One decorator for several, which `--help` lists in this order."""

    def decorate(command: Callable[..., Any]) -> Callable[..., Any]:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return decorate


# Files

files = click.argument("files", nargs=-1, required=True, type=PATH, metavar="FILE...")
join = click.option(
    "--join", is_flag=True, help="The files are parts of one recording, such as two sensors saved apart."
)
reading = _together(
    click.option("--rate", "rate_hz", type=POSITIVE, metavar="HZ", help="Sampling rate of a table without times."),
    click.option("--time-unit", type=click.Choice(["s", "ms", "us", "ns"]), help="Unit of a table's time column."),
    click.option("--encoding", metavar="NAME", help="Of a text file that is not Unicode, such as cp1251."),
)
unfolded = click.option("--all-channels", is_flag=True, help="Give each channel of an electrode grid its own row.")
stretch = _together(
    click.option("--start", "start_s", type=float, metavar="S", help="Begin this far into the recording."),
    click.option("--stop", "stop_s", type=float, metavar="S", help="End here."),
)
exclusions = _together(
    click.option(
        "--exclude",
        "excluded",
        type=(float, float),
        multiple=True,
        metavar="START STOP",
        help="Leave this stretch out, in seconds. Repeatable.",
    ),
    click.option("--no-edits", is_flag=True, help="Ignore what was excluded, named and corrected in `review`."),
)
report_texts = _together(
    click.option("--date", metavar="TEXT", help="For the report.  [default: when the recording began]"),
    click.option("--examiner", metavar="TEXT", help="For the report."),
    click.option("--medication", metavar="TEXT", help="For the report."),
    click.option("--conclusion", metavar="TEXT", help="For the report. These texts are kept with the edits."),
)

# Settings

setup = click.option("--setup", type=PATH, metavar="FILE.toml", help="Take sources and settings from a setup file.")
channel = setting_option("channels")
pair = setting_option("pairs")
pnr = setting_option("least_pnr_db")
stiffness = setting_option("stiffness_n_mm")
analysis = _together(
    setup,
    *setting_options(Topic.SENSORS),
    *setting_options(Topic.SPECTRA),
    click.option("--preset", type=click.Choice(list(PRESETS)), help="The conditioning of one of the papers."),
    *setting_options(Topic.METHOD),
)

# Sources

sources = click.argument("sources", nargs=-1, metavar="SOURCE...")
patient = _together(
    click.argument("scenario", default="parkinson"),
    click.option("--seed", type=click.IntRange(0, 10**15), metavar="N", help="Gives the same patient again."),
    click.option(
        "--load",
        "load_g",
        type=click.FloatRange(0, 20_000),
        default=0.0,
        metavar="GRAMS",
        help="A weight on each hand.",
    ),
)
wait = click.option(
    "--wait",
    "wait_s",
    type=POSITIVE,
    metavar="S",
    help="How long to wait for a first stream.  [default: 10; in a window, for ever]",
)
network = click.option("--network", is_flag=True, help="Let LSL search the network, not only this computer.")
speed = click.option("--speed", type=PositiveNumber("max"), default=1.0, metavar="X|max", help="Times real time.")

# Live outputs


def _trigger_option(flag: str, field: str, value_type: Any, metavar: str, about: str) -> Decorator:
    return click.option(flag, f"trigger_{field}", type=value_type, metavar=metavar, help=about)


_trigger = _together(
    _trigger_option("--trigger", "port", str, "PORT|lsl", "With --track: send a pulse each cycle. No safety system."),
    _trigger_option(
        "--trigger-phase", "phase_deg", float, "DEG", "Aim at this phase.  [default: 0, the positive peak]"
    ),
    _trigger_option("--trigger-delay", "delay_s", float, "S", "Send this much ahead, for the devices' delay."),
    _trigger_option("--trigger-dead-time", "dead_time_s", POSITIVE, "S", "Between pulses.  [default: 0.05]"),
    _trigger_option("--trigger-max-rate", "max_per_s", int, "N", "The most pulses in a second.  [default: 12]"),
    _trigger_option("--trigger-width", "width_s", POSITIVE, "S", "From the byte 1 to the byte 0.  [default: 0.005]"),
    _trigger_option("--trigger-baud", "baud", click.IntRange(2400), "N", "[default: 115200]"),
    _trigger_option(
        "--experiment", "experiment", str, "PROTOCOL", "Blocks of phases: phases, rehearsal or a TOML file."
    ),
)
live = _together(
    click.option("--headless", is_flag=True, help="Open no window; print the readouts."),
    click.option("--duration", "duration_s", type=POSITIVE, metavar="S", help="Stop after this much signal."),
    click.option("--jsonl", type=PATH, metavar="FILE", help="Write one result a hop; - is standard output."),
    click.option("--screenshot", type=PATH, metavar="FILE.png", help="Save the last frame; needs no screen."),
    click.option(
        "--view",
        type=click.Choice(["traces", "map", "graph", "units", "subject"]),
        help="The page to begin with.  [default: what suits the sensors]",
    ),
    *setting_options(Topic.DISPLAY),
    click.option("--record", type=PATH, metavar="FILE.xdf", help="Record all raw streams and markers."),
    click.option("--publish", is_flag=True, help="Offer readouts, events and any track as LSL streams."),
    click.option("--track", metavar="SENSOR", help="Follow this sensor's amplitude and phase sample by sample."),
    click.option(
        "--threshold",
        "thresholds",
        multiple=True,
        metavar="SENSOR=RMS",
        callback=split_thresholds,
        help="Crossing it is an event. Repeatable.",
    ),
    network,
    click.option(
        "--threshold-hold", "threshold_hold_s", type=float, metavar="S", help="A crossing must last.  [default: 0.25]"
    ),
    click.option("--track-axis", metavar="X,Y,Z", callback=split_axis, help="Read the phase along this fixed axis."),
    _trigger,
)
