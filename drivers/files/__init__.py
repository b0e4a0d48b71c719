"""Recordings on disk. `formats` tells the format and picks the reader."""
