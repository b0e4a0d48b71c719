"""Devices on a serial port.

Each has a pure decoder in `decoders`, and a `Device` here for its handshake and its streams. `SerialSource` runs any
of them: it reads the `Port`, feeds the decoder, has the samples stamped, and reconnects.
"""
