"""Pulses that are locked to the tracked phase, and the block experiment around them."""
