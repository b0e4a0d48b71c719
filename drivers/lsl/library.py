"""Loads liblsl, with its discovery kept on this computer unless the user asks otherwise."""

import os
import sys
from pathlib import Path
from typing import Any, NamedTuple

from acquire.errors import TremorscopeError
from acquire.source import host_clock

LOCAL = """\
[ports]
IPv6 = disable
[multicast]
ResolveScope = machine
MachineAddresses = {}
ListenAddress = 127.0.0.1
Interfaces = {127.0.0.1}
[tuning]
MulticastMinRTT = 0.05
[lab]
KnownPeers = {127.0.0.1}
"""
"""liblsl's configuration for discovery on this computer only.

Outlets leave the shared port to `QueryRelay`. As nothing is asked there, no answer is waited for either.
"""
NETWORK = """\
[multicast]
ResolveScope = site
[lab]
KnownPeers = {127.0.0.1}
"""
"""liblsl's configuration for discovery on the local network."""
_QUIET = "\n[log]\nlevel = -3\n"
"""The section that lets liblsl log nothing but fatal errors."""
_USUAL_FILES = ("lsl_api.cfg", "~/lsl_api/lsl_api.cfg", "/etc/lsl_api/lsl_api.cfg")
"""Where liblsl itself looks for a configuration, in its order."""
_CLOCK_READINGS = 9
"""The quickest of so many readings is very unlikely to have been interrupted."""
_LEAP_S = 0.002


class Configuration(NamedTuple):
    """A configuration of liblsl."""

    content: str
    """As it would stand in `lsl_api.cfg`."""
    scope: str
    """Where streams are looked for, as a sentence for the user."""
    is_our_local: bool = False


class _ClockReading(NamedTuple):
    """A reading of LSL's clock between two of the host's."""

    host_before_s: float
    lsl_s: float
    host_after_s: float


def _users_file() -> Path | None:
    """The user's own configuration, if there is one."""
    if named := os.environ.get("LSLAPICFG"):
        if not Path(named).is_file():
            raise TremorscopeError(
                f"LSLAPICFG names {named}, which does not exist; LSL would fall back to searching the whole "
                "network. Correct the variable, or unset it."
            )
        return Path(named)
    for name in _USUAL_FILES:
        path = Path(name).expanduser()
        if path.is_file():
            return path
    return None


def configuration(network: bool) -> Configuration:
    """The user's own file if there is one, else ours. liblsl's log is silenced unless the file sets it."""
    if path := _users_file():
        content = path.read_text(encoding="utf-8-sig", errors="replace")
        if "[log]" not in content:
            content += _QUIET
        scope = f"Discovery follows your LSL configuration, {path}, which also overrides --network."
        return Configuration(content, scope)
    if network:
        return Configuration(NETWORK + _QUIET, "The local network was searched; check the firewall on both computers.")
    scope = "Only this computer was searched; pass --network to search the network."
    return Configuration(LOCAL + _QUIET, scope, is_our_local=True)


def load(network: bool = False) -> Any:
    """The pylsl module. liblsl reads its configuration once, so the first call in a process decides it."""
    content = configuration(network).content
    try:
        import pylsl

        pylsl.set_config_content(content)
    except (ImportError, RuntimeError, OSError, AttributeError):
        raise TremorscopeError(why_not_loaded(sys.platform)) from None
    return pylsl


def why_not_loaded(system: str) -> str:
    """The message for a liblsl that does not load on this `sys.platform`, with the likeliest remedy first."""
    remedies = {
        "win32": "It needs the Microsoft Visual C++ Redistributable (x64): install that. Otherwise install liblsl",
        "darwin": "Install it with `brew install labstreaminglayer/tap/lsl`, or",
    }
    remedy = remedies.get(system, "Install it, for instance")
    return (
        f"The LSL library liblsl (1.17.7 or later) could not be loaded. {remedy} "
        "with `conda install -c conda-forge liblsl`, or set PYLSL_LIB to its file. "
        "Files and serial devices work without it."
    )


class ClockDifference:
    """Call it for what to add to LSL's clock to get the host's. It changes only if one of them stood still in sleep."""

    def __init__(self, lsl: Any) -> None:
        self._lsl = lsl
        self._difference_s = _measured_difference_s(lsl)

    def __call__(self) -> float:
        before_s, lsl_s, after_s = host_clock(), self._lsl.local_clock(), host_clock()
        if not before_s - _LEAP_S < lsl_s + self._difference_s < after_s + _LEAP_S:
            self._difference_s = _measured_difference_s(self._lsl)
        return self._difference_s


def _measured_difference_s(lsl: Any) -> float:
    """Usually the two are one clock, and it is exactly 0."""
    readings = [_ClockReading(host_clock(), lsl.local_clock(), host_clock()) for _ in range(_CLOCK_READINGS)]
    quickest = min(readings, key=lambda reading: reading.host_after_s - reading.host_before_s)
    if quickest.host_before_s <= quickest.lsl_s <= quickest.host_after_s:
        return 0.0
    host_s = (quickest.host_before_s + quickest.host_after_s) / 2
    return float(host_s - quickest.lsl_s)
