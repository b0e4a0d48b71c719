"""When each sample was taken, from time stamps and counters that jitter, drift and jump.

In the order in which a sample meets them:

- `device_clock` gives stamps to the samples of a device that only counts them.
- `host_anchor` moves a live stream whose stamps are on a foreign clock onto the host's.
- `sample_clock` turns any stream's stamps into regular times, and finds the samples that were lost. Its parts are
  `held_samples`, `period_estimate` and `stamp_fit`.

Both clocks rest on `line_fit`. A *batch* is a number of samples that are delivered, and perhaps stamped, all at
once. A sample's *lateness* is its stamp, or its time of arrival, less the time that the line fit expects.
"""
