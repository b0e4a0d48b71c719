import pytest

from acquire.channels.labels import describe, kind_of, side_of, split_axis, split_unit, without_side, words


@pytest.mark.parametrize(
    ("label", "name", "kind", "unit", "side"),
    [
        ("acc_x (m/s^2)", "acc_x", "acc", "m/s^2", None),
        ("gyro_y_dps", "gyro_y", "gyro", "deg/s", None),
        ("gyro_z_rad_s", "gyro_z", "gyro", "rad/s", None),
        ("left_acc_x_g", "left_acc_x", "acc", "g", "left"),
        ("AccelX [m/s²]", "AccelX", "acc", "m/s^2", None),
        ("accXG", "accX", "acc", "g", None),
        ("ACC_X_G", "ACC_X", "acc", "g", None),
        ("EMG extensor L", "EMG extensor L", "emg", None, "left"),
        ("flexor (R)", "flexor (R)", "emg", None, "right"),
        ("emg_envelope_µV", "emg_envelope", "envelope", "uV", None),
        ("C3", "C3", "eeg", None, None),
        ("EEG Fpz-Cz", "EEG Fpz-Cz", "eeg", None, None),
        ("force_N", "force", "force", "N", None),
        ("gx", "gx", "gyro", None, None),
        ("acc_x (counts)", "acc_x", "acc", "counts", None),
        ("sensor G", "sensor G", "other", None, None),
    ],
)
def test_kind_unit_and_side_come_from_the_label(label, name, kind, unit, side):
    channel = describe(label)
    assert (channel.name, channel.kind, channel.unit, channel.side) == (name, kind, unit, side)


def test_metadata_wins_over_the_label_and_the_label_over_the_stream():
    assert describe("C3", kind="EMG", unit="millivolts").kind == "emg"
    assert describe("acc_x", stream_type="EEG").kind == "acc"
    assert describe("X", stream_type="ACCELERO", unit="?").unit is None


def test_each_piece_of_metadata_wins_over_the_label():
    channel = describe(" left_acc_g ", kind="Gyro", unit="dps", side="R")
    assert (channel.label, channel.kind, channel.unit, channel.side) == ("left_acc_g", "gyro", "deg/s", "right")


@pytest.mark.parametrize(
    ("label", "metadata", "kind"),
    [
        ("gyro", {"unit": "g"}, "gyro"),
        ("ch1", {"unit": "g", "stream_type": "EEG"}, "acc"),
        ("ch1", {"unit": "rad/s"}, "gyro"),
        ("ch1", {"unit": "kgf"}, "force"),
        ("ch1", {"unit": "uV"}, "other"),
        ("ch1", {"stream_type": "EMG", "stream_name": "accel"}, "emg"),
        ("ch1", {"stream_name": "accel"}, "acc"),
        ("ECG", {"stream_type": "EEG"}, "other"),
        ("flexor env", {"kind": "EMG"}, "envelope"),
        ("flexor env", {"kind": "EEG"}, "eeg"),
        ("C1", {"stream_type": "EMG"}, "emg"),
        ("C1", {"stream_type": "EEG", "unit": "g"}, "eeg"),
        ("C1", {"stream_type": "amplifier"}, "eeg"),
    ],
)
def test_the_kind_comes_from_type_then_label_then_unit_then_stream(label, metadata, kind):
    assert describe(label, **metadata).kind == kind


def test_the_streams_name_gives_a_side_only_if_the_label_does_not():
    assert describe("acc", stream_name="Left wrist").side == "left"
    assert describe("acc R", stream_name="Left wrist").side == "right"


def test_eeg_has_a_side_only_if_its_metadata_says_so():
    assert describe("EEG left", stream_name="right").side is None
    assert describe("C3", side="left").side == "left"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("leftAccX2", ["left", "acc", "x", "2"]),
        ("EMGExtensor", ["emg", "extensor"]),
        ("sEMG_12.R", ["emg", "12", "r"]),
        ("--", []),
    ],
)
def test_words_are_split_at_separators_capitals_and_digits(text, expected):
    assert words(text) == expected


