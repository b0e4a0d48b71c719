"""The XML that describes a stream, which LSL and XDF share."""

import math
import re
from xml.etree import ElementTree

from acquire.channels.labels import describe
from acquire.events import MOTION_KINDS, MUSCLE_KINDS, Channel, Stream

FORMATS = {
    "int8": "int8",
    "int16": "int16",
    "int32": "int32",
    "int64": "int64",
    "float32": "float32",
    "double64": "float64",
}
"""LSL's names for the numeric types, with NumPy's."""
MOST_CHANNELS = 4096
HIGHEST_RATE_HZ = 200_000.0
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_TYPES = {"acc": "ACC", "gyro": "Gyro", "emg": "EMG", "eeg": "EEG", "force": "Force"}

Tree = dict[str, "str | Tree | list[Tree]"]


def parse_xml(xml: bytes) -> ElementTree.Element:
    """Raises ValueError. Bytes that are not UTF-8 are replaced, as senders often use their code page."""
    text = _NOT_XML.sub("", xml.decode("utf-8", "replace"))
    if "<!DOCTYPE" in text:
        raise ValueError("its XML declares entities")
    try:
        return ElementTree.fromstring(re.sub(r"^\s*<\?xml[^>]*\?>", "", text))
    except ElementTree.ParseError as error:
        raise ValueError(f"its XML is broken ({error})") from None


def parse_stream(info: ElementTree.Element) -> tuple[Stream, int]:
    """The stream and its declared channel count. Text, and numbers that are plainly events, are markers."""

    def text(element: ElementTree.Element, tag: str) -> str:
        return (element.findtext(tag) or "").strip()

    name, kind, form = text(info, "name") or "stream", text(info, "type"), text(info, "channel_format")
    count, rate_hz = int(text(info, "channel_count")), float(text(info, "nominal_srate") or 0)
    if not 0 < count <= MOST_CHANNELS:
        raise ValueError(f"it declares {count} channels, and the limit is {MOST_CHANNELS}")
    if not (math.isfinite(rate_hz) and 0 <= rate_hz <= HIGHEST_RATE_HZ):
        raise ValueError(f"it declares {rate_hz:g} Hz, and the limit is {HIGHEST_RATE_HZ:g}")
    if form != "string" and form not in FORMATS:
        raise ValueError(f'its channel format "{form}" is unknown')
    described = (info.findall("desc/channels/channel") + [ElementTree.Element("channel")] * count)[:count]
    channels = tuple(
        describe(
            text(entry, "label") or text(entry, "name") or (name if count == 1 else f"{name}_{number}"),
            kind=text(entry, "type"),
            unit=text(entry, "unit"),
            side=text(entry, "side"),
            stream_type=kind,
            stream_name=name,
        )
        for number, entry in enumerate(described, 1)
    )
    if count == 3 and not any(len(entry) for entry in described) and channels[0].kind in ("acc", "gyro"):
        channels = tuple(describe(f"{name}_{axis}", stream_type=kind, stream_name=name) for axis in "xyz")
    is_signal = any(channel.kind in (*MOTION_KINDS, *MUSCLE_KINDS, "eeg") for channel in channels)
    if (
        form == "string"
        or (re.search("marker|event|trigger", kind, re.IGNORECASE) and not rate_hz)
        or not (rate_hz or is_signal or count > 1)
    ):
        channels = ()
    uneven = text(info, "desc/uneven_sampling") == "true"
    return Stream(name, rate_hz, channels, kind, text(info, "source_id"), FORMATS.get(form, "string"), uneven), count


def format_of(stream: Stream) -> str:
    return next(form for form, dtype in FORMATS.items() if dtype == stream.dtype) if stream.channels else "string"


def description(stream: Stream) -> Tree:
    """What goes under `desc`."""
    if not stream.channels:
        return {}
    return {
        "channels": {"channel": [_channel(channel) for channel in stream.channels]},
        "synchronization": {"can_drop_samples": "true"},  # or pyxdf's dejittering hides the gaps
        **({"uneven_sampling": "true"} if stream.uneven else {}),
    }


def _channel(channel: Channel) -> Tree:
    fields = {
        "label": channel.label,
        "type": _TYPES.get(channel.kind, channel.kind),
        "unit": channel.unit,
        "side": channel.side,
    }
    return {tag: value for tag, value in fields.items() if value}


def xml_text(text: str) -> str:
    """`text` without the characters that XML cannot hold."""
    return _NOT_XML.sub("\ufffd", text)


def to_xml(tree: Tree) -> bytes:
    def fill(parent: ElementTree.Element, children: Tree) -> ElementTree.Element:
        for tag, value in children.items():
            for item in value if isinstance(value, list) else [value]:
                child = ElementTree.SubElement(parent, tag)
                if isinstance(item, str):
                    child.text = xml_text(item)
                else:
                    fill(child, item)
        return parent

    return b'<?xml version="1.0"?>' + ElementTree.tostring(fill(ElementTree.Element("info"), tree), "unicode").encode()
