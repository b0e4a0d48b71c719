"""Devices on a serial port. Each has a pure decoder, and a small class for its handshake and streams."""
