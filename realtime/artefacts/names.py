"""The artefacts that a sensor can have, with their names in a result and what to do about them."""

from enum import IntFlag


class Artefact(IntFlag):
    """Bits, which arrays hold as `uint16`."""

    FILLED = 1
    SPIKE = 2
    WRAPPED = 4
    REPEATED = 8
    STIMULATOR = 16
    HEARTBEAT = 32
    MAINS_ALIAS = 64
    UNIT = 128
    ROLE = 256
    STAMPS = 512
    OVERWHELMED = 1024
    """No name of its own: a stimulator or the heartbeat could not be taken out, and the samples are left out."""
    NOT_DEMODULATED = 2048
    """No name of its own: it looks like raw EMG, but its role is another, so a tremor in it would not show."""


LASTING = Artefact.REPEATED | Artefact.UNIT | Artefact.OVERWHELMED | Artefact.NOT_DEMODULATED
"""States, which a window has only if they hold for much of it. Any of the others counts if it was seen at all."""

_NAMES = {
    Artefact.FILLED: "filled",
    Artefact.SPIKE: "spike",
    Artefact.WRAPPED: "wrapped",
    Artefact.REPEATED: "repeated",
    Artefact.STIMULATOR: "stimulator",
    Artefact.HEARTBEAT: "heartbeat",
    Artefact.MAINS_ALIAS: "mains alias",
    Artefact.UNIT: "unit",
    Artefact.ROLE: "role",
    Artefact.STAMPS: "stamps",
}
REMEDIES = {
    "filled": (
        "the device filled lost samples with zeros or a held value, and they count as lost; "
        "bring the receiver nearer, or use a cable"
    ),
    "spike": "single impossible values count as lost; check the cable and the device's output",
    "wrapped": (
        "the values wrapped from one end of their range to the other, and those stretches are left out; "
        "widen the range, read signed counts as signed, or unwrap an angle"
    ),
    "stimulator": (
        "regular pulses, as of a stimulator, were taken out as far as possible; "
        "a bipolar setting, or electrodes further from its leads, makes them smaller"
    ),
    "heartbeat": (
        "the heartbeat is in the signal, and where it outweighs the muscle that is left out; "
        "place the two electrodes closer together and further from the heart"
    ),
    "unit": (
        "gravity contradicts the unit, so no millimetres are given and the RMS may be ten times off; "
        "state the unit with --channel 'NAME=acc:g' or 'NAME=acc:m/s^2'"
    ),
    "stamps": "some time stamps were stray or out of order, and were mended; check the sender's clock",
}
"""The warnings for the others need numbers or names, and are worded where those are known."""


def artefact_names(artefacts: int) -> tuple[str, ...]:
    """The names of the `Artefact` bits that are set."""
    if not artefacts:
        return ()
    return tuple(name for artefact, name in _NAMES.items() if artefacts & artefact)
