"""Reading and writing the XML that describes a stream, which LSL and XDF share."""

import math
import re
from dataclasses import replace
from typing import NamedTuple
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from acquire.channels.labels import describe, kind_of, split_axis
from acquire.events import MOTION_KINDS, MUSCLE_KINDS, Channel, Stream

MOST_CHANNELS = 4096
HIGHEST_RATE_HZ = 200_000.0
"""A stream beyond these limits is refused before anything is allocated for it."""
_DTYPE_OF_FORMAT = {
    "int8": "int8",
    "int16": "int16",
    "int32": "int32",
    "int64": "int64",
    "float32": "float32",
    "double64": "float64",
}
"""LSL's names for the numeric types, with NumPy's."""
_FORMAT_OF_DTYPE = {dtype: channel_format for channel_format, dtype in _DTYPE_OF_FORMAT.items()}
_TEXT_FORMAT = "string"
_TYPE_OF_KIND = {"acc": "ACC", "gyro": "Gyro", "emg": "EMG", "eeg": "EEG", "force": "Force"}
"""The spellings that other programs expect. The remaining kinds are written as they are."""
_SIGNAL_KINDS = (*MOTION_KINDS, *MUSCLE_KINDS, "eeg")
_MARKER_TYPE = re.compile("marker|event|trigger", re.IGNORECASE)
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
"""The characters that XML 1.0 cannot hold, not even escaped."""
_XML_DECLARATION = re.compile(r"^\s*<\?xml[^>]*\?>")

Tree = dict[str, "str | Tree | list[Tree]"]
"""XML elements by tag. A value is the element's text, its children, or a list of elements that share the tag."""


class ParsedStream(NamedTuple):
    """A stream, and how many values each of its samples has. A marker stream has values, but no channels."""

    stream: Stream
    channel_count: int


def parse_xml(xml: bytes) -> Element:
    """The root element. Bytes that are not UTF-8 are replaced, as senders often use their code page.

    Raises ValueError with a clause that can follow a colon in a message.
    """
    text = _NOT_XML.sub("", xml.decode("utf-8", "replace"))
    if "<!DOCTYPE" in text:  # nested entities can expand until the memory is full
        raise ValueError("its XML declares entities")
    try:
        return ElementTree.fromstring(_XML_DECLARATION.sub("", text))
    except ElementTree.ParseError as error:
        raise ValueError(f"its XML is broken ({error})") from None


def parse_stream(info: Element, *, is_ours: bool = False) -> ParsedStream:
    """The stream that an `info` element describes. Raises ValueError, like `parse_xml`, if it cannot be used.

    If it `is_ours`, its channels' types were settled when it was written, and no label outweighs them.
    """
    name = _text(info, "name") or "stream"
    stream_type = _text(info, "type")
    channel_format = _text(info, "channel_format")
    channel_count = int(_text(info, "channel_count"))
    rate_hz = float(_text(info, "nominal_srate") or 0)
    _check_usable(channel_count, rate_hz, channel_format)

    channels = _parse_channels(info, channel_count, name, stream_type, is_ours)
    if _carries_markers(channels, rate_hz, channel_format, stream_type):
        channels = ()
    stream = Stream(
        name,
        rate_hz,
        channels,
        type=stream_type,
        source_id=_text(info, "source_id"),
        dtype=_DTYPE_OF_FORMAT.get(channel_format, _TEXT_FORMAT),
        uneven=_text(info, "desc/uneven_sampling") == "true",
        simulated=_text(info, "desc/simulated") == "true",
    )
    return ParsedStream(stream, channel_count)


def _text(element: Element, path: str) -> str:
    """The text of the element at `path`; empty if there is none."""
    return (element.findtext(path) or "").strip()


def _check_usable(channel_count: int, rate_hz: float, channel_format: str) -> None:
    if not 0 < channel_count <= MOST_CHANNELS:
        raise ValueError(f"it declares {channel_count} channels, and the limit is {MOST_CHANNELS}")
    if not (math.isfinite(rate_hz) and 0 <= rate_hz <= HIGHEST_RATE_HZ):
        raise ValueError(f"it declares {rate_hz:g} Hz, and the limit is {HIGHEST_RATE_HZ:g}")
    if channel_format != _TEXT_FORMAT and channel_format not in _DTYPE_OF_FORMAT:
        raise ValueError(f'its channel format "{channel_format}" is unknown')


