"""The cases, named GROUP/NAME. Inputs are short, and every simulation has a fixed seed."""

import shlex
from collections.abc import Iterator, Sequence
from pathlib import Path

from .case import INPUT, Call, Case, Command, Convert, Replay, Settle, Step, Track, Write

SCENARIOS = (
    "parkinson",
    "essential",
    "physiological",
    "enhanced",
    "mirror",
    "orthostatic",
    "forced",
    "entrainable",
    "noise",
    "elbow",
    "elbow,force=40,restraint=rigid",
)
COMMANDS = (
    "demo",
    "monitor",
    "replay",
    "exam",
    "analyze",
    "report",
    "info",
    "export",
    "decompose",
    "force",
    "simulate",
    "sources",
    "doctor",
)
FILE_HOPS = 24
"""How much of an input file is replayed: 6 s."""
PLAY = "replay in.xdf --speed max --headless"
RIGHT_PAIR = "--pair right_extensor,right_acc"
GRID_PAIR = "emg1,hand_gyro"
SETUP = Write(
    "setup.toml",
    """version = 1
window_s = 8
alpha = 0.01
band_hz = [3, 15]
channels = ["C*=ignore"]
pairs = [["right_extensor", "right_acc"]]
""",
)


def case(name: str, *steps: Step | str, folder: Path | None = None, timed: tuple[str, ...] = ()) -> Case:
    """A text among the steps is a command line."""
    return Case(name, tuple(Command(step) if isinstance(step, str) else step for step in steps), folder, timed)


def simulate(scenario: str, seconds: float, out: str = "in.xdf") -> str:
    return f"simulate {scenario} --seed 1 --duration {seconds} --out {out}"


def gyroscopes() -> Write:
    """Two gyroscopes with a sawtooth of 5 Hz and markers, which no simulated patient has."""
    labels = [f"{place}_gyro_{axis} (deg/s)" for place in ("upper", "lower") for axis in "xyz"]
    lines = [",".join(["time (s)", *labels, "marker"])]
    markers = {0: "rest", 800: "posture"}
    for row in range(1600):
        values = [gain * (row % 20 - 10) + pow(row + 7 * gain, 5, 1009) / 100 for gain in (6, 5, 4, 3, 2, 1)]
        lines.append(",".join([f"{row / 100:.2f}", *(f"{value:.2f}" for value in values), markers.get(row, "")]))
    return Write("gyro.csv", "\n".join(lines))


def examine(scenario: str, conditions: dict[str, str]) -> tuple[Step, ...]:
    """An examination of 10 s a condition. Its readouts end whenever the acquisition does, so they are left out."""
    tables = "".join(f'[[condition]]\nname = "{name}"\nduration_s = 10\n{task}\n' for name, task in conditions.items())
    last_name = list(conditions)[-1]
    line = f"exam short.toml sim:{scenario},seed=1 --pseudonym P017 --speed max --headless --hop 1 --record exam.xdf"
    return (
        Write("short.toml", f"version = 1\ncountdown_s = 1\n{tables}"),
        Command(line, keeps_stdout=False),
        Settle("exam.xdf", f"end {last_name}"),
    )


def quick_cases() -> Iterator[Case]:
    """A little of every area."""
    patient = simulate("parkinson", 10)
    fit = {"fit": True, "settings": {"pairs": [("right_extensor", "right_acc")]}}
    yield case("quick/replay", patient, Replay("in.xdf"))
    yield case("quick/fit", simulate("enhanced", 30), Call("analyze", ("in.xdf",), fit))
    yield case("quick/tables", patient, "info in.xdf", "analyze in.xdf", "analyze in.xdf --csv t.csv --spectra s.csv")
    yield case("quick/periodogram", patient, "analyze in.xdf --json --preset timmer2000 --significance classical")
    yield case("quick/map", simulate("cortical", 10), Call("analyze", ("in.xdf",)))
    yield case("quick/graph", simulate("forced", 16), "analyze in.xdf --json --graph left_extensor,CP2,P1")
    yield case("quick/markers", gyroscopes(), "analyze gyro.csv --json --by-marker --wrist upper_gyro,lower_gyro")
    yield case("quick/track", simulate("essential", 6), Track("in.xdf", "right_acc", 0.5))
    yield case("quick/force", simulate("elbow", 22), "force in.xdf --stiffness 2.8 --json")
    yield case("quick/export", simulate("essential", 6), "export in.xdf --out o.edf", "analyze o.edf --json")
    yield case("quick/picture", patient, f"{PLAY} --hop 1 --screenshot view.png")
    yield case("quick/report", simulate("elbow", 12), "report in.xdf --out report.pdf")
    yield case("quick/refusals", "--help", "analyze missing.edf", "demo nothing --headless", "analyze x --hop 0")


