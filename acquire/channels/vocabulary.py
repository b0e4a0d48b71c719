"""The words by which labels name kinds, muscles and sides. All are in lower case."""


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


MUSCLE_ABBREVIATIONS = _words("ecr ecrb ecrl ecu fcr fcu edc fds fdp fdi apb apl adm fpb fpl epb epl scm")
"""Those that mean nothing else. A side's letter may be joined to their front, as in `RFCR`."""
_MUSCLES = _words(
    "extensor extensors flexor flexors biceps triceps bicep tricep brachioradialis brachialis pronator supinator "
    "deltoid deltoideus trapezius pectoralis interosseous interosseus abductor adductor thenar hypothenar "
    "sternocleidomastoid splenius masseter mentalis orbicularis paraspinal paraspinals erector "
    "tibialis gastrocnemius gastroc soleus peroneus vastus rectus femoris quadriceps hamstring hamstrings gluteus"
)
AMBIGUOUS_MUSCLES = _words("flex ext bb bic tb tri br delt trap pec ta sol gm gl mg lg vl vm rf bf quad")
"""These may also be an angle, an external input or a unit. They name a muscle only if nothing speaks against it."""

EMG_WORDS = _words("emg semg hdemg")

WORDS_OF_KIND = {
    "envelope": _words("envelope env rectified rect"),
    "gyro": _words("gyro gyr gyros gyroscope angular rotation rotationrate"),
    "acc": _words("acc accl accel accelero accelerometer accelerometry acceleration"),
    "force": _words("force torque loadcell"),
    "spikes": _words("spikes spike discharges cst"),
    "emg": EMG_WORDS | _MUSCLES | MUSCLE_ABBREVIATIONS,
    "eeg": _words("eeg ecog"),
    "other": _words(
        "ecg ekg eog eda ppg resp temp temperature mag magnetometer magnetic compass quat quaternion pedometer "
        "trigger trig status stim marker counter nseq battery"
    ),
}
"""Where a label names several kinds, the first here wins: `emg_envelope` is an envelope."""
NEVER_A_SIGNAL = _words("status battery")
"""These outweigh any other word: `EMG_Status` is no EMG."""
SPARE_INPUTS = _words("aux auxiliary exg bip misc")
"""An amplifier's inputs that are not for the EEG cap. Anything may be plugged into them."""
AFTER_RECTUS = _words("fem femoris abd abdom abdominis")
"""Before one of these, `rect` is the muscle and not a rectified signal."""
COUNTER_NAMES = _words("nseq seq sequence counter samplecounter packetcounter sampleindex")
"""Whole names, without separators, of a channel that numbers its stream's samples."""

WORDS_OF_SIDE = {"left": _words("l left lh lt"), "right": _words("r right rh rt")}
SIDE_WORDS = WORDS_OF_SIDE["left"] | WORDS_OF_SIDE["right"]

ANTAGONISTS = (
    (_words("extensor extensors ext ecr ecrb ecrl ecu edc"), _words("flexor flexors flex fcr fcu fds fdp")),
    (_words("triceps tricep tb tri"), _words("biceps bicep bb bic brachioradialis brachialis br")),
    (_words("pronator"), _words("supinator")),
    (_words("tibialis ta"), _words("gastrocnemius gastroc gm gl mg lg soleus sol")),
)
"""For wrist, elbow, forearm and ankle: the muscles that pull one way, and those that pull the other."""
