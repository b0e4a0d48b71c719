"""The pages for fits, scalp maps and the graph, in the main window on a virtual screen."""

import numpy as np

from tests.desk import desk
from tests.support import until


def test_a_key_fits_the_window_while_the_monitor_goes_on(screen, tmp_path):
    with desk(screen, tmp_path, "demo", "physiological", "--seed", 0, "--speed", 4) as monitor:

        def sentences():
            return np.array(monitor.grab())[320:560, 10:390]

        def shows_text():
            bright_pixels = np.all(sentences() > 200, axis=-1).sum()
            return bright_pixels > 1000

        before = monitor.newest(lambda result: result["stop_s"] > 20)
        monitor.press("p")
        until(lambda: shows_text() and monitor.stands_still(sentences))
        assert monitor.newest()["stop_s"] > before["stop_s"]
        monitor.press("Escape")
        until(lambda: not monitor.stands_still(sentences))
        monitor.quit()


def test_a_click_opens_an_electrode_and_a_key_the_graph(screen, tmp_path):
    with desk(screen, tmp_path, "demo", "cortical", "--seed", 0, "--speed", 2) as monitor:

        def legend_of_spectra():
            return np.array(monitor.grab())[370:388, 980:1200]

        monitor.newest(lambda result: result["stop_s"] > 10 and result["maps"])
        until(lambda: monitor.stands_still(legend_of_spectra))
        before = legend_of_spectra()
        monitor.click(228, 750)  # Iz
        until(lambda: not np.array_equal(legend_of_spectra(), before))
        monitor.press("g")
        with_graph = monitor.newest(lambda result: result["graph"])
        assert len(with_graph["graph"]["sensors"]) == 6
        monitor.quit()
