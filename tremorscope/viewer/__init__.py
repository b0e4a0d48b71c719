"""The state of the monitor's screen, without Qt."""
