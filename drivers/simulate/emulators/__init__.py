"""The serial devices, emulated on a pseudo-terminal from their published protocols."""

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
    if kind not in EMULATORS:
        raise TremorscopeError(f'There is no emulator "{kind}". The kinds are: {listing(EMULATORS)}.')
    return EMULATORS[kind]
