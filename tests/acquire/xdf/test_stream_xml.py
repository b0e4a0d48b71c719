import pytest

from acquire.events import Channel, Stream
from acquire.xdf.stream_xml import description, format_of, parse_stream, parse_xml, to_xml
from tests.support import stream


def parsed(channels="", **fields):
    """The stream of a header with these fields, and this XML for its channels."""
    fields = {"name": "s", "channel_count": 1, "nominal_srate": 100, "channel_format": "float32", **fields}
    elements = "".join(f"<{tag}>{value}</{tag}>" for tag, value in fields.items())
    xml = f"<info>{elements}<desc><channels>{channels}</channels></desc></info>"
    return parse_stream(parse_xml(xml.encode())).stream


def labels(source):
    return [channel.label for channel in source.channels]


def test_a_header_gives_the_stream_and_its_channels():
    entry = "<channel><label> ch1 </label><type>EMG</type><unit>millivolts</unit><side>L</side></channel>"
    source = parsed(entry, name="amp", type="ExG", source_id="7", channel_format="double64", nominal_srate=512.5)
    assert (source.name, source.type, source.source_id) == ("amp", "ExG", "7")
    assert (source.rate_hz, source.dtype, source.uneven) == (512.5, "float64", False)
    assert source.channels == (Channel("ch1", "ch1", "emg", "mV", "left"),)


def test_the_declared_count_wins_and_nameless_channels_are_named_after_the_stream():
    entries = "<channel><name>a</name></channel><channel><label>b</label><name>no</name></channel>"
    assert labels(parsed(entries, channel_count=3)) == ["a", "b", "s_3"]
    assert labels(parsed(entries, channel_count=1)) == ["a"]
    assert labels(parsed(name="")) == ["stream"]


def test_just_three_undescribed_channels_of_a_motion_sensor_are_its_axes():
    assert labels(parsed(channel_count=3, type="Accelerometer")) == ["s_x", "s_y", "s_z"]
    assert labels(parsed(channel_count=3, name="gyro")) == ["gyro_x", "gyro_y", "gyro_z"]
    assert labels(parsed(channel_count=3, type="EMG")) == ["s_1", "s_2", "s_3"]
    assert labels(parsed(channel_count=2, type="ACC")) == ["s_1", "s_2"]
    assert labels(parsed("<channel><unit>g</unit></channel>", channel_count=3)) == ["s_1", "s_2", "s_3"]


@pytest.mark.parametrize(
    ("fields", "is_markers"),
    [
        ({"channel_format": "string"}, True),
        ({"nominal_srate": 0}, True),
        ({"nominal_srate": "", "type": "Markers", "channel_count": 2}, True),
        ({"nominal_srate": 0, "type": "EEG events"}, True),
        ({"nominal_srate": 0, "type": "TRIGGER", "channel_count": 2}, True),
        ({"type": "Markers"}, False),
        ({"nominal_srate": 0, "channel_count": 2}, False),
        ({"nominal_srate": 0, "type": "Force"}, False),
        ({"nominal_srate": 0, "type": "EMG"}, False),
        ({"nominal_srate": 0, "type": "EEG"}, False),
    ],
)
def test_text_and_numbers_that_are_plainly_events_are_markers(fields, is_markers):
    assert (parsed(**fields).channels == ()) == is_markers


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"channel_count": 0}, "declares 0 channels"),
        ({"channel_count": 4097}, "declares 4097 channels, and the limit is 4096"),
        ({"nominal_srate": 200_001}, "declares 200001 Hz, and the limit is 200000"),
        ({"nominal_srate": -1}, "declares -1 Hz"),
        ({"nominal_srate": "nan"}, "declares nan Hz"),
        ({"channel_format": "float16"}, 'format "float16" is unknown'),
    ],
)
def test_a_stream_beyond_the_limits_is_refused(fields, message):
    with pytest.raises(ValueError, match=message):
        parsed(**fields)


def test_a_stream_at_the_limits_is_accepted():
    assert len(parsed(channel_count=4096, nominal_srate=200_000, type="EMG").channels) == 4096


def test_foreign_bytes_control_characters_and_a_declared_encoding_do_no_harm():
    assert parse_xml(b' <?xml version="1.0" encoding="odd"?><a>caf\xe9\x00</a>').text == "caf\ufffd"


@pytest.mark.parametrize(("xml", "message"), [(b"<!DOCTYPE a><a/>", "declares entities"), (b"<a>", "is broken")])
def test_xml_that_is_broken_or_declares_entities_is_refused(xml, message):
    with pytest.raises(ValueError, match=message):
        parse_xml(xml)


def test_a_tree_is_written_with_lists_as_repeated_tags_and_its_text_made_safe():
    xml = to_xml({"a": "<ж\0", "b": {"c": [{"d": "1"}, {"d": "2"}]}})
    assert xml.decode() == '<?xml version="1.0"?><info><a>&lt;ж\ufffd</a><b><c><d>1</d></c><c><d>2</d></c></b></info>'


def test_the_description_holds_what_is_known_of_each_channel():
    assert description(stream("s", 100, "acc L (g)", "gyro", "emg", "C3", "force", "env")) == {
        "channels": {
            "channel": [
                {"label": "acc L (g)", "type": "ACC", "unit": "g", "side": "left"},
                {"label": "gyro", "type": "Gyro"},
                {"label": "emg", "type": "EMG"},
                {"label": "C3", "type": "EEG"},
                {"label": "force", "type": "Force"},
                {"label": "env", "type": "envelope"},
            ]
        },
        "synchronization": {"can_drop_samples": "true"},
    }


def test_an_uneven_stream_is_read_back_as_one():
    source = stream("s", 100, "a", uneven=True)
    header = {"channel_count": "1", "nominal_srate": "100", "channel_format": "int16", "desc": description(source)}
    assert parse_stream(parse_xml(to_xml(header))).stream.uneven


def test_a_marker_stream_is_text_without_a_description():
    assert (format_of(Stream("m", 0.0)), description(Stream("m", 0.0))) == ("string", {})
    assert format_of(stream("s", 1, "a")) == "double64"
