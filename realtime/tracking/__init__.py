"""Feedback that cannot wait for a window: the phase tracker, and events."""