def _parse_channels(
    info: Element, count: int, stream_name: str, stream_type: str, is_ours: bool
) -> tuple[Channel, ...]:
    """Exactly `count` channels, however many are described. One without a label is named after its stream."""
    entries = info.findall("desc/channels/channel")[:count]
    entries += [Element("channel")] * (count - len(entries))
    share_one_type = count > 1 and len({_text(entry, "type") for entry in entries}) == 1
    channels = []
    for number, entry in enumerate(entries, 1):
        default_label = stream_name if count == 1 else f"{stream_name}_{number}"
        label = _text(entry, "label") or _text(entry, "name") or default_label
        channel = describe(
            label,
            kind=_text(entry, "type") if is_ours else _believed_type(entry, label, share_one_type),
            unit=_text(entry, "unit"),
            side=_text(entry, "side"),
            stream_type=stream_type,
            stream_name=stream_name,
        )
        channels.append(channel)

    _, stream_axis = split_axis(stream_name)
    if count == 1 and stream_axis and channels[0].kind in MOTION_KINDS and not split_axis(channels[0].name).axis:
        channels = [replace(channels[0], name=f"{channels[0].name}_{stream_axis}")]

    is_undescribed = all(len(entry) == 0 for entry in entries)
    if count == 3 and is_undescribed and channels[0].kind in ("acc", "gyro"):
        # Three nameless channels of a motion sensor can only be its axes.
        labels = [f"{stream_name}_{axis}" for axis in "xyz"]
        channels = [describe(label, stream_type=stream_type, stream_name=stream_name) for label in labels]
    return tuple(channels)


def _believed_type(entry: Element, label: str, is_shared_by_all: bool) -> str:
    """A channel's type, unless the program gives it to every channel and the label or the unit knows better.

    Amplifiers' programs call every electrode EEG, whatever the user has plugged in. OpenSignals names the `sensor`.
    """
    stated = _text(entry, "type")
    if kind_of(_text(entry, "sensor")):
        return _text(entry, "sensor")
    if kind_of(stated) == "eeg" or (is_shared_by_all and kind_of(stated) in ("emg", "acc", "other")):
        return describe(label, unit=_text(entry, "unit"), stream_type=stated).kind
    return stated


def _carries_markers(channels: tuple[Channel, ...], rate_hz: float, channel_format: str, stream_type: str) -> bool:
    """Text is markers. So are numbers at no regular rate, if the type says so or they are one unknown channel."""
    if channel_format == _TEXT_FORMAT:
        return True
    if rate_hz:
        return False
    if _MARKER_TYPE.search(stream_type):
        return True
    return len(channels) == 1 and channels[0].kind not in _SIGNAL_KINDS


def format_of(stream: Stream) -> str:
    """LSL's name for the type of the stream's samples. Markers are always written as text."""
    return _FORMAT_OF_DTYPE[stream.dtype] if stream.channels else _TEXT_FORMAT


def description(stream: Stream) -> Tree:
    """What goes under the stream's `desc` element: its channels, and how to read its stamps."""
    if not stream.channels:
        return {}
    tree: Tree = {
        "channels": {"channel": [_channel_description(channel) for channel in stream.channels]},
        "synchronization": {"can_drop_samples": "true"},  # or pyxdf's dejittering hides the gaps
    }
    if stream.uneven:
        tree["uneven_sampling"] = "true"
    if stream.simulated:
        tree["simulated"] = "true"
    return tree


def _channel_description(channel: Channel) -> Tree:
    fields = {
        "label": channel.label,
        "type": _TYPE_OF_KIND.get(channel.kind, channel.kind),
        "unit": channel.unit,
        "side": channel.side,
    }
    return {tag: value for tag, value in fields.items() if value}


def xml_text(text: str) -> str:
    """`text` with U+FFFD in place of each character that XML cannot hold."""
    return _NOT_XML.sub("\ufffd", text)


def elements_of(tree: Tree) -> list[tuple[str, str | Tree]]:
    """The tag and content of each element at the top of a tree, with lists spelt out as repeated tags."""
    elements: list[tuple[str, str | Tree]] = []
    for tag, value in tree.items():
        if isinstance(value, list):
            elements += [(tag, children) for children in value]
        else:
            elements.append((tag, value))
    return elements


def to_xml(tree: Tree) -> bytes:
    """A document in UTF-8 whose root, `info`, holds the tree."""
    root = Element("info")
    _append_tree(root, tree)
    return b'<?xml version="1.0"?>' + ElementTree.tostring(root, "unicode").encode()


def _append_tree(parent: Element, tree: Tree) -> None:
    for tag, content in elements_of(tree):
        child = ElementTree.SubElement(parent, tag)
        if isinstance(content, str):
            child.text = xml_text(content)
        else:
            _append_tree(child, content)
