"""The command line of 0.1.0 as users spell it. A later release may add to these tables, and change nothing in them."""

from typing import NamedTuple

import click
import pytest

import tremorscope.cli
from tests.support import cli


class Takes(NamedTuple):
    """`values` is 0 for a flag and -1 for any number. A `default` of None leaves it to the setup or the settings."""

    values: int = 1
    default: object = None
    repeats: bool = False
    required: bool = False
    choices: tuple = ()
    accepts: tuple = ()
    """Texts that must pass as a value."""


def one_of(*choices):
    return Takes(choices=choices, accepts=choices)


FLAG, TEXT, TEXTS = Takes(0, False), Takes(accepts=("a",)), Takes(repeats=True, accepts=("a",))
NUMBER, RANGE = Takes(accepts=("0.5", "3")), Takes(2, accepts=("0", "2.5"))
NEEDED, FILES, SOURCES = TEXT._replace(required=True), Takes(-1, required=True), Takes(-1)
SCENARIO = TEXT._replace(default="parkinson")

CHANNELS = {"--setup": TEXT, "--channel": TEXTS}
READING = {"--rate": NUMBER, "--time-unit": one_of("s", "ms", "us", "ns")}
STRETCH = {"--start": Takes(accepts=("0", "2.5")), "--stop": NUMBER}
PNR = {"--pnr": Takes(accepts=("0", "26.5", "100"))}
PATIENT = {"--seed": Takes(accepts=("0", str(10**15))), "--load": Takes(default=0, accepts=("0", "0.5", "20000"))}
SPEED = {"--speed": Takes(default=1, accepts=("0.5", "max"))}
ANALYSIS = {
    **CHANNELS,
    "--pair": TEXTS,
    "--given": TEXTS,
    "--graph": TEXT,
    "--reference": one_of("laplacian", "average", "original"),
    "--positions": TEXT,
    "--wrist": TEXTS,
    "--decompose": Takes(0),
    "--no-decompose": Takes(0),
    **PNR,
    "--stiffness": NUMBER,
    "--window": NUMBER,
    "--segment": NUMBER,
    "--hop": NUMBER,
    "--band": RANGE,
    "--alpha": Takes(accepts=("0.001", "0.5")),
    "--preset": one_of("timmer1998", "timmer2000", "matthews1980", "dideriksen2015"),
    "--estimator": one_of("welch", "periodogram"),
    "--significance": one_of("calibrated", "classical"),
    "--emg-band": RANGE,
}
LIVE = {
    **ANALYSIS,
    "--headless": FLAG,
    "--duration": NUMBER,
    "--jsonl": Takes(accepts=("a", "-")),
    "--screenshot": TEXT,
    "--view": one_of("traces", "map", "graph", "units", "subject"),
    "--target": NUMBER,
    "--record": TEXT,
    "--publish": FLAG,
    "--track": TEXT,
    "--threshold": TEXTS,
    "--network": FLAG,
}
# fmt: off
COMMANDS = {
    "demo": ([SCENARIO], {**PATIENT, **SPEED, **LIVE}),
    "monitor": ([SOURCES], {"--wait": NUMBER, **LIVE}),
    "replay": ([FILES], {**SPEED, "--lsl": FLAG, **READING, **LIVE}),
    "exam": ([NEEDED, SOURCES], {"--pseudonym": TEXT, "--report": TEXT, **SPEED, "--wait": NUMBER, **LIVE}),
    "analyze": ([FILES], {
        **STRETCH, "--json": FLAG, "--fit": FLAG, "--by-marker": FLAG, "--csv": TEXT, "--spectra": TEXT,
        "--jobs": Takes(default=1, accepts=("1", "60")), "--join": FLAG, **READING, **ANALYSIS,
    }),
    "report": ([FILES], {"--out": NEEDED, "--join": FLAG, **READING, **ANALYSIS}),
    "info": ([NEEDED], {"--json": FLAG, **READING, **CHANNELS}),
    "export": ([FILES], {"--out": NEEDED, **READING, **CHANNELS}),
    "decompose": ([NEEDED], {
        "--out": TEXT, "--figure": TEXT, "--trains": TEXT, **PNR, **STRETCH, **READING, **CHANNELS,
    }),
    "force": ([FILES], {
        "--stiffness": NUMBER, "--json": FLAG, "--csv": TEXT, "--figure": TEXT, **READING, **CHANNELS, "--pair": TEXTS,
    }),
    "simulate": ([SCENARIO], {
        **PATIENT, "--out": TEXT, "--lsl": FLAG, "--serial": TEXT, "--duration": NUMBER, "--network": FLAG,
    }),
    "sources": ([], {"--network": FLAG}),
    "doctor": ([], {}),
}
# fmt: on
SCENARIOS = (
    "parkinson",
    "essential",
    "physiological",
    "enhanced",
    "mirror",
    "orthostatic",
    "cortical",
    "forced",
    "entrainable",
    "noise",
    "hd-emg",
    "elbow",
)
SCENARIO_OPTIONS = (
    "physiological,seed=1,load=500",
    "hd-emg,bursts=short",
    "hd-emg,bursts=long",
    "elbow,force=80,stiffness=5,restraint=spring",
    "elbow,restraint=rigid",
)
PROTOCOLS = ("standard", "orthostatic", "entrainment", "force")


