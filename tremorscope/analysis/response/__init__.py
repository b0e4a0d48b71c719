"""A block experiment with a phase trigger: its markers in a recording, and the tremor's response."""
