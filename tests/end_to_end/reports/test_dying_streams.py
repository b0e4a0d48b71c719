"""An examination whose only device goes silent, over a real LSL outlet."""

import threading
import time

import numpy as np

from tests.end_to_end.reports.pdf_text import text_of
from tests.support import running

PROTOCOL = """\
countdown_s = 0
[[condition]]
name = "posture"
duration_s = 12
"""


def test_a_condition_whose_streams_die_is_said_to_be_short_and_gives_no_finding(lsl, tmp_path):
    import pylsl

    (tmp_path / "p.toml").write_text(PROTOCOL)
    name = f"acc-{tmp_path.name}-{time.monotonic_ns()}"
    outlet = pylsl.StreamOutlet(pylsl.StreamInfo(name, "Accelerometer", 1, 100, "float32", name))
    is_dead = threading.Event()

    def push():
        start_s = pylsl.local_clock()
        count = 0
        noise = np.random.default_rng(0)
        while not is_dead.wait(0.02):
            while count < 100 * (pylsl.local_clock() - start_s):
                outlet.push_sample([np.sin(count * np.pi / 10) + noise.normal(0, 0.1)], start_s + count / 100)
                count += 1

    pusher = threading.Thread(target=push)
    pusher.start()
    try:
        with running("exam", "p.toml", f"lsl:{name}", "--headless", "--record", "a.xdf", cwd=tmp_path) as process:
            next(line for line in process.stderr if line.startswith("Next"))
            time.sleep(2 + 4.5)  # the pause, and then under half of the condition
            is_dead.set()
            _, said = process.communicate()
    finally:
        is_dead.set()
        pusher.join()

    assert f"No samples come from {name}." in said
    assert "of 12 s usable: repeat?" in said
    first_page = text_of(tmp_path / "a.pdf", first_page_only=True)
    assert "of 12 s usable" in first_page
    assert "stands out" not in first_page
