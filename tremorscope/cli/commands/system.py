"""The commands about the machine and its devices: simulate, sources and doctor."""

import math
from pathlib import Path

import click

from acquire.errors import TremorscopeError
from tremorscope.cli import options

_FILE_S = 60.0


@click.command()
@options.patient
@click.option("--out", type=options.PATH, metavar="FILE", help="Write an .xdf, .edf, .bdf or .csv file.")
@click.option("--lsl", is_flag=True, help="Serve LSL streams until Ctrl-C.")
@click.option("--serial", metavar="KIND", help="Emulate cyton, daisy, bitalino, witmotion or text; prints the port.")
@click.option(
    "--duration",
    "duration_s",
    type=options.POSITIVE,
    metavar="S",
    help="[default: 60 for a file, else no end]",
)
@options.network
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
    from tremorscope.cli.terminal import say

    if bool(out) + lsl + bool(serial) != 1:
        raise TremorscopeError("Choose one of --out FILE, --lsl and --serial KIND.")
    spec = options.scenario_spec(scenario, seed, load_g)
    if serial:
        serve_serial(open_simulation(spec), serial, duration_s or math.inf)
        return
    patient = open_simulation(spec, duration_s or (_FILE_S if out else math.inf))
    if out:
        from drivers.export import write_recording

        write_recording(patient, out)
        say(f"Wrote {patient.duration_s:g} s of a {patient.name} to {out}.")
    else:
        serve_lsl(patient, network=network)


@click.command()
@options.network
def sources(network: bool) -> None:
    """List LSL streams, serial ports and simulated patients."""
    from tremorscope.cli.doctor import list_sources

    for line in list_sources(network):
        click.echo(line)


@click.command()
def doctor() -> None:
    """Check liblsl, OpenGL, the screen and the serial ports."""
    from tremorscope.cli.doctor import run_checks

    checks = run_checks()
    for name, verdict, detail in checks:
        click.echo(f"{verdict:<8}{name}: {detail}")
    if any(verdict == "PROBLEM" for _, verdict, _ in checks):
        raise SystemExit(1)


COMMANDS = (simulate, sources, doctor)
