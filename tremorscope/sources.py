"""From the text that names a source to the source."""

import math
from collections.abc import Sequence

from acquire.errors import TremorscopeError, listing
from acquire.player import Player
from acquire.source import Source

FORMS = ("lsl", "lsl:NAME", "sim:SCENARIO")
WAIT_S = 10.0


class Options:
    """The `key=value` options after a source's name. Any that nobody asks for is refused."""

    def __init__(self, spec: str, parts: Sequence[str]) -> None:
        self._spec = spec
        self._given = {
            key.strip().casefold(): value.strip() or "true"
            for key, _, value in (p.partition("=") for p in parts if p.strip())
        }
        self._known: list[str] = []

    def text(self, key: str) -> str | None:
        self._known.append(key)
        return self._given.pop(key, None)

    def number(self, key: str, low: float = 0.0, high: float = math.inf) -> float | None:
        text = self.text(key)
        try:
            if text is not None and not (low <= float(text) <= high and math.isfinite(float(text))):
                raise ValueError
        except ValueError:
            limits = f"{low:g} or more" if math.isinf(high) else f"from {low:g} to {high:g}"
            raise TremorscopeError(f'In "{self._spec}", {key} must be a number, {limits}; got "{text}".') from None
        return None if text is None else float(text)

    def done(self) -> None:
        if self._given:
            raise TremorscopeError(
                f'"{self._spec}" has no option {listing(self._given)}. Its options are: {listing(self._known)}.'
            )


def open_sources(
    specs: Sequence[str], *, network: bool = False, wait_s: float = WAIT_S, speed: float = 1.0
) -> list[Source]:
    if not specs:
        raise TremorscopeError(f"Name a source: {listing(FORMS)}.")
    sources = [_open(spec, network, wait_s, speed) for spec in dict.fromkeys(specs)]
    for source in sources:
        if isinstance(source, Player) and len(sources) > 1:
            source.join_host_clock()
    return sources


def _open(spec: str, network: bool, wait_s: float, speed: float) -> Source:
    scheme, _, rest = spec.partition(":")
    if scheme == "lsl":
        from drivers.lsl.source import LslSource

        return LslSource(rest or None, network=network, wait_s=wait_s)
    target, *parts = rest.split(",")
    options = Options(spec, parts)
    if scheme == "sim":
        from drivers.simulate.patient import SimulatedPatient

        seed = options.number("seed")
        options.done()
        return Player(SimulatedPatient(target or "parkinson", seed=None if seed is None else int(seed)), speed=speed)
    raise TremorscopeError(f'"{spec}" is no source. Use {listing(FORMS)}; for a file, use `tremorscope replay`.')
