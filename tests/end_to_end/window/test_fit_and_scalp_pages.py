"""The pages for fits, scalp maps and the graph, in the main window on a virtual screen."""

from tests.desk import desk
from tests.support import until


def test_a_key_fits_the_window_while_the_monitor_goes_on(screen, tmp_path):
    with desk(screen, tmp_path, "demo", "physiological", "--seed", 0, "--speed", 4) as monitor:
        before = monitor.newest(lambda result: result["stop_s"] > 20)
        monitor.press("p")
        monitor.reads("Cross-correlation")
        monitor.newest(lambda result: result["stop_s"] > before["stop_s"])
        monitor.press("Escape")
        monitor.reads("Spectrogram")
        monitor.quit()


def test_a_click_opens_an_electrode_and_a_key_the_graph(screen, tmp_path):
    with desk(screen, tmp_path, "demo", "cortical", "--seed", 0, "--speed", 2) as monitor:
        monitor.newest(lambda result: result["stop_s"] > 10 and result["maps"])
        left, top, right, bottom = monitor.box_of("canvas")
        before = monitor.ask("words").split().count("Iz")
        monitor.click(round(left + 0.158 * (right - left)), round(top + 0.843 * (bottom - top)))
        until(lambda: monitor.ask("words").split().count("Iz") > before)
        monitor.press("g")
        with_graph = monitor.newest(lambda result: result["graph"])
        assert len(with_graph["graph"]["sensors"]) == 6
        monitor.quit()
