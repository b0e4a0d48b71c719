"""Whether one signal has a rhythm, and its frequency, size, harmonics and phase."""
