"""Plays a simulated patient out to other programs, until it ends or the user stops it."""

from contextlib import closing
from threading import Event as Flag

import click

from acquire.errors import TremorscopeError
from acquire.recordings.base import Recording
from acquire.recordings.player import Player
from drivers.lsl.outlets import Outlets, Server
from drivers.simulate.emulators import find_emulator
from drivers.simulate.emulators.base import PatientBody
from drivers.simulate.emulators.terminal import Terminal
from tremorscope.cli.terminal import on_interrupt, say


def serve_lsl(patient: Recording, *, network: bool) -> None:
    stop = Flag()
    with closing(Outlets(network=network)) as outlets, on_interrupt(stop.set):
        server = Server(outlets)
        say(f"Serving a {patient.name} as LSL streams {', '.join(s.name for s in patient.streams)}. Ctrl-C stops.")
        for event in Player(patient).events(stop):
            server(event)


def serve_serial(patient: Recording, kind: str, duration_s: float) -> None:
    if not {"acc", "gyro", "emg", "eeg"} <= {channel.kind for stream in patient.streams for channel in stream.channels}:
        raise TremorscopeError("The emulators need a scenario with a hand and an EEG, such as parkinson.")
    emulator, stop = find_emulator(kind)(PatientBody(patient)), Flag()
    with closing(Terminal()) as terminal, on_interrupt(stop.set):
        click.echo(terminal.path)
        say(
            f"Emulating a device on a {patient.name}. Try: tremorscope monitor "
            f"{kind.replace('daisy', 'cyton')}:{terminal.path}"
        )
        terminal.serve(emulator, stop, duration_s)
