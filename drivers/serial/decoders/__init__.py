"""Decoders, which turn the bytes of a serial device into samples. They do no I/O and read no clock."""