def scenario_cases() -> Iterator[Case]:
    for scenario in SCENARIOS:
        yield case(f"sim/{scenario}/analyze", simulate(scenario, 20), "analyze in.xdf --json --fit")
        yield case(f"sim/{scenario}/replay", simulate(scenario, 12), Replay("in.xdf"))
    # The scenarios with 64 channels cost ten times as much, so they get less time, and a grid only one fit.
    yield case("sim/cortical/analyze", simulate("cortical", 20), "analyze in.xdf --json --fit")
    yield case("sim/cortical/replay", simulate("cortical", 7), Replay("in.xdf"))
    yield case("sim/hd-emg/analyze", simulate("hd-emg", 12), f"analyze in.xdf --json --fit --pair {GRID_PAIR}")
    yield case("sim/hd-emg/replay", simulate("hd-emg", 4), Replay("in.xdf"))
    yield case("sim/hd-emg,bursts=long/analyze", simulate("hd-emg,bursts=long", 8), "analyze in.xdf --json")
    yield case("sim/loaded", simulate("physiological --load 500", 20), Call("analyze", ("in.xdf",), {"fit": True}))


def settings_cases() -> Iterator[Case]:
    """Each setting on a whole recording, and hop by hop."""
    variants = {
        "periodogram": ("parkinson", "--estimator periodogram"),
        "classical": ("parkinson", "--significance classical"),
        "timmer1998": ("enhanced", "--preset timmer1998"),
        "timmer2000": ("parkinson", "--preset timmer2000"),
        "matthews1980": ("elbow", "--preset matthews1980 --stiffness 2.8"),
        "dideriksen2015": ("essential", "--preset dideriksen2015"),
        "given": ("forced", "--pair left_extensor,P1 --given CP2 --band 1 10"),
        "graph": ("forced", "--graph left_extensor,CP2,P1,Cz"),
        "average": ("cortical", "--reference average"),
        "original": ("cortical", "--reference original"),
        "laplacian": ("forced", "--reference laplacian"),
        "windows": ("essential", "--window 6 --segment 1 --alpha 0.01 --emg-band 40 200"),
        "channels": ("parkinson", "--channel 'left*=ignore' --channel right_flexor=envelope:mV:left"),
        "setup": ("parkinson", "--setup setup.toml --alpha 0.1 --channel Cz=eeg"),
    }
    for name, (scenario, options) in variants.items():
        analysis = f"analyze in.xdf --json {options}"
        replay = f"{PLAY} --jsonl - --hop 1 {options}"
        yield case(f"settings/{name}", SETUP, simulate(scenario, 14), analysis, replay)
    wrist = "gyro.csv --wrist upper_gyro,lower_gyro"
    yield case("settings/wrist", gyroscopes(), f"analyze {wrist} --json", f"replay {wrist} --speed max --jsonl -")
    yield case("settings/by-marker", gyroscopes(), "analyze gyro.csv --by-marker --json --csv t.csv")
    yield case("settings/stretch", simulate("parkinson", 20), "analyze in.xdf --json --start 3.3 --stop 17")
    yield case("settings/sliding", simulate("essential", 20), Replay("in.xdf", settings={"window_s": 6, "hop_s": 0.5}))
    yield case(
        "settings/positions",
        Write("places.csv", "label,x,y,z\nC3,-0.7,0,0.7\nCz,0,0.1,1\nC4,0.7,0,0.7\n"),
        simulate("cortical", 10),
        "analyze in.xdf --json --positions places.csv",
    )


