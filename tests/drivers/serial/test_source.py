"""Reading and reconnecting take real time, and are in tests/end_to_end/devices."""

from threading import Event as Flag

import pytest

from acquire.errors import TremorscopeError
from drivers.serial.cyton import Cyton
from drivers.serial.source import SerialSource
from tests.drivers.emulation import options


def test_a_port_that_was_never_there_is_an_error_and_is_not_waited_for(tmp_path):
    source = SerialSource("cyton", str(tmp_path / "none"), Cyton(options()), baud=None)
    assert source.waiting_text.startswith("Connecting to a Cyton on ")
    with pytest.raises(TremorscopeError, match="was not found"):
        next(source.events(Flag()))
