"""Options that several commands share, and their way into the settings."""

import math
from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from realtime.presets import PRESETS

Decorator = Callable[[Callable[..., Any]], Callable[..., Any]]

PATH = click.Path(path_type=Path, readable=False)


class _Positive(click.ParamType[float]):
    name = "number"

    def __init__(self, most: str | None = None) -> None:
        self._most = most

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> float:
        if value == self._most:
            return math.inf
        number = click.FLOAT.convert(value, param, ctx)
        if not 0 < number < math.inf:
            self.fail(f"{value} is not a number above 0.", param, ctx)
        return number


POSITIVE = _Positive()


def scenario_spec(scenario: str, seed: int | None, load_g: float) -> str:
    return scenario + f",load={load_g:g}" * bool(load_g) + f",seed={seed}" * (seed is not None)


def together(*decorators: Decorator) -> Decorator:
    def apply(command: Callable[..., Any]) -> Callable[..., Any]:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return apply


def _split_names(context: click.Context, parameter: click.Parameter, text: str | None) -> list[str]:
    return [name.strip() for name in (text or "").split(",") if name.strip()]


def _split_levels(
    context: click.Context, parameter: click.Parameter, texts: tuple[str, ...]
) -> list[tuple[str, float]]:
    parts = [text.rpartition("=") for text in texts]
    if not all(name.strip() for name, _, _ in parts):
        raise click.BadParameter("name a sensor and its RMS, as in --threshold acc=0.5.")
    return [(name.strip(), POSITIVE.convert(level, parameter, context)) for name, _, level in parts]


def _split_pairs(context: click.Context, parameter: click.Parameter, texts: tuple[str, ...]) -> list[tuple[str, ...]]:
    pairs = [tuple(name.strip() for name in text.split(",")) for text in texts]
    if any(len(pair) != 2 or not all(pair) for pair in pairs):
        raise click.BadParameter("name two sensors with a comma between them, as in --pair emg,acc.")
    return pairs


channel = click.option(
    "--channel", "channels", multiple=True, metavar="GLOB=KIND[:UNIT[:SIDE]]",
    help="Say what channels are: acc, gyro, emg, envelope, eeg, force, spikes, other or ignore. Repeatable.",
)  # fmt: skip
reading = together(
    click.option("--rate", "rate_hz", type=POSITIVE, metavar="HZ", help="Sampling rate of a table without times."),
    click.option("--time-unit", type=click.Choice(["s", "ms", "us", "ns"]), help="Unit of a table's time column."),
)
setup = click.option("--setup", type=PATH, metavar="FILE.toml", help="Take sources and settings from a setup file.")
pair = click.option(
    "--pair",
    "pairs",
    multiple=True,
    metavar="A,B",
    callback=_split_pairs,
    help="Compare these two sensors, instead of the default pairs. Repeatable.",
)
pnr = click.option(
    "--pnr",
    "least_pnr_db",
    type=click.FloatRange(0, 100),
    metavar="DB",
    help="What a motor unit needs to enter the drive.  [default: 26]",
)
stiffness = click.option(
    "--stiffness",
    "stiffness_n_mm",
    type=POSITIVE,
    metavar="N/MM",
    help="Of the spring, to turn force into displacement.",
)
stretch = together(
    click.option("--start", "start_s", type=float, metavar="S", help="Begin this far into the recording."),
    click.option("--stop", "stop_s", type=float, metavar="S", help="End here."),
)
analysis = together(
    setup,
    channel,
    pair,
    click.option(
        "--given", multiple=True, metavar="C", help="Take this sensor out of every pair: partial coherence. Repeatable."
    ),
    click.option(
        "--graph", metavar="A,B,C", callback=_split_names, help="Find the direct couplings among these sensors."
    ),
    click.option(
        "--reference",
        type=click.Choice(["laplacian", "average", "original"]),
        help="Of the EEG.  [default: laplacian from 16 located electrodes on]",
    ),
    click.option(
        "--positions", "positions_file", type=PATH, metavar="FILE", help="Places of electrodes without 10-10 labels."
    ),
    click.option(
        "--wrist",
        "wrists",
        multiple=True,
        metavar="HAND,FOREARM",
        callback=_split_pairs,
        help="Add the difference of two gyroscopes as a sensor.",
    ),
    click.option(
        "--decompose/--no-decompose", default=None, help="Add the neural drive of an EMG grid as the sensor drive."
    ),
    pnr,
    stiffness,
    click.option("--window", "window_s", type=POSITIVE, metavar="S", help="Length of the live window.  [default: 30]"),
    click.option("--segment", "segment_s", type=POSITIVE, metavar="S", help="Length of a segment.  [default: 2]"),
    click.option("--hop", "hop_s", type=POSITIVE, metavar="S", help="Step between segments.  [default: 0.25]"),
    click.option(
        "--band",
        "band_hz",
        type=float,
        nargs=2,
        metavar="LO HI",
        help="Where tremor is sought, in Hz.  [default: 2 20]",
    ),
    click.option("--alpha", type=float, metavar="P", help="Accepted rate of false verdicts.  [default: 0.05]"),
    click.option("--preset", type=click.Choice(list(PRESETS)), help="The conditioning of one of the papers."),
    click.option(
        "--estimator", type=click.Choice(["welch", "periodogram"]), help="Welch's, or the papers' smoothed periodogram."
    ),
    click.option(
        "--significance",
        type=click.Choice(["calibrated", "classical"]),
        help="The classical line is the papers'; it is too low for tremor.",
    ),
    click.option(
        "--emg-band",
        "emg_band_hz",
        type=float,
        nargs=2,
        metavar="LO HI",
        help="Filter before rectifying; HI 0 for no low-pass.",
    ),
)
patient = together(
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
join = click.option(
    "--join", is_flag=True, help="The files are parts of one recording, such as two sensors saved apart."
)
network = click.option("--network", is_flag=True, help="Let LSL search the network, not only this computer.")
speed = click.option("--speed", type=_Positive("max"), default=1.0, metavar="X|max", help="Times real time.")
live = together(
    click.option("--headless", is_flag=True, help="Open no window; print the readouts."),
    click.option("--duration", "duration_s", type=POSITIVE, metavar="S", help="Stop after this much signal."),
    click.option("--jsonl", type=PATH, metavar="FILE", help="Write one result a hop; - is standard output."),
    click.option("--screenshot", type=PATH, metavar="FILE.png", help="Save the last frame; needs no screen."),
    click.option(
        "--view",
        type=click.Choice(["traces", "map", "graph", "units", "subject"]),
        help="The page to begin with.  [default: what suits the sensors]",
    ),
    click.option("--target", "target_force", type=POSITIVE, metavar="FORCE", help="Draw a line to hold the force on."),
    click.option("--record", type=PATH, metavar="FILE.xdf", help="Record all raw streams and markers."),
    click.option("--publish", is_flag=True, help="Offer readouts, events and any track as LSL streams."),
    click.option("--track", metavar="SENSOR", help="Follow this sensor's amplitude and phase sample by sample."),
    click.option(
        "--threshold",
        "thresholds",
        multiple=True,
        metavar="SENSOR=RMS",
        callback=_split_levels,
        help="Crossing it is an event. Repeatable.",
    ),
    network,
)
