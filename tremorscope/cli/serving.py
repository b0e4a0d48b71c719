"""Plays a simulated patient out to other programs, until it ends or the user stops it."""

from contextlib import closing
from threading import Event as Flag

import click

from acquire.errors import TremorscopeError
from acquire.recordings.base import Recording
from acquire.recordings.player import Player
from drivers.lsl.outlets import Outlets, StreamServer
from drivers.simulate.emulators import find_emulator
from drivers.simulate.emulators.base import PatientBody
from drivers.simulate.emulators.terminal import Terminal
from tremorscope.cli.terminal import on_interrupt, say

_KINDS_FOR_EMULATORS = {"acc", "gyro", "emg", "eeg"}


def serve_lsl(patient: Recording, *, network: bool) -> None:
    """Offer the patient's streams over LSL, in real time."""
    stop = Flag()
    with closing(Outlets(network=network)) as outlets, on_interrupt(stop.set):
        serve = StreamServer(outlets, simulated=True)
        stream_names = ", ".join(stream.name for stream in patient.streams)
        say(f"Serving a {patient.name} as LSL streams {stream_names}. Ctrl-C stops.")
        for event in Player(patient).events(stop):
            serve(event)


def serve_serial(patient: Recording, device: str, duration_s: float) -> None:
    """Emulate a serial device on a pseudo-terminal, whose path goes to standard output."""
    kinds = {channel.kind for stream in patient.streams for channel in stream.channels}
    if not kinds.issuperset(_KINDS_FOR_EMULATORS):
        raise TremorscopeError("The emulators need a scenario with a hand and an EEG, such as parkinson.")
    make_emulator = find_emulator(device)
    emulator = make_emulator(PatientBody(patient))
    driver = device.replace("daisy", "cyton")  # a Daisy is a Cyton with a second board
    stop = Flag()
    with closing(Terminal()) as terminal, terminal.listed(driver), on_interrupt(stop.set):
        click.echo(terminal.path)
        say(f"Emulating a device on a {patient.name}. Try: tremorscope monitor {driver}:{terminal.path}")
        terminal.serve(emulator, stop, duration_s)
