"""Real LSL outlets, fed in real time from a thread."""

import threading
import time

import numpy as np

from tests.support import sine


def outlet(lsl, name, rate_hz, labels, form="float32", kind="", unit="", source_id=None):
    info = lsl.StreamInfo(name, kind, len(labels), rate_hz, form, name if source_id is None else source_id)
    channels = info.desc().append_child("channels")
    for label in labels:
        channels.append_child("channel").append_child_value("label", label).append_child_value("unit", unit)
    return lsl.StreamOutlet(info)


class Sender:
    """Pushes `signal(times)` on an outlet, with times since `start` on LSL's clock. `stamp` may bend the stamps."""

    def __init__(
        self,
        lsl,
        name,
        rate_hz=100,
        labels=("acc",),
        *,
        signal=sine,
        true_hz=None,
        stamp=lambda t: t,
        start=None,
        **options,
    ):
        self.outlet = outlet(lsl, name, rate_hz, labels, **options)
        self.sent, self.stamps, self.muted, self.stamp = [], [], False, stamp
        self._stop = threading.Event()
        self._thread = threading.Thread(
            target=self._run, args=(lsl, true_hz or rate_hz, signal, start or lsl.local_clock())
        )
        self._thread.start()

    def _run(self, lsl, rate_hz, signal, start):
        done = int((lsl.local_clock() - start) * rate_hz)
        while not self._stop.wait(0.02):
            times = np.arange(done, int((lsl.local_clock() - start) * rate_hz)) / rate_hz
            done += len(times)
            if len(times) and not self.muted and self.outlet.have_consumers():
                self.sent.append(np.reshape(signal(times), (len(times), -1)))
                self.stamps.append(self.stamp(start + times))
                self.outlet.push_chunk(self.sent[-1], self.stamps[-1].tolist())

    def close(self):
        self._stop.set()
        self._thread.join()
        time.sleep(0.1)  # an outlet drops what it has not sent yet
        self.outlet = None

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.close()
