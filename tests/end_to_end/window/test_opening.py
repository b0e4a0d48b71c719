import numpy as np

from tests.desk import desk
from tests.support import sine, until, write_table


def test_correcting_the_roles_replaces_the_main_window(screen, tmp_path):
    samples = np.arange(6000)
    table = write_table(tmp_path / "hand [1].csv", {"A1": sine(samples / 100), "A2": np.cos(samples**2)})
    with desk(screen, tmp_path, "replay", table, "--rate", 100) as monitor:

        def quit_the_new_one():
            monitor.press("ctrl+q")
            return not monitor.xdo("search", "--onlyvisible", "--name", "tremorscope")

        monitor.newest()
        monitor.press("ctrl+l")
        monitor.focus("Channels of")
        monitor.press("Return")
        assert monitor.process.wait(30) == 0
        monitor.focus()
        until(quit_the_new_one)
