"""Ways to write a small file and to look at what is read from it."""

from typing import NamedTuple

import numpy as np

from acquire.events import Stream
from drivers.files.formats import open_file
from drivers.files.read_options import ReadOptions
from tests.support import samples_of


class Track(NamedTuple):
    stream: Stream
    times: np.ndarray
    values: np.ndarray


def opened(path, content=None, **options):
    """The recording at `path`, after writing `content` there if there is any."""
    if content is not None:
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return open_file(path, ReadOptions(**options))


def tracks_of(recording):
    return [Track(stream, times, values) for stream, (times, values) in samples_of(recording).items()]


def only_track(recording):
    (track,) = tracks_of(recording)
    return track


def roles(stream):
    return [(channel.name, channel.kind, channel.unit) for channel in stream.channels]


def names(stream):
    return [channel.name for channel in stream.channels]


def escape_formula(*rows, delimiter=","):
    """Lines from rows of cells. A row that is a string stays as it is."""
    lines = (row if isinstance(row, str) else delimiter.join(map(str, row)) for row in rows)
    return "".join(f"{line}\n" for line in lines)