def command_cases() -> Iterator[Case]:
    yield case("cli/help", "--help", "--version", *(f"{command} --help" for command in COMMANDS))
    yield case("cli/table-fit", simulate("enhanced", 30), f"analyze in.xdf --fit {RIGHT_PAIR}")
    yield case("cli/table-map", simulate("cortical", 16), "analyze in.xdf", "info in.xdf")
    yield case("cli/table-graph", simulate("forced", 20), "analyze in.xdf --graph left_extensor,CP2,P1")
    yield case("cli/table-markers", gyroscopes(), "analyze gyro.csv --by-marker", "info gyro.csv")
    yield case("cli/csv", simulate("essential", 16), f"analyze in.xdf --fit {RIGHT_PAIR} --csv t.csv --spectra s.csv")
    yield case("cli/readouts", "demo essential --seed 1 --speed max --headless --duration 8")
    yield case("cli/jsonl", "demo forced --seed 1 --speed max --duration 8 --jsonl hops.jsonl")
    yield case(
        "cli/record",
        "demo parkinson --seed 1 --speed max --headless --duration 8 --record live.xdf",
        Replay("live.xdf", hops=24),
        timed=("live.xdf",),
    )
    yield case(
        "cli/several",
        simulate("essential", 8, "a.xdf"),
        simulate("elbow", 8, "b.edf"),
        "analyze a.xdf missing.xdf b.edf --json",
        "analyze a.xdf b.edf --join --json",
    )
    bad_options = (
        "--band 9 3",
        "--band 2 60",
        "--alpha 2",
        "--hop 5",
        "--window 1",
        "--segment 0",
        "--emg-band 5 20",
        "--pair one",
        "--pair one,other",
        "--given nothing",
        "--graph C3,C4",
        "--channel nonsense",
        "--channel C3=nothing",
        "--preset nothing",
        "--start 50",
        "--start 3 --stop 2",
        "--by-marker",
        "--by-marker --start 1",
        "--csv in.xdf",
        "--setup missing.toml",
        "--setup bad.toml",
        "--decompose",
    )
    yield case(
        "cli/bad-options",
        Write("bad.toml", 'version = 1\nwindow = "long"\n'),
        simulate("parkinson", 5),
        *(f"analyze in.xdf {options}" for options in bad_options),
    )
    yield case(
        "cli/bad-commands",
        simulate("parkinson", 5),
        "nothing",
        "simulate",
        "simulate elbow,force=0 --out o.xdf",
        "monitor --headless",
        "monitor nothing --headless",
        "replay in.xdf",
        f"{PLAY} --track nothing",
        f"{PLAY} --threshold right_acc",
        f"{PLAY} --record o.edf",
        "export in.xdf --out o.doc",
        "exam nothing sim:noise --headless",
        "exam standard sim:noise --headless --pseudonym 'Jane Doe'",
        "force in.xdf",
        "decompose in.xdf",
    )


def api_cases() -> Iterator[Case]:
    yield case("api/convert", simulate("parkinson", 10), Convert("in.xdf"))
    yield case("api/markers", gyroscopes(), Call("analyze_by_marker", ("gyro.csv",)), Call("info", ("gyro.csv",)))
    second_oscillator = {"rng": 1, "amplitude": 0.5, "phase_rad": 1.0, "interval_cv": 0.1, "repeats": 3}
    yield case(
        "api/models",
        Call("predicted_h2_h1", (5.0, 0.1)),
        Call("second_oscillator_gain", keywords=second_oscillator),
    )
    yield case("api/refusals", Call("analyze", (3,)), Call("analyze", ({"acc": [1.0, 2.0]},)))


def track_cases() -> Iterator[Case]:
    for scenario, sensor, threshold in (
        ("parkinson", "right_acc", 0.5),
        ("essential", "right_extensor", 20.0),
        ("orthostatic", "left_acc", 0.05),
        ("noise", "right_acc", 0.01),
    ):
        yield case(f"track/{scenario}", simulate(scenario, 12), Track("in.xdf", sensor, threshold))


