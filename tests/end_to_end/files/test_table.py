import numpy as np
import pytest

from tests.support import sine, write_table
from tremorscope import TremorscopeError, analyze, info

TIMES = np.arange(1200) / 100
NOISE = np.random.default_rng(0).normal(0, 0.05, (1200, 3))
XYZ = np.column_stack([sine(TIMES), 0.3 * sine(TIMES, lag_s=0.01), np.ones(1200)]) + NOISE
NAMES = ["time_s", "acc_x (g)", "acc_y (g)", "acc_z (g)"]


def table(names=NAMES, time=lambda t: f"{t:.2f}", row=lambda cells, index: cells, joint=",", above="", below=""):
    """Twelve seconds of tremor as text. `time` writes a time in seconds, and `row` may change each row's cells."""
    rows = [names] if names else []
    for index, (time_s, values) in enumerate(zip(TIMES, XYZ, strict=True)):
        cells = [time(time_s), *(f"{value:.5f}" for value in values)]
        rows.append(row(cells, index))
    return above + "".join(joint.join(cells) + "\n" for cells in rows) + below


def clock(time_s):
    """The time of day, from five seconds before midnight on."""
    minutes, seconds = divmod((86395 + time_s) % 86400, 60)
    hours, minutes = divmod(int(minutes), 60)
    return f"{hours:02}:{minutes:02}:{seconds:06.3f}"


SPELLINGS = {
    "semicolons": table(joint=";"),
    "tabs": table(joint="\t"),
    "spaces": table(joint="   "),
    "single spaces": table(joint=" "),
    "padded": table(joint=" , "),
    "decimal commas": table(joint=";").replace(".", ","),
    "decimal commas and tabs": table(joint="\t").replace(".", ","),
    "decimal commas and spaces": table(joint=" ").replace(".", ","),
    "quoted decimal commas": table(row=lambda cells, _: [f'"{c.replace(".", ",")}"' for c in cells]),
    "byte-order mark": table().encode("utf-8-sig"),
    "utf-16": table().encode("utf-16"),
    "utf-16 without a mark": table().encode("utf-16-le"),
    "code page": table(above="Messung für Müller, 20 °C\n").encode("cp1252"),
    "windows line ends": table().replace("\n", "\r\n"),
    "old mac line ends": table().replace("\n", "\r"),
    "title and empty rows": table(above="Tremor study 2024,,,\n,,,\nSubject,7,,\n\n", below="\n,,,\n"),
    "excel's separator line": table(joint=";", above="sep=;\n"),
    "comments": table(above="# made by a logger, version 2\n# gain: 4\n"),
    "commented header": table(above="# "),
    "units row": table(names=["s", "g", "g", "g"], above="time,acc_x,acc_y,acc_z\n"),
    "bracketed units row": table(names=["[s]", "[g]", "[g]", "[g]"], above="time,acc_x,acc_y,acc_z\n"),
    "trailing separators": table().replace("\n", ",\n"),
    "quoted names": table(names=[f'"{name}"' for name in NAMES]),
    "upper case": table(names=["TIME (S)", "ACC_X [G]", "ACC_Y [G]", "ACC_Z [G]"]),
    "camel case": table(names=["timeS", "accXG", "accYG", "accZG"]),
    "axes in another order": table(names=NAMES[::-1], row=lambda cells, _: cells[::-1]),
    "index column": table(names=["", *NAMES], row=lambda cells, i: [str(i), *cells]),
    "wrapping counter": table(names=[*NAMES, "packet"], row=lambda cells, i: [*cells, str(i % 256)]),
    "text column": table(names=["subject", *NAMES], row=lambda cells, _: ['"P 7, left"', *cells]),
    "empty column": table(names=[*NAMES, "spare"], row=lambda cells, _: [*cells, ""]),
    "text in a spare cell of the first row": table(
        names=[*NAMES, "n"], row=lambda cells, i: [*cells, str(i or "#REF!")]
    ),
    "footer": table(below="End of recording\n"),
    "cut last line": table(below="12.00,0.3"),
    "milliseconds": table(names=["time (ms)", *NAMES[1:]], time=lambda t: f"{1e3 * t:.0f}"),
    "thousands separators": table(names=["time (ms)", *NAMES[1:]], time=lambda t: f'"{1e3 * t:,.0f}"'),
    "microseconds": table(names=["t [µs]", *NAMES[1:]], time=lambda t: f"{1e6 * t:.0f}"),
    "epoch in ms": table(names=["timestamp", *NAMES[1:]], time=lambda t: f"{1.7e12 + 1e3 * t:.0f}"),
    "epoch in ns": table(names=["timestamp", *NAMES[1:]], time=lambda t: str(17 * 10**17 + round(1e9 * t))),
    "clock time over midnight": table(time=clock),
    "dates": table(names=["date", *NAMES[1:]], time=lambda t: f"2024-02-0{1 + (t >= 5)}T{clock(t)}Z"),
    "local dates": table(names=["Zeit", *NAMES[1:]], time=lambda t: f"0{1 + (t >= 5)}.02.2024 {clock(t)}", joint=";"),
    "repeated stamps": table(time=lambda t: f"{(round(100 * t) // 4 * 4 + 3) / 100:.2f}"),
    "stated rate": table(names=NAMES[1:], row=lambda cells, _: cells[1:], above="Sampling rate: 100 Hz\n"),
}


