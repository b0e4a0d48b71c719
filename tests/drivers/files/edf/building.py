"""EDF and BDF files made byte by byte from the specification, so that any field can be made wrong."""

FIELD_WIDTHS = {
    "label": 16,
    "transducer": 80,
    "unit": 8,
    "physical_min": 8,
    "physical_max": 8,
    "digital_min": 8,
    "digital_max": 8,
    "filters": 80,
    "samples": 8,
    "reserved": 32,
}
ANNOTATION_BYTES = 120
ANNOTATIONS = {"label": "EDF Annotations", "samples": ANNOTATION_BYTES // 2}
_DEFAULTS = {"label": "acc", "unit": "g", "physical_min": 0, "physical_max": 1, "digital_min": 0, "digital_max": 1}


def header(*signals, records=1, record_s=1, variant="", recording_id="", version="0"):
    """Each signal is the fields in which it differs from an accelerometer of gain 1 with 4 samples a record."""
    text = f"{version:8}{'':80}{recording_id:80}{'':16}{256 * (1 + len(signals)):<8}{variant:44}"
    text += f"{records:<8}{record_s:<8}{len(signals):<4}"
    for field, width in FIELD_WIDTHS.items():
        for signal in signals:
            value = (_DEFAULTS | {"samples": 4} | signal).get(field, "")
            text += str(value).ljust(width)
    return text.encode("latin-1")


def samples(*values, sample_bytes=2):
    return b"".join(value.to_bytes(sample_bytes, "little", signed=True) for value in values)


def annotations(start_s, *notes):
    """A record's annotation signal: when the record starts, and (onset, duration, text) for each note."""
    text = f"{start_s:+}\x14\x14\0"
    for onset_s, duration_s, note in notes:
        text += f"{onset_s:+}\x15{duration_s}\x14{note}\x14\0"
    return text.encode().ljust(ANNOTATION_BYTES, b"\0")
