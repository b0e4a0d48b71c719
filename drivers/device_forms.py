"""What a form asks about each device, and the spec that its answers make."""

from collections.abc import Mapping
from enum import Enum, auto
from typing import NamedTuple

from acquire.errors import TremorscopeError
from drivers.serial import bitalino, cyton, witmotion


class Answer(Enum):
    """How an option is answered."""

    TEXT = auto()
    """Typed, or picked from the choices."""
    CHOICE = auto()
    SWITCH = auto()
    CHANNELS = auto()
    """Any number of the choices."""


class Question(NamedTuple):
    """One option of a source. An empty answer leaves it to the driver."""

    key: str
    label: str
    answer: Answer = Answer.TEXT
    choices: tuple[object, ...] = ()
    hint: str = ""
    """What holds without an answer, or an example of one."""


class DeviceForm(NamedTuple):
    """The device's name in words, and its options."""

    title: str
    questions: tuple[Question, ...]


_BRAINFLOW = "brainflow"
_BOARD = "board"
_NAME = Question("name", "Name", hint="to tell two alike apart")
_BAUD = Question("baud", "Baud rate", choices=(9600, 57600, 115200, 230400, 921600), hint="the usual ones are tried")
_EMG = Question("emg", "Wired for EMG", Answer.CHANNELS, tuple(range(1, 9)))
_BITALINO_HINTS = {1: "emg, if all are empty", 5: "acc, if all are empty"}

FORMS = {
    "cyton": DeviceForm(
        "OpenBCI Cyton",
        (
            _EMG,
            Question("gain", "Gain", Answer.CHOICE, cyton.GAINS, hint="24"),
            Question("daisy", "Daisy", Answer.CHOICE, ("yes", "no"), hint="if there is one"),
            _NAME,
        ),
    ),
    "bitalino": DeviceForm(
        "BITalino",
        (
            *(
                Question(
                    f"a{number}",
                    f"Input A{number}",
                    choices=("emg", "acc", "eeg"),
                    hint=_BITALINO_HINTS.get(number, ""),
                )
                for number in bitalino.INPUT_NUMBERS
            ),
            Question("rate", "Rate (Hz)", Answer.CHOICE, bitalino.RATES_HZ, hint=str(bitalino.DEFAULT_RATE_HZ)),
            Question("acc_min", "Counts at −1 g", hint="uncalibrated"),
            Question("acc_max", "Counts at 1 g", hint="uncalibrated"),
            _NAME,
        ),
    ),
    "witmotion": DeviceForm(
        "WitMotion",
        (
            Question("configure", "Set it up, for good", Answer.SWITCH),
            Question("rate", "Rate (Hz)", Answer.CHOICE, tuple(witmotion.RATE_CODES), hint="as it is"),
            _BAUD,
            _NAME,
        ),
    ),
    "text": DeviceForm(
        "Lines of text, as from an Arduino",
        (
            _BAUD,
            Question("rate", "Rate (Hz)", hint="measured"),
            Question("columns", "Columns", hint="as in t_ms+ax+ay+az"),
            _NAME,
        ),
    ),
    _BRAINFLOW: DeviceForm(
        "A BrainFlow board",
        (
            Question(_BOARD, "Board", choices=("ganglion", "cyton", "synthetic"), hint="its name in BrainFlow"),
            Question("mac_address", "MAC address"),
            _EMG,
        ),
    ),
}
"""By the scheme of the spec."""


def spec_of(scheme: str, port: str, answers: Mapping[str, str]) -> str:
    """The spec of a filled-in form. `answers` are by key, with several choices joined by +."""
    options = {key: answer.strip() for key, answer in answers.items() if answer.strip()}
    target = port.strip()
    if any("," in text for text in (target, *options.values())):
        raise TremorscopeError("A port or an option cannot hold a comma. Join a list with +, and write 0.5 for a half.")
    if scheme == _BRAINFLOW:
        options |= {"serial_port": target} if target else {}
        target = options.pop(_BOARD, "")
    if not target:
        raise TremorscopeError("Name the board." if scheme == _BRAINFLOW else "Choose the device's port, or type it.")
    return ",".join([f"{scheme}:{target}", *(f"{key}={answer}" for key, answer in options.items())])
