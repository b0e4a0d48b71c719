"""Real LSL outlets, fed in real time from a thread."""

import threading
import time

import numpy as np

from tests.support import sine

_PUSH_EVERY_S = 0.02


def outlet(lsl, name, rate_hz, labels, form="float32", kind="", unit="", source_id=None):
    """An outlet with one channel for each label. `form` is LSL's channel format, and `kind` the stream's type."""
    info = lsl.StreamInfo(name, kind, len(labels), rate_hz, form, name if source_id is None else source_id)
    channels = info.desc().append_child("channels")
    for label in labels:
        channel = channels.append_child("channel")
        channel.append_child_value("label", label)
        channel.append_child_value("unit", unit)
    return lsl.StreamOutlet(info)


class Sender:
    """A device that pushes `signal(times)` on an outlet for as long as anyone reads it.

    The times count from `start` on LSL's clock, at `true_hz` if that differs from the declared `rate_hz`. Further
    options go to `outlet`. While it runs, a test may set `muted`, which loses samples, and `stamp`, a function from
    the true times to the stamps. `sent` and `stamps` list the chunks that were pushed.
    """

    def __init__(
        self,
        lsl,
        name,
        rate_hz=100,
        labels=("acc",),
        *,
        signal=sine,
        true_hz=None,
        stamp=lambda times: times,
        start=None,
        **options,
    ):
        self.outlet = outlet(lsl, name, rate_hz, labels, **options)
        self.sent = []
        self.stamps = []
        self.muted = False
        self.stamp = stamp
        self._lsl = lsl
        self._signal = signal
        self._true_hz = true_hz or rate_hz
        self._start_s = start or lsl.local_clock()
        self._stop = threading.Event()
        self._thread = threading.Thread(target=self._run)
        self._thread.start()

    def _samples_so_far(self):
        return int((self._lsl.local_clock() - self._start_s) * self._true_hz)

    def _run(self):
        done = self._samples_so_far()
        while not self._stop.wait(_PUSH_EVERY_S):
            times = np.arange(done, self._samples_so_far()) / self._true_hz
            done += len(times)
            if len(times) and not self.muted and self.outlet.have_consumers():
                self._push(times)

    def _push(self, times):
        samples = np.reshape(self._signal(times), (len(times), -1))
        stamps = self.stamp(self._start_s + times)
        self.sent.append(samples)
        self.stamps.append(stamps)
        self.outlet.push_chunk(samples, stamps.tolist())

    def close(self):
        """Stop sending and destroy the outlet, as when the device's program ends."""
        self._stop.set()
        self._thread.join()
        time.sleep(0.1)  # an outlet drops what it has not sent yet
        self.outlet = None

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.close()
