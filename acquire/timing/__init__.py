"""When each sample was taken, from time stamps and counters that jitter, drift and jump."""
