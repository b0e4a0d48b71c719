"""The sensors and pairs that streams will give, known before any sample has come."""

from collections.abc import Sequence

from acquire.events import DERIVED, Event, Opened, Stream
from realtime.conditioning.sensor_layout import SensorLayout
from realtime.engine import Engine
from realtime.settings import Settings


def layout_of(streams: Sequence[Stream], settings: Settings) -> SensorLayout:
    """The sensors and pairs that the engine makes of these streams, with the neural drive if that is asked for."""
    engine = Engine(settings, span_s=settings.segment_s)  # the shortest window, since it is never filled
    if lacks_drive(streams, settings):
        from realtime.motor_units.grid import find_grid

        drive_stream = find_grid(streams, settings).drive_stream(0)
        streams = [*streams, drive_stream]
    open_all(engine, streams)
    return engine.layout


def open_all(engine: Engine, streams: Sequence[Stream]) -> None:
    """Open these streams in the engine, which then waits for no further ones."""
    for stream in streams:
        feed_without_reading(engine, Opened(stream))
    for _hop in engine.settle():
        pass


def lacks_drive(streams: Sequence[Stream], settings: Settings) -> bool:
    """Whether the settings ask for the neural drive, and no stream carries it yet."""
    return settings.decompose and not any(stream.type == DERIVED for stream in streams)


def feed_without_reading(engine: Engine, event: Event) -> None:
    """Have the engine take in an event whole. It works only while it is iterated, and pauses after each hop."""
    for _hop in engine.feed(event):
        pass