@pytest.mark.parametrize(
    ("side", "texts"),
    [
        ("left", ["L", "accLeft", "LH_acc", "lt.flexor"]),
        ("right", ["acc r", "RIGHT", "RH", "Rt"]),
        (None, ["left-right", "lateral", "bright", ""]),
    ],
)
def test_a_side_is_a_whole_word_and_must_be_the_only_one(side, texts):
    assert [side_of(text) for text in texts] == [side] * len(texts)


def test_counterparts_are_equal_without_their_sides():
    assert without_side("Left_Flexor2") == without_side("flexor 2 R") == ("flexor", "2")


@pytest.mark.parametrize(
    ("name", "stem", "axis"),
    [
        ("left_acc_x", "left_acc", "x"),
        ("gyr_z_L", "gyr_L", "z"),
        ("AccelY", "Accel", "y"),
        ("ax", "acc", "x"),
        ("GY", "gyro", "y"),
        ("left_wz_2", "left_gyro_2", "z"),
        ("gyrox", "gyro", "x"),
        ("acc (X)", "acc", "x"),
        ("X-axis acc", "acc", "x"),
        ("x_hand_y", "x_hand", "y"),
        ("Z", "", "z"),
        ("FpZ", "FpZ", None),
        ("flex", "flex", None),
    ],
)
def test_the_axis_is_split_from_the_name(name, stem, axis):
    assert split_axis(name) == (stem, axis)


@pytest.mark.parametrize(
    ("kind", "texts"),
    [
        ("envelope", ["EMG envelope", "rectified", "flexor_env", "rect"]),
        ("gyro", ["Gyroscope", "gyr", "angular acceleration", "RotationRate", "wx"]),
        ("acc", ["ACC", "accl", "Accelerometer", "acceleration", "az", "biceps acc"]),
        ("force", ["force", "Torque", "loadcell", "biceps force"]),
        ("spikes", ["spikes", "CST", "flexor discharges"]),
        ("emg", ["sEMG", "hdemg", "Extensor", "triceps", "tibialis", "soleus", "ECR", "FDI", "APB"]),
        ("eeg", ["EEG", "ecog", "Fp1", "CPz", "T10", "C3-A2", "O1-REF", "Fpz-Cz", "Fc5.", " Cz "]),
        ("other", ["ECG", "EOG", "temp", "mag_x", "Trigger", "battery", "counter"]),
        (None, ["", "ch1", "accident", "C33", "A1"]),
    ],
)
def test_each_kind_is_known_by_its_words(kind, texts):
    assert [kind_of(text) for text in texts] == [kind] * len(texts)


@pytest.mark.parametrize(
    ("label", "name", "unit"),
    [
        ("acc_x_[ g ]", "acc_x", "g"),
        ("pulse (bpm)", "pulse", "bpm"),
        ("emg,mV", "emg", "mV"),
        ("acc_m_s2", "acc", "m_s2"),
        ("ch1_uV", "ch1", "uV"),
        ("hand_x_g", "hand_x", "g"),
        ("forceN", "force", "N"),
    ],
)
def test_a_unit_is_split_from_the_label_as_written(label, name, unit):
    assert split_unit(label) == (name, unit)


@pytest.mark.parametrize("label", ["acc (left)", "acc (X)", "acc [2]", "sensor G", "emg_g", "acc_V", "_uV", "g"])
def test_sides_axes_numbers_and_implausible_letters_are_no_units(label):
    assert split_unit(label) == (label, None)


@pytest.mark.parametrize(
    ("label", "role"),
    [
        ("acc_x（g）", ("acc", "g", None)),
        ("S1_Accel_WR_X_CAL (m/(s^2))", ("acc", "m/s^2", None)),
        ("X [milliGs]", ("acc", "mg", None)),
        ("magnetometerX(G)", ("other", "G", None)),
        ("RFCR", ("emg", None, "right")),
        ("L ECRB (mVolts)", ("emg", "mV", "left")),
        ("Flex", ("emg", None, None)),
        ("TA right", ("emg", None, "right")),
        ("wrist flex", ("other", None, None)),
        ("Flex (deg)", ("other", "deg", None)),
        ("EMG_Status1", ("other", None, None)),
    ],
)
def test_vendors_spellings_and_the_abbreviations_of_muscles(label, role):
    channel = describe(label)
    assert (channel.kind, channel.unit, channel.side) == role
