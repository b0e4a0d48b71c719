"""Measures of an examination's tasks: a change of the tremor, its latency in a new posture, and tapping."""
