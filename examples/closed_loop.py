"""A closed loop on a simulated patient: a pulse at each positive peak of the tremor, while it is large.

For real sensors, change the source to "lsl" and the names to yours. A stimulator needs safeguards of its own.
"""

import tremorscope

SOURCE = "sim:parkinson,seed=1"
SENSOR = "right_acc"
THRESHOLD = 0.5  # the tremor is large above this RMS, in the sensor's unit
DELAY_S = 0.02  # from the call to the stimulus; measure your own


class Stimulator:
    """Stands in for a device, and counts the pulses that come while the tremor is large."""

    def __init__(self):
        self.armed = False
        self.pulses = 0

    def on_event(self, event):
        """Print each event, and be armed for as long as the tremor is above the threshold."""
        print(f"{event.time_s:6.2f} s  {event.name} {event.sensor}")
        if event.name == "above_threshold":
            self.armed = True
        elif event.name == "below_threshold":
            self.armed = False

    def on_pulse(self, pulse):
        """Called `DELAY_S` ahead of each predicted peak, and never while the tracker is not valid."""
        if self.armed:
            self.pulses += 1  # fire the stimulator here


stimulator = Stimulator()
feedback = tremorscope.Feedback(
    track=SENSOR,
    thresholds={SENSOR: THRESHOLD},
    on_event=stimulator.on_event,
    trigger=tremorscope.Trigger(phase_deg=0, delay_s=DELAY_S, on_pulse=stimulator.on_pulse),
)
for _ in tremorscope.monitor(SOURCE, feedback=feedback, duration_s=8):
    pass  # the monitor runs for as long as its results are asked for
print(f"{stimulator.pulses} pulses")
