from drivers.lsl.outlets import Outlets
from drivers.lsl.publisher import Publisher


class NotedOutlets(Outlets):
    """Real outlets, with a list of the streams that were opened."""

    def __init__(self):
        super().__init__()
        self.opened = []

    def open(self, stream):
        self.opened.append(stream)
        return super().open(stream)


def test_each_outlet_has_its_name_for_a_source_id():
    outlets = NotedOutlets()
    Publisher(outlets).declare("numbers", [("rms", "g"), ("valid", None)], 4.0)
    events, numbers = outlets.opened
    assert (events.name, events.source_id, events.type) == ("tremorscope-events", "tremorscope-events", "Markers")
    assert (numbers.source_id, numbers.type, numbers.rate_hz, numbers.dtype) == ("numbers", "derived", 4.0, "float32")
    assert [(channel.label, channel.unit) for channel in numbers.channels] == [("rms", "g"), ("valid", None)]


def test_an_outlet_is_opened_anew_only_when_its_columns_change():
    outlets = NotedOutlets()
    publisher = Publisher(outlets)
    for unit in ("g", "g", "uV", "uV"):
        publisher.declare("numbers", [("rms", unit)], 4.0)
    assert [stream.channels[0].unit for stream in outlets.opened[1:]] == ["g", "uV"]
