"""The motor units of a recording, and what they say about the tremor's drive."""
