"""EMG itself: whether it is raw, and its motor units."""
