"""A trigger box on a pseudo-terminal, and a whole loop from an LSL outlet to it."""

import os
import select
import threading
import time
import tty
import uuid
from typing import NamedTuple

import numpy as np

from tests.outlets import Sender
from tests.support import running, until

TREMOR_HZ = 5.0
_WANDER_PERIOD_S = 7.0
_AIM_DEG = 90
_DELAY_S = 0.05


class TriggerBox:
    """Notes each byte that comes to the port `path`, with its time on this clock."""

    def __init__(self, clock=time.perf_counter):
        self._own_end, self._port_end = os.openpty()
        tty.setraw(self._port_end)
        self.path = os.ttyname(self._port_end)
        self.levels = []
        self.times_s = []
        self._clock = clock
        self._stop = threading.Event()
        self._thread = threading.Thread(target=self._listen)
        self._thread.start()

    def _listen(self):
        while select.select([self._own_end], [], [], 0.05)[0] or not self._stop.is_set():
            if select.select([self._own_end], [], [], 0)[0]:
                now_s = self._clock()
                for level in os.read(self._own_end, 256):
                    self.times_s.append(now_s)
                    self.levels.append(level)

    @property
    def rises_s(self):
        """When each byte 1 came."""
        return np.array([time_s for level, time_s in zip(self.levels, self.times_s, strict=False) if level == 1])

    def unplug(self):
        """Read what is left, and close the terminal. Later calls do nothing."""
        if not self._stop.is_set():
            self._stop.set()
            self._thread.join()
            os.close(self._own_end)
            os.close(self._port_end)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.unplug()


class Loop(NamedTuple):
    """What the box saw."""

    errors_deg: np.ndarray  # (pulses,): the true phase 50 ms after each, less the one aimed at
    last_after_end_s: float  # from the tremor's end to the last pulse
    levels: list


def run_loop(lsl, seconds, *options, wander_hz=0.3):
    """Monitor a wandering tremor with a trigger, for so long after the first pulse; then the tremor stops."""
    rng = np.random.default_rng(0)
    name = f"hand-{uuid.uuid4().hex[:8]}"
    start_s = lsl.local_clock()
    end_s = [np.inf]

    def phase_rad(times_s):
        return 2 * np.pi * TREMOR_HZ * times_s + wander_hz * _WANDER_PERIOD_S * np.sin(
            2 * np.pi * times_s / _WANDER_PERIOD_S
        )

    def hand(times_s):
        noise = 0.05 * rng.standard_normal(len(times_s)) if wander_hz else 0
        return np.cos(phase_rad(times_s)) * (start_s + times_s < end_s[0]) + noise

    with Sender(lsl, name, 200, start=start_s, signal=hand), TriggerBox(lsl.local_clock) as box:
        trigger = ["--trigger", box.path, "--trigger-phase", _AIM_DEG, "--trigger-delay", _DELAY_S]
        with running("monitor", f"lsl:{name}", "--track", "acc", *trigger, *options) as process:
            until(lambda: 1 in box.levels)
            time.sleep(seconds)
            end_s[0] = lsl.local_clock()
            time.sleep(2.5)
            process.terminate()
            process.communicate()
    met_s = box.rises_s[box.rises_s + _DELAY_S < end_s[0]] + _DELAY_S - start_s
    errors_deg = np.angle(np.exp(1j * (phase_rad(met_s) - np.radians(_AIM_DEG))), deg=True)
    return Loop(errors_deg, box.rises_s[-1] - end_s[0], box.levels)