def read(tmp_path, content, **options):
    path = tmp_path / "table.csv"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return analyze(path, **options)


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_a_table_as_people_save_it_reads_like_the_clean_one(tmp_path, spelling):
    (clean,) = read(tmp_path, table()).sensors.values()
    (found,) = read(tmp_path, SPELLINGS[spelling]).sensors.values()
    assert (found.kind, found.unit, found.quality) == ("acc", "m/s^2", "ok")
    assert (found.frequency_hz, found.rms) == pytest.approx((clean.frequency_hz, clean.rms), rel=1e-4)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (table(names=NAMES[1:], row=lambda cells, _: cells[1:]), "no time column.*--rate"),
        (table(names=["time", *NAMES[1:]], time=lambda t: f"{100 * t:.0f}"), "--time-unit"),
        (table(time=lambda t: f"{12 - t:.2f}"), "do not rise"),
        (table().replace(".", ","), "both columns and decimals"),
        (table(row=lambda cells, i: [*cells, "1"] if i == 700 else cells), "line 702"),
        (",".join(NAMES) + "\n", "no rows of numbers"),
        (bytes(range(256)) * 20, "neither a text table"),
    ],
    ids=["no rate", "counted time", "reversed", "commas twice", "extra cell", "header only", "binary"],
)
def test_an_ambiguous_table_is_refused_with_its_cause(tmp_path, content, message):
    with pytest.raises(TremorscopeError, match=message):
        read(tmp_path, content)


def test_a_unit_of_time_is_never_inferred_silently(tmp_path):
    content = table(names=None, time=lambda t: f"{1e9 * t + 5e14:.0f}")
    assert "read as ns" in read(tmp_path, content).warnings[0]
    assert not read(tmp_path, content, time_unit="ns").warnings
    assert read(tmp_path, content).sensors["ch1"].kind == "other"


def test_empty_and_bad_cells_cost_only_their_segments(tmp_path):
    def spoil(cells, index):
        time, x, y, z = cells
        return [time, {500: "", 502: "oops"}.get(index, x), y, z]

    result = read(tmp_path, table(row=spoil))
    assert result.sensors["acc"].frequency_hz == pytest.approx(5.3, abs=0.02)
    assert result.sensors["acc"].quality == "nan"
    assert "'oops' in line 504" in result.warnings[0]


@pytest.mark.parametrize("kind", ["random steps", "dropped rows", "two rates"])
def test_uneven_stamps_are_followed(tmp_path, kind):
    rng = np.random.default_rng(0)
    steps = {
        "random steps": rng.uniform(0.005, 0.015, 3000),
        "dropped rows": 0.01 * rng.geometric(0.9, 3000),
        "two rates": np.repeat([0.01, 0.02], 1000),
    }
    times = np.cumsum(steps[kind])
    sensor = analyze(write_table(tmp_path / "a.csv", {"time": times, "acc (m/s^2)": sine(times)})).sensors["acc"]
    assert (sensor.frequency_hz, sensor.rms) == pytest.approx((5.3, 0.707), abs=0.015)


def test_a_marker_column_becomes_markers(tmp_path):
    content = table(names=[*NAMES, "event"], row=lambda cells, i: [*cells, "rest" if i == 450 else ""])
    (tmp_path / "a.csv").write_text(content)
    assert [(m["time_s"], m["text"]) for m in info(tmp_path / "a.csv")["markers"]] == [(4.5, "rest")]
