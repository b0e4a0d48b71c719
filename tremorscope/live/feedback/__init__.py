"""Feedback for experiments: the tracker, events, LSL outlets and callbacks."""
