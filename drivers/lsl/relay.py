"""Lets any LSL reader on this computer find all our outlets, while nothing is announced beyond it.

A reader asks on one shared port. Outlets that stay on loopback can join no multicast group, so before liblsl 1.18 its
question reaches only one of them. But each also answers on a port of its own. So we hold the shared port, on loopback
alone, and pass each question on to those ports. The outlets answer the reader directly.
"""

import socket
from contextlib import suppress
from threading import Event as Flag
from threading import Thread

_LOOPBACK = "127.0.0.1"
_SHARED_PORT = 16571
_OUTLET_PORTS = range(16572, 16604)
"""liblsl's defaults."""
_QUESTION = b"LSL:shortinfo"
_LONGEST_QUESTION_BYTES = 2**16
_WAKE_S = 0.2


class QueryRelay:
    """Relays on a thread of its own until it is closed. If the port cannot be shared, it does nothing."""

    def __init__(self) -> None:
        self._closing = Flag()
        Thread(target=self._run, name="LSL relay", daemon=True).start()

    def close(self) -> None:
        """Ask it to end. This does not wait."""
        self._closing.set()

    def _run(self) -> None:
        with suppress(OSError), socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as shared:
            shared.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
            shared.bind((_LOOPBACK, _SHARED_PORT))
            shared.settimeout(_WAKE_S)
            while not self._closing.is_set():
                # Windows reports each port without an outlet as an error of a later call.
                with suppress(TimeoutError, ConnectionError):
                    _pass_on(shared.recv(_LONGEST_QUESTION_BYTES), shared)


def _pass_on(datagram: bytes, sender: socket.socket) -> None:
    if datagram.startswith(_QUESTION):
        for port in _OUTLET_PORTS:
            with suppress(ConnectionError):
                sender.sendto(datagram, (_LOOPBACK, port))
