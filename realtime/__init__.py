"""Conditioning, the incremental engine, its readouts and their display."""
