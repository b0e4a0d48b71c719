import os
from contextlib import closing
from threading import Event as Flag
from types import SimpleNamespace

import pytest

from acquire.errors import TremorscopeError
from drivers.serial.port import Port, Stopped, enlarge_buffer, no_answer
from drivers.simulate.emulators.terminal import Terminal

pytestmark = pytest.mark.skipif(os.name != "posix", reason="pseudo-terminals need POSIX")


@pytest.fixture
def terminal():
    with closing(Terminal()) as terminal:
        yield terminal


@pytest.fixture
def port(terminal):
    with closing(Port(terminal.path, 9600, Flag())) as port:
        yield port


def test_a_reply_is_returned_once_it_is_complete(terminal, port):
    assert terminal.read() == b""
    terminal.write(b"ready$$$")
    assert port.ask(b"v", 60, until=b"$$$") == b"ready$$$"
    assert port.read() == b""


def test_a_wait_ends_with_the_session(terminal):
    stop = Flag()
    stop.set()
    with closing(Port(terminal.path, 9600, stop)) as port, pytest.raises(Stopped):
        port.listen(60)


def test_silence_and_gibberish_get_different_advice(port):
    port.set_baud(115200)
    assert str(no_answer(port, "a toy", 0, "Wind it up.")).endswith("port open, no data from a toy. Wind it up.")
    assert "not those of a toy at 115200 baud" in str(no_answer(port, "a toy", 1, "Wind it up."))


def test_a_port_that_is_open_is_busy(port):
    with pytest.raises(TremorscopeError, match="is busy"):
        Port(port.name, 9600, Flag())


def test_an_ordinary_file_is_no_port(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(TremorscopeError, match="cannot be opened as a serial port"):
        Port(str(tmp_path / "file"), 9600, Flag())


def test_a_port_whose_buffer_can_be_chosen_gets_room_for_a_minute_of_a_cyton():
    asked = {}
    enlarge_buffer(SimpleNamespace(set_buffer_size=lambda **sizes: asked.update(sizes)))
    assert asked["rx_size"] > 60 * 250 * 33
