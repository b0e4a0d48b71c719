"""The serial drivers against the emulators, in real time on pseudo-terminals."""

import os
import time
from contextlib import closing

import numpy as np
import pytest
import serial

from drivers.simulate.emulators import EMULATORS
from drivers.simulate.emulators.terminal import Terminal
from drivers.simulate.emulators.witmotion import WitEmulator
from tests.drivers.emulation import known_tremor
from tests.end_to_end.devices.bench import Bench
from tests.support import cli, lines, python, refusal, running, until
from tremorscope import Settings, TremorscopeError, analyze, monitor

pytestmark = pytest.mark.skipif(os.name != "posix", reason="pseudo-terminals need POSIX")


def bench(folder, kind, **options):
    return Bench(folder, lambda: EMULATORS[kind](known_tremor()), **options)


def states(result):
    return {stream.state for stream in result.streams.values()}


@pytest.mark.parametrize(
    ("kind", "spec", "sensors"),
    [
        ("cyton", "cyton:{},emg=2", ["eeg1", "emg2", "acc"]),
        ("daisy", "cyton:{},emg=2", ["eeg1", "emg2", "acc"]),
        ("daisy", "cyton:{}", ["eeg1", "eeg16", "acc"]),
        ("bitalino", "bitalino:{}", ["emg", "acc"]),
        ("witmotion", "witmotion:{}", ["acc", "gyro"]),
        ("text", "text:{}", ["acc"]),
    ],
)
def test_each_device_reads_a_known_tremor_also_across_an_unplug(tmp_path, kind, spec, sensors):
    def assert_reads_the_tremor(result):
        assert [result.sensors[name].frequency_hz for name in sensors] == pytest.approx([5.3] * len(sensors), abs=0.1)
        axis_count = 1 if kind == "bitalino" else 3
        rms_of_an_axis = 0.6934  # of a sine of 0.1 g, in m/s²
        assert result.sensors["acc"].rms == pytest.approx(rms_of_an_axis * axis_count**0.5, rel=0.05)

    with (
        bench(tmp_path, kind) as device,
        closing(
            monitor(spec.format(device.port), settings=Settings(window_s=6), record=tmp_path / "a.xdf", duration_s=60)
        ) as results,
    ):
        before = next(result for result in results if result.stop_s >= 6)
        assert_reads_the_tremor(before)
        assert [stream.lost for stream in before.streams.values()] == [0] * len(before.streams)
        device.unplug()
        next(result for result in results if states(result) == {"stalled"})
        time.sleep(0.5)
        device.plug()
        back_s = next(result for result in results if states(result) == {"live"}).stop_s
        after = next(result for result in results if result.stop_s >= back_s + 6)
        assert_reads_the_tremor(after)
        assert list(after.streams) == list(before.streams)
    recorded = analyze(tmp_path / "a.xdf")
    assert_reads_the_tremor(recorded)
    assert all(stream.lost > 0.4 * stream.rate_hz for stream in recorded.streams.values())


def test_half_second_lumps_are_no_gaps_and_the_accelerometer_states_its_limit(tmp_path):
    with bench(tmp_path, "daisy", every_s=0.45) as device:
        *_, result = monitor(f"cyton:{device.port}", settings=Settings(pairs=[("eeg1", "eeg9")]), duration_s=7)
    assert {name: (round(s.rate_hz), s.lost) for name, s in result.streams.items()} == {
        "cyton": (125, 0),
        "cyton_daisy": (125, 0),
        "cyton_acc": (25, 0),
    }
    assert result.pairs[0].phase_rad == pytest.approx(0, abs=0.03)  # the halves' 4 ms would make it 0.13
    assert all(text in " ".join(result.warnings) for text in ("latency timer", "12.5 Hz"))
    assert device.heard.startswith(b"sv/0~6d") and b"<" not in device.heard


def test_the_version_comes_first_and_checksum_errors_are_named_and_counted(tmp_path):
    rng = np.random.default_rng(0)
    with (
        bench(tmp_path, "bitalino") as device,
        closing(monitor(f"bitalino:{device.port},a1=flexor,a3=acc", duration_s=5)) as results,
    ):
        next(results)
        device.mangle = lambda data: data[1:] if rng.random() < 0.02 else data
        *_, result = results
    assert device.heard[:4] == b"\xff\x07\xc3\x15"
    assert result.streams["bitalino"].lost > 0
    assert "checksum" in result.warnings[0]
    assert result.sensors["flexor"].frequency_hz == pytest.approx(5.3, abs=0.1)


