from contextlib import closing

from drivers.discovery import FoundPort, list_serial_ports
from drivers.simulate.emulators.terminal import Terminal


def test_an_emulator_is_listed_while_it_serves_and_one_that_was_killed_is_not(tmp_path, monkeypatch):
    monkeypatch.setenv("TREMORSCOPE_HOME", str(tmp_path))
    with closing(Terminal()) as terminal:
        with terminal.listed("cyton"):
            assert FoundPort(terminal.path, "emulated cyton", "cyton") in list_serial_ports()
        (tmp_path / "emulators" / f"cyton.{2**30}").symlink_to(terminal.path)
        assert terminal.path not in [port.name for port in list_serial_ports()]
