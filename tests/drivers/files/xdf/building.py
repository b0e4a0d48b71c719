"""XDF files made byte by byte from the specification, so that any part can be made wrong."""

import struct

BOUNDARY = b"\x01\x12\x05\x00" + bytes.fromhex("43A546DCCBF5410FB30ED5467383CBE4")


def chunk(tag, content):
    return struct.pack("<BIH", 4, len(content) + 2, tag) + content


def _stream_chunk(tag, stream_id, content):
    return chunk(tag, struct.pack("<I", stream_id) + content)


def _xml(elements):
    return "".join(f"<{tag}>{text}</{tag}>" for tag, text in elements.items())


def file_header(**ours):
    """With `ours`, as our recorder writes it."""
    own_element = _xml({"tremorscope": _xml(ours)}) if ours else ""
    return b"XDF:" + chunk(1, _xml({"info": own_element}).encode())


def stream_header(stream_id, name="acc", rate_hz=4, channel_format="int16"):
    info = {"name": name, "channel_count": 1, "nominal_srate": rate_hz, "channel_format": channel_format}
    return _stream_chunk(2, stream_id, _xml({"info": _xml(info)}).encode())


def text_stream_header(stream_id, name="notes"):
    return stream_header(stream_id, name, rate_hz=0, channel_format="string")


def samples(stream_id, *pairs):
    """Each pair is a stamp or None, and an int16 or a text."""
    content = struct.pack("<BB", 1, len(pairs))
    for stamp, value in pairs:
        content += b"\0" if stamp is None else struct.pack("<Bd", 8, stamp)
        if isinstance(value, str):
            content += struct.pack("<BB", 1, len(value)) + value.encode()
        else:
            content += struct.pack("<h", value)
    return _stream_chunk(3, stream_id, content)


def clock_offset(stream_id, time_s, offset_s):
    return _stream_chunk(4, stream_id, struct.pack("<dd", time_s, offset_s))


def footer(stream_id):
    return _stream_chunk(6, stream_id, b"<info/>")