def test_a_factory_witmotion_gets_a_warning_and_is_configured_only_when_asked(tmp_path):
    with Bench(tmp_path, lambda: WitEmulator(known_tremor(), factory=True)) as device:
        *_, result = monitor(f"witmotion:{device.port}", duration_s=2)
        assert "only 10 Hz" in result.warnings[0]
        assert device.heard == b""
        *_, result = monitor(f"witmotion:{device.port},configure=true", duration_s=4)
    assert (device.emulator.saved, device.emulator.baud) == (True, 115200)
    commands = device.heard.split(bytes.fromhex("FF AA 69 88 B5"))[1:]
    assert [command.hex() for command in commands] == [
        "ffaa020700",
        "ffaa1f0300",
        "ffaa030900",
        "ffaa040600",
        "ffaa000000",
    ]
    assert result.sensors["acc"].frequency_hz == pytest.approx(5.3, abs=0.1)


def test_lines_without_a_clock_are_timed_by_arrival_and_say_so(tmp_path):
    with bench(tmp_path, "text") as device:
        device.mangle = lambda data: b"".join(line.partition(b",")[2] for line in data.splitlines(keepends=True))
        *_, result = monitor(f"text:{device.port}", duration_s=5)
    assert result.sensors["acc"].frequency_hz == pytest.approx(5.3, abs=0.1)
    assert "was measured" in result.warnings[0]


def test_a_board_that_falls_silent_is_started_again_and_is_left_idle_in_the_end(tmp_path):
    with bench(tmp_path, "cyton") as device:
        with closing(monitor(f"cyton:{device.port}", duration_s=30)) as results:
            next(results)
            device.emulator.halt()
            next(result for result in results if states(result) == {"stalled"})
            next(result for result in results if states(result) == {"live"})
        until(lambda: device.heard.endswith(b"bs"))
    assert device.heard == b"sv/0~6db" * 2 + b"s"


@pytest.mark.parametrize("kind", ["cyton", "bitalino", "witmotion", "text"])
def test_a_silent_device_is_told_apart(kind):
    with closing(Terminal()) as terminal, pytest.raises(TremorscopeError, match="port open, no data"):
        next(monitor(f"{kind}:{terminal.path}"))


@pytest.mark.parametrize("kind", ["cyton", "text"])
def test_a_wrong_baud_rate_names_the_remedy(tmp_path, kind):
    with bench(tmp_path, kind) as device, pytest.raises(TremorscopeError, match="baud rate is probably wrong"):
        next(monitor(f"{kind}:{device.port},baud=9600"))


def test_a_busy_missing_or_forbidden_port_names_the_remedy(tmp_path):
    done = cli("monitor", f"text:{tmp_path / 'none'}", "--headless", "--record", tmp_path / "a.xdf")
    assert "Plug the device in" in refusal(done)
    assert not (tmp_path / "a.xdf").exists()
    with closing(Terminal()) as terminal:
        with serial.Serial(terminal.path, exclusive=True):
            assert "Close the program" in refusal(cli("monitor", f"text:{terminal.path}", "--headless"))
        os.chmod(terminal.path, 0)  # noqa: PTH101
        code = (
            "import os, tremorscope\n"
            f"results = tremorscope.monitor('text:{terminal.path}')\n"
            "if os.getuid() == 0: os.setuid(65534)\n"  # root may open anything
            "next(results)"
        )
        assert "dialout" in python(code).stderr


def test_brainflows_own_cyton_driver_reads_our_emulator():
    with running("simulate", "parkinson", "--serial", "cyton", "--seed", 0) as emulator:
        port = emulator.stdout.readline().strip()
        done = cli("monitor", f"brainflow:cyton,serial_port={port}", "--headless", "--duration", 6, "--jsonl", "-")
    result = lines(done.stdout)[-1]
    assert result["sensors"]["acc"]["frequency_hz"] == pytest.approx(5.2, abs=0.3)
    assert result["streams"]["brainflow"]["lost"] == 0
    assert result["streams"]["brainflow_acc"]["rate_hz"] == pytest.approx(25, abs=0.5)
    assert result["sensors"]["acc"]["displacement_mm"] > 0


def test_brainflows_synthetic_board():
    result = lines(cli("monitor", "brainflow:synthetic", "--headless", "--duration", 5, "--jsonl", "-").stdout)[-1]
    assert result["simulated"]
    assert [result["sensors"][name]["frequency_hz"] for name in ("C3", "Cz")] == pytest.approx([10, 15], abs=0.3)
