"""Frames of made-up signals, and ways to read a sketch without painting it."""

from dataclasses import replace
from functools import cache

import numpy as np

from acquire.events import Chunk, Opened
from realtime.display.model.frame import make_frame
from realtime.display.model.selection import Selection
from realtime.display.model.shapes import Box, Sketch, Text
from realtime.display.model.trend import TrendLog
from realtime.engine import Engine
from realtime.readout.result import read_result
from tests.support import sine, stream
from tremorscope import Settings

BOX = Box(0, 0, 1200, 500)
BOTH_HANDS = ("left_acc (m/s^2)", "left_envelope", "right_acc (m/s^2)", "right_envelope")


@cache
def analysed(labels=BOTH_HANDS, seconds=16, **settings):
    """A window and its result. All channels but those on the left share an irregular tremor near 5.3 Hz."""
    rng = np.random.default_rng(1)
    times = np.arange(100 * seconds) / 100
    tremor = sine(times + 0.002 * np.cumsum(rng.standard_normal(len(times))))
    trembles = np.array([not label.startswith("left") for label in labels])
    samples = np.outer(tremor, trembles) + 0.3 * rng.standard_normal((len(times), len(labels)))
    source = stream("body", 100, *labels)
    engine = Engine(Settings(**{"window_s": 20, **settings}), origin_s=0.0)
    for event in (Opened(source), Chunk(source, times, samples)):
        list(engine.feed(event))
    window = engine.window()
    return window, read_result(window)


def frame_of(labels=BOTH_HANDS, selection=None, trends=None, **options):
    return make_frame(*analysed(labels, **options), selection or Selection(), trends or TrendLog(), 0.0)


def with_sensor(frame, name, **changes):
    sensors = frame.result.sensors | {name: replace(frame.result.sensors[name], **changes)}
    return with_result(frame, sensors=sensors)


def with_result(frame, **changes):
    return replace(frame, result=replace(frame.result, **changes))


def drawn(draw, *arguments, box=BOX, **options):
    sketch = Sketch()
    draw(sketch, box, *arguments, **options)
    return sketch


def shapes(sketch, kind, colour=None):
    return [shape for shape in sketch.shapes if isinstance(shape, kind) and (not colour or shape.colour == colour)]


def texts(*sketches):
    """Each text shape by its text."""
    return {shape.text: shape for sketch in sketches for shape in shapes(sketch, Text) if shape.text}


def words(*sketches):
    return " ".join(shape.text for sketch in sketches for shape in shapes(sketch, Text))