def export_cases() -> Iterator[Case]:
    """The written bytes, and what is read back from them."""
    for suffix in ("edf", "bdf", "csv", "xdf"):
        out = f"out.{suffix}"
        read_back = (f"info {out} --json", f"analyze {out} --json")
        yield case(f"export/{suffix}/simulated", simulate("parkinson", 8), f"export in.xdf --out {out}", *read_back)
        yield case(f"export/{suffix}/markers", gyroscopes(), f"export gyro.csv --out {out}", *read_back)


def picture_cases() -> Iterator[Case]:
    """Each file is played to its end: with --duration, the traces would run ahead by chance.

    The subject's view of a track is left out, because it goes blank when the clock says that the input has stopped.
    """
    views = {
        "traces": ("parkinson", 14, "--view traces"),
        "traces-noise": ("noise", 8, ""),
        "traces-periodogram": ("enhanced", 14, "--estimator periodogram"),
        "traces-force": ("elbow", 12, "--target 120"),
        "map": ("cortical", 14, "--view map"),
        "map-few-electrodes": ("parkinson", 6, "--view map"),
        "graph": ("forced", 24, "--view graph --graph left_extensor,CP2,P1 --band 1 10"),
        "subject-force": ("elbow", 8, "--view subject --target 120"),
        "subject-no-target": ("parkinson", 6, "--view subject"),
        "units-gathering": ("hd-emg", 4, "--view units --decompose"),
    }
    for name, (scenario, seconds, options) in views.items():
        yield case(f"picture/{name}", simulate(scenario, seconds), f"{PLAY} --hop 1 --screenshot view.png {options}")


def report_cases() -> Iterator[Case]:
    yield case("report/recording", simulate("parkinson", 16), "report in.xdf --out report.pdf")
    yield case("report/map", simulate("cortical", 14), "report in.xdf --out report.pdf")
    yield case("report/visits", gyroscopes(), "export gyro.csv --out b.edf", "report gyro.csv b.edf --out report.pdf")
    examinations = {
        "examination": examine(
            "enhanced",
            {
                "posture": 'posture = "posture"',
                "1000 g": 'posture = "posture"\nload_g = 1000',
                "tapping": 'posture = "posture"\ntapping_hz = 3',
            },
        ),
        "force-examination": examine("elbow", {"40 N": "target_force_n = 40", "120 N": "target_force_n = 120"}),
    }
    for name, steps in examinations.items():
        again = ("report exam.xdf --out report.pdf", "analyze exam.xdf --by-marker --json")
        yield case(f"report/{name}", *steps, *again, timed=("exam.xdf", "exam.pdf"))
    yield case(
        "report/force",
        simulate("elbow,force=40", 22, "a.xdf"),
        simulate("elbow,force=120", 22, "b.xdf"),
        "force a.xdf b.xdf --stiffness 2.8 --csv levels.csv --figure force.pdf",
    )


def motor_unit_cases() -> Iterator[Case]:
    yield case(
        "units/decompose",
        simulate("hd-emg", 12),
        "decompose in.xdf --out units.json --figure units.pdf",
        "decompose units.json",
        "decompose in.xdf --trains units.json --pnr 20",
    )
    yield case("units/analyze", simulate("hd-emg", 12), "analyze in.xdf --decompose --json")
    live = f"{PLAY} --hop 1 --decompose --view units --screenshot view.png --jsonl -"
    yield case("units/live", simulate("hd-emg", 38), live)


def file_cases(folder: Path) -> Iterator[Case]:
    """Every file but the READMEs, whether or not it is a recording."""
    folder = folder.resolve()
    for path in sorted(folder.rglob("*")):
        if path.is_file() and path.suffix != ".md":
            file = f"{INPUT}/{path.name}"
            yield case(
                f"file/{path.relative_to(folder.parent).as_posix()}",
                f"info {shlex.quote(file)} --json",
                f"analyze {shlex.quote(file)} --json",
                Replay(file, FILE_HOPS),
                folder=path.parent,
            )


def all_cases(input_folders: Sequence[Path]) -> list[Case]:
    groups = (
        quick_cases(),
        scenario_cases(),
        settings_cases(),
        command_cases(),
        api_cases(),
        track_cases(),
        export_cases(),
        picture_cases(),
        report_cases(),
        motor_unit_cases(),
        *(file_cases(folder) for folder in input_folders),
    )
    return [each for group in groups for each in group]