def assert_takes(parameter, released, context):
    described = parameter.to_info_dict()
    default = described["default"] if isinstance(described["default"], str | int | float) else None
    values = 0 if described.get("is_flag") else parameter.nargs
    assert (values, default, parameter.multiple) == released[:3], parameter.opts
    assert parameter.required <= released.required, parameter.opts
    assert tuple(getattr(parameter.type, "choices", ()))[: len(released.choices)] == released.choices, parameter.opts
    for text in released.accepts:
        parameter.type.convert(text, parameter, context)


@pytest.mark.parametrize("name", COMMANDS)
def test_a_command_takes_its_released_arguments_and_options(name):
    group = tremorscope.cli.cli
    command = group.get_command(click.Context(group), name)
    assert command, f"there is no command {name}"
    context, (arguments, options) = click.Context(command), COMMANDS[name]

    positional = [parameter for parameter in command.params if isinstance(parameter, click.Argument)]
    assert len(positional) >= len(arguments)
    for parameter, released in zip(positional, arguments, strict=False):
        assert_takes(parameter, released, context)

    spelt = {flag: p for p in command.params if isinstance(p, click.Option) for flag in (*p.opts, *p.secondary_opts)}
    assert set(options) - set(spelt) == set()
    for flag, released in options.items():
        assert_takes(spelt[flag], released, context)

    known = [*positional[: len(arguments)], *(spelt[flag] for flag in options)]
    assert [parameter.opts for parameter in command.params if parameter.required and parameter not in known] == []


@pytest.mark.parametrize("arguments", [["--version"], ["--help"], ["analyze", "-h"]], ids=" ".join)
def test_version_and_help_are_answered(arguments):
    assert "tremorscope" in cli(*arguments, check=True).stdout


@pytest.mark.parametrize("scenario", [*SCENARIOS, *SCENARIO_OPTIONS])
def test_a_released_scenario_opens(scenario):
    tremorscope.monitor(f"sim:{scenario}").close()


@pytest.mark.parametrize("protocol", [*PROTOCOLS, "absent"])
def test_a_released_protocol_is_found_by_its_name(command, protocol, tmp_path):
    """A protocol is looked up before the source is, which spares us the examination."""
    with pytest.raises(tremorscope.TremorscopeError, match="no scenario" if protocol in PROTOCOLS else "no protocol"):
        command("exam", protocol, "sim:absent", "--headless", cwd=tmp_path)
