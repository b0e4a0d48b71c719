"""A serial port as a trigger line, as trigger boxes take it: the byte 1 raises it, and the byte 0 lowers it."""

import atexit
from contextlib import suppress
from threading import Event as Flag
from threading import Lock

from drivers.serial.port import Port

_HIGH = b"\x01"
_LOW = b"\x00"


class TriggerLine:
    """It is low when opened, and is lowered when closed or when the interpreter exits. Any thread may use it."""

    def __init__(self, name: str, baud: int) -> None:
        self._port = Port(name, baud, Flag())
        self._lock = Lock()
        self._is_open = True
        atexit.register(self.close)
        self._write(_LOW)

    def lift(self) -> None:
        """Raises OSError if the port is gone, or has not sent the last pulse yet, so that none goes out late."""
        with self._lock:
            if self._is_open and self._port.unsent:
                raise OSError("it does not take bytes as fast as they come")
        self._write(_HIGH)

    def lower(self) -> None:
        """Raises OSError if the port is gone."""
        self._write(_LOW)

    def close(self) -> None:
        """Lower the line, if that is still possible, and free the port. Later calls do nothing."""
        atexit.unregister(self.close)
        with self._lock:
            if self._is_open:
                self._is_open = False
                with suppress(OSError):
                    self._port.write(_LOW)
                self._port.close()

    def _write(self, level: bytes) -> None:
        with self._lock:
            if self._is_open:
                self._port.write(level)
