"""Streams that can be read from any moment on, and their playing as a source."""
