"""The panels of the monitor. Each draws a part of a frame into a box."""
