"""The serial devices, emulated on a pseudo-terminal from their published protocols.

The layouts of the frames are in `drivers.serial.decoders`, and the commands in `drivers.serial`.
"""

from collections.abc import Callable
from functools import partial

from acquire.errors import TremorscopeError, listing
from drivers.simulate.emulators.base import Body, Emulator
from drivers.simulate.emulators.bitalino import BitalinoEmulator
from drivers.simulate.emulators.cyton import CytonEmulator
from drivers.simulate.emulators.text import TextEmulator
from drivers.simulate.emulators.witmotion import WitEmulator

EMULATORS: dict[str, Callable[[Body], Emulator]] = {
    "cyton": CytonEmulator,
    "daisy": partial(CytonEmulator, daisy=True),
    "bitalino": BitalinoEmulator,
    "witmotion": WitEmulator,
    "text": TextEmulator,
}


def find_emulator(kind: str) -> Callable[[Body], Emulator]:
    """What makes the emulator of this kind, from the body that it is to measure."""
    if kind not in EMULATORS:
        raise TremorscopeError(f'There is no emulator "{kind}". The kinds are: {listing(EMULATORS)}.')
    return EMULATORS[kind]
