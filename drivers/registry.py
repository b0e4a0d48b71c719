"""From the text that names a source to the source."""

from collections.abc import Callable, Sequence
from typing import Any

from acquire.errors import TremorscopeError, listing
from acquire.recordings.player import Player
from acquire.source import Source
from drivers.source_options import Options

SERIAL_KINDS = ("cyton", "bitalino", "witmotion", "text")
FORMS = ("lsl", "lsl:NAME", "sim:SCENARIO", "brainflow:BOARD", *(f"{kind}:PORT" for kind in SERIAL_KINDS))
WAIT_S = 10.0


def open_sources(
    specs: Sequence[str], *, network: bool = False, wait_s: float = WAIT_S, speed: float = 1.0
) -> list[Source]:
    if not specs:
        raise TremorscopeError(f"Name a source: {listing(FORMS)}.")
    wanted = [spec for spec in dict.fromkeys(specs) if not ("lsl" in specs and spec.startswith("lsl:"))]
    sources = [_open(spec, network, wait_s, speed) for spec in wanted]
    if speed != 1 and not all(isinstance(source, Player) for source in sources):
        raise TremorscopeError("Only a simulated patient can run at another speed. Leave --speed out.")
    for source in sources:
        if isinstance(source, Player) and len(sources) > 1:
            source.join_host_clock()
    return sources


def suggested_settings(sources: Sequence[Source]) -> dict[str, Any]:
    """What a simulated scenario asks of the analysis."""
    return {key: value for s in sources if isinstance(s, Player) for key, value in s.recording.settings.items()}


def _open(spec: str, network: bool, wait_s: float, speed: float) -> Source:
    scheme, _, rest = spec.partition(":")
    if scheme == "lsl":
        from drivers.lsl.source import LslSource

        return LslSource(rest or None, network=network, wait_s=wait_s)
    if scheme == "sim":
        from drivers.simulate.catalogue import open_simulation

        return Player(open_simulation(rest), speed=speed)
    target, *parts = rest.split(",")
    options, label = Options(spec, parts), f"{scheme}:{target}"
    source: Source
    if scheme == "brainflow":
        from drivers.brainflow import BrainFlowSource

        source = BrainFlowSource(label, target, options)
    elif scheme in SERIAL_KINDS and target:
        source = _open_serial(scheme, target, options)
    else:
        raise TremorscopeError(f'"{spec}" is no source. Use {listing(FORMS)}; for a file, use `tremorscope replay`.')
    options.done()
    return source


def _open_serial(kind: str, port: str, options: Options) -> Source:
    from drivers.serial.bitalino import Bitalino
    from drivers.serial.cyton import Cyton
    from drivers.serial.device import Device
    from drivers.serial.source import SerialSource
    from drivers.serial.text import TextDevice
    from drivers.serial.witmotion import WitMotion

    baud = options.number("baud", 2400, 4_000_000)  # at 1200 baud, opening the port resets some boards
    devices: dict[str, Callable[[Options, str], Device]] = {
        "cyton": Cyton,
        "bitalino": Bitalino,
        "witmotion": WitMotion,
        "text": TextDevice,
    }
    return SerialSource(
        f"{kind}:{port}", port, devices[kind](options, options.text("name") or kind), int(baud) if baud else None
    )
