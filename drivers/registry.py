"""From the text that names a source, its *spec*, to the source.

A spec is `SCHEME[:TARGET][,OPTION…]`, such as `lsl`, `sim:parkinson` or `cyton:COM3,emg=1+2`. Each driver is
imported only when a spec asks for it, which keeps the start quick.
"""

from collections.abc import Callable, Sequence
from typing import Any

from acquire.errors import TremorscopeError, listing
from acquire.recordings.player import Player
from acquire.source import Source
from drivers.source_options import SourceOptions

SERIAL_KINDS = ("cyton", "bitalino", "witmotion", "text")
"""The schemes of serial devices. A new one is named here, in `_open_serial` and in `device_forms`."""
FORMS = ("lsl", "lsl:NAME", "sim:SCENARIO", "brainflow:BOARD", *(f"{kind}:PORT" for kind in SERIAL_KINDS))
"""Every form of spec, for messages."""
WAIT_S = 10.0
"""How long to wait for the first LSL stream, unless the user says otherwise."""
_LOWEST_BAUD = 2400
"""At 1200 baud, opening the port resets some boards."""
_HIGHEST_BAUD = 4_000_000


def open_sources(
    specs: Sequence[str], *, network: bool = False, wait_s: float = WAIT_S, speed: float = 1.0
) -> list[Source]:
    """The sources that the specs name, on one common clock. None of them connects before it is run.

    `network` lets LSL search beyond this computer, and `wait_s` is how long it waits for a first stream. `speed` is
    the multiple of real time at which simulations play.
    """
    if not specs:
        raise TremorscopeError(f"Name a source: {listing(FORMS)}.")
    sources = []
    for spec in _without_repeats(specs):
        sources.append(_open(spec, network, wait_s, speed))
        sources[-1].spec = spec
    players = [source for source in sources if isinstance(source, Player)]
    if speed != 1 and len(players) < len(sources):
        raise TremorscopeError("Only a simulated patient can run at another speed. Leave --speed out.")
    if len(sources) > 1:
        for player in players:
            player.join_host_clock()
    return sources


def suggested_settings(sources: Sequence[Source]) -> dict[str, Any]:
    """The settings, by name, that simulated scenarios ask of the analysis. A later source wins."""
    settings = {}
    for source in sources:
        if isinstance(source, Player):
            settings.update(source.recording.settings)
    return settings


def target_of(spec: str) -> str:
    """What a spec takes up: a serial port, whatever the device on it, or else the spec without its options."""
    scheme, _, rest = spec.partition(":")
    if scheme == "lsl":
        return spec
    target, *_ = rest.split(",")
    return target if scheme in SERIAL_KINDS else f"{scheme}:{target}"


def _without_repeats(specs: Sequence[str]) -> list[str]:
    """Each spec once. `lsl` takes every stream, so beside it any `lsl:NAME` is a repeat too."""
    distinct = list(dict.fromkeys(specs))
    if "lsl" in distinct:
        return [spec for spec in distinct if not spec.startswith("lsl:")]
    return distinct


def _open(spec: str, network: bool, wait_s: float, speed: float) -> Source:
    scheme, _, rest = spec.partition(":")
    if scheme == "lsl":
        from drivers.lsl.source import LslSource

        return LslSource(rest or None, network=network, wait_s=wait_s)
    if scheme == "sim":
        from drivers.simulate.catalogue import open_simulation

        return Player(open_simulation(rest), speed=speed)

    target, *option_parts = rest.split(",")
    options = SourceOptions(spec, option_parts)
    source: Source
    if scheme == "brainflow":
        from drivers.brainflow.source import BrainFlowSource

        source = BrainFlowSource(f"brainflow:{target}", target, options)
    elif scheme in SERIAL_KINDS and target:
        source = _open_serial(scheme, target, options)
    else:
        raise TremorscopeError(f'"{spec}" is no source. Use {listing(FORMS)}; for a file, use `tremorscope replay`.')
    options.refuse_unknown()
    return source


def _open_serial(kind: str, port: str, options: SourceOptions) -> Source:
    from drivers.serial.bitalino import Bitalino
    from drivers.serial.cyton import Cyton
    from drivers.serial.device import Device
    from drivers.serial.source import SerialSource
    from drivers.serial.text import TextDevice
    from drivers.serial.witmotion import WitMotion

    device_classes: dict[str, Callable[[SourceOptions, str], Device]] = {
        "cyton": Cyton,
        "bitalino": Bitalino,
        "witmotion": WitMotion,
        "text": TextDevice,
    }
    baud = options.number("baud", _LOWEST_BAUD, _HIGHEST_BAUD)
    stream_name = options.text("name") or kind
    device = device_classes[kind](options, stream_name)
    return SerialSource(f"{kind}:{port}", port, device, int(baud) if baud else None)
