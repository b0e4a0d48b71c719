"""A closed loop on a simulated patient: a pulse at each positive peak of the tremor, while it is large.

For real sensors, change the source to "lsl" and the names to yours. A stimulator needs safeguards of its own.
"""

import numpy as np

import tremorscope

SENSOR = "right_acc"


class Trigger:
    def __init__(self):
        self.armed, self.phase, self.pulses = False, 0.0, 0

    def on_event(self, event):
        print(f"{event.time_s:6.2f} s  {event.name} {event.sensor}")
        if event.name.endswith("threshold"):
            self.armed = event.name == "above_threshold"

    def on_track(self, track):
        for phase, valid in zip(track.phase_rad, track.valid, strict=True):
            if self.armed and valid and -np.pi / 2 < self.phase < 0 <= phase:
                self.pulses += 1  # drive the stimulator here
            self.phase = phase


trigger = Trigger()
feedback = tremorscope.Feedback(
    track=SENSOR, thresholds={SENSOR: 0.5}, on_event=trigger.on_event, on_track=trigger.on_track
)
for _ in tremorscope.monitor("sim:parkinson,seed=1", feedback=feedback, duration_s=8):
    pass
print(f"{trigger.pulses} pulses")
