"""The commands about the machine and its devices: simulate, sources and doctor."""

import math
from pathlib import Path

import click

from acquire.errors import TremorscopeError
from tremorscope.cli.options import gather, shared
from tremorscope.cli.options.values import PATH, POSITIVE
from tremorscope.cli.terminal import say

_DEFAULT_FILE_S = 60.0


@click.command()
@shared.patient
@click.option("--out", type=PATH, metavar="FILE", help="Write an .xdf, .edf, .bdf or .csv file.")
@click.option("--lsl", is_flag=True, help="Serve LSL streams until Ctrl-C.")
@click.option("--serial", metavar="KIND", help="Emulate cyton, daisy, bitalino, witmotion or text; prints the port.")
@click.option("--duration", "duration_s", type=POSITIVE, metavar="S", help="[default: 60 for a file, else no end]")
@shared.network
def simulate(
    scenario: str,
    out: Path | None,
    lsl: bool,
    serial: str | None,
    seed: int | None,
    load_g: float,
    duration_s: float | None,
    network: bool,
) -> None:
    """Write or serve a simulated patient. `tremorscope sources` lists the scenarios."""
    from drivers.simulate.catalogue import open_simulation
    from tremorscope.cli.serving import serve_lsl, serve_serial

    destinations = [destination for destination in (out, lsl, serial) if destination]
    if len(destinations) != 1:
        raise TremorscopeError("Choose one of --out FILE, --lsl and --serial KIND.")
    spec = gather.scenario_spec(scenario, seed, load_g)
    if out:
        from drivers.export import write_recording

        patient = open_simulation(spec, duration_s or _DEFAULT_FILE_S)
        write_recording(patient, out)
        say(f"Wrote {patient.duration_s:g} s of a {patient.name} to {out}.")
    elif serial:
        serve_serial(open_simulation(spec), serial, duration_s or math.inf)
    else:
        serve_lsl(open_simulation(spec, duration_s or math.inf), network=network)


@click.command()
@shared.network
def sources(network: bool) -> None:
    """List LSL streams, serial ports and simulated patients."""
    from tremorscope.cli.source_list import list_sources

    for line in list_sources(network):
        click.echo(line)


@click.command()
def doctor() -> None:
    """Check liblsl, OpenGL, the screen and the serial ports, and name the log of failures."""
    from tremorscope.cli.doctor import run_checks

    checks = run_checks()
    for check in checks:
        verdict = "ok" if check.passed else "PROBLEM"
        click.echo(f"{verdict:<8}{check.name}: {check.detail}")
    if not all(check.passed for check in checks):
        raise SystemExit(1)


COMMANDS = (simulate, sources, doctor)
