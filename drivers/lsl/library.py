"""Loads liblsl, with its discovery kept on this computer unless the user asks otherwise."""

import os
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from acquire.errors import TremorscopeError
from acquire.source import host_clock

LOCAL = """\
[ports]
IPv6 = disable
[multicast]
ResolveScope = machine
MachineAddresses = {127.0.0.1}
ListenAddress = 127.0.0.1
Interfaces = {127.0.0.1}
[lab]
KnownPeers = {127.0.0.1}
"""
NETWORK = """\
[multicast]
ResolveScope = site
[lab]
KnownPeers = {127.0.0.1}
"""
_QUIET = "\n[log]\nlevel = -3\n"


class Configuration(NamedTuple):
    content: str
    scope: str
    """Where streams are looked for, in words."""


def _own_file() -> Path | None:
    if named := os.environ.get("LSLAPICFG"):
        if not Path(named).is_file():
            raise TremorscopeError(
                f"LSLAPICFG names {named}, which does not exist; LSL would fall back to searching the whole "
                "network. Correct the variable, or unset it."
            )
        return Path(named)
    usual = (
        Path("lsl_api.cfg"),
        Path("~/lsl_api/lsl_api.cfg").expanduser(),
        Path("/etc/lsl_api/lsl_api.cfg"),
    )
    return next((path for path in usual if path.is_file()), None)


def configuration(network: bool) -> Configuration:
    """The user's own file if there is one, else ours. liblsl's log is silenced unless the file sets it."""
    if own := _own_file():
        content = own.read_text(encoding="utf-8-sig", errors="replace")
        scope = f"Discovery follows your LSL configuration, {own}, which also overrides --network."
        return Configuration(content if "[log]" in content else content + _QUIET, scope)
    if network:
        return Configuration(NETWORK + _QUIET, "The local network was searched; check the firewall on both computers.")
    return Configuration(LOCAL + _QUIET, "Only this computer was searched; pass --network to search the network.")


def load(network: bool = False) -> Any:
    """The pylsl module. liblsl reads its configuration once, so the first call in a process decides it."""
    content = configuration(network).content
    try:
        import pylsl

        pylsl.set_config_content(content)
    except (ImportError, RuntimeError, OSError, AttributeError):
        raise TremorscopeError(
            "The LSL library liblsl (1.17.7 or later) could not be loaded. Install it, for instance with "
            "`conda install -c conda-forge liblsl`, or set PYLSL_LIB to its file. "
            "Files and serial devices work without it."
        ) from None
    return pylsl


@cache
def clock_difference_s(lsl: Any) -> float:
    """What to add to LSL's clock to get the host's. Usually they are one and the same."""
    trials = [(host_clock(), lsl.local_clock(), host_clock()) for _ in range(9)]
    before, theirs, after = min(trials, key=lambda trial: trial[2] - trial[0])
    return 0.0 if before <= theirs <= after else float((before + after) / 2 - theirs)
