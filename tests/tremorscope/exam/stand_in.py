"""A session whose clock the test turns by hand."""

from contextlib import nullcontext

import numpy as np

from acquire.events import Adjust, Chunk, Marker, Opened
from tests.support import stream
from tremorscope.live.alarms import Alarms
from tremorscope.live.listeners import Listeners

_SENSOR = stream("imu", 100, "acc")


class StandInSession:
    """As much of a Session as an examination uses. It keeps what it is sent."""

    def __init__(self, now_s=100.0, sources=(), in_real_time=False):
        self.now_s = now_s
        self.sources = sources
        self.in_real_time = in_real_time
        self.alarms = Alarms(self.send)
        self.listeners = Listeners(self.alarms, nullcontext, is_live=False)
        self.streams = []
        self.sent = []
        self.is_live = False
        self.origin_s = 0.0
        self.lag_s = 0.0
        self.stalled = []
        self.is_stopped = False

    def send(self, event):
        self.sent.append(event)
        if isinstance(event, Opened):
            self.streams.append(event.stream)
        self.listeners.tell_event(event)

    def state_of(self, stream):
        return "stalled" if stream in self.stalled else "live"

    def stop(self):
        self.is_stopped = True

    def deliver(self, after_s=0.0):
        """Move the clock on, and deliver one chunk."""
        self.now_s += after_s
        self.listeners.tell_event(Chunk(_SENSOR, np.array([self.now_s]), np.zeros((1, 1))))

    @property
    def markers(self):
        return [(event.start_s, event.text) for event in self.sent if isinstance(event, Marker)]

    @property
    def marker_texts(self):
        return [text for _, text in self.markers]

    @property
    def adjustments(self):
        return [event for event in self.sent if isinstance(event, Adjust)]
