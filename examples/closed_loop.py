"""A closed loop on a simulated patient: a pulse at each positive peak of the tremor, while it is large.

For real sensors, change the source to "lsl" and the names to yours. A stimulator needs safeguards of its own.
"""

import numpy as np

import tremorscope

SOURCE = "sim:parkinson,seed=1"
SENSOR = "right_acc"
THRESHOLD = 0.5  # the tremor is large above this RMS, in the sensor's unit


class Trigger:
    """Counts a pulse whenever the tracked phase rises through zero, which is the tremor's positive peak."""

    def __init__(self):
        self.armed = False
        self.previous_phase_rad = 0.0
        self.pulses = 0

    def on_event(self, event):
        """Print each event, and be armed for as long as the tremor is above the threshold."""
        print(f"{event.time_s:6.2f} s  {event.name} {event.sensor}")
        if event.name == "above_threshold":
            self.armed = True
        elif event.name == "below_threshold":
            self.armed = False

    def on_track(self, track):
        """Look for peaks among the newest samples of the track."""
        for phase_rad, valid in zip(track.phase_rad, track.valid, strict=True):
            # The lower limit keeps a slip backwards from -π to π from counting as a peak.
            at_peak = -np.pi / 2 < self.previous_phase_rad < 0 <= phase_rad
            if self.armed and valid and at_peak:
                self.pulses += 1  # fire the stimulator here
            self.previous_phase_rad = phase_rad


trigger = Trigger()
feedback = tremorscope.Feedback(
    track=SENSOR,
    thresholds={SENSOR: THRESHOLD},
    on_event=trigger.on_event,
    on_track=trigger.on_track,
)
for _ in tremorscope.monitor(SOURCE, feedback=feedback, duration_s=8):
    pass  # the monitor runs for as long as its results are asked for
print(f"{trigger.pulses} pulses")
