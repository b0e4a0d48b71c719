"""References, scalp maps and partial coherence, on simulated and real EEG."""

import numpy as np
import pytest

from benchmarks.validation import signals
from drivers.simulate.patient import SimulatedPatient
from tests.support import cli, lines, samples_of, write_table
from tremormath.electrodes import standard_position
from tremorscope import Settings, analyze


def test_too_many_or_collinear_given_sensors_get_a_clear_message():
    arrays = {f"s{index}": row for index, row in enumerate(np.random.default_rng(0).standard_normal((12, 1000)))}
    arrays["sum"] = arrays["s2"] - 2 * arrays["s3"]
    for given, message in ((list(arrays)[2:12], "too many"), (["s2", "s3", "sum"], "collinear")):
        result = analyze(arrays, rate_hz=100, settings=Settings(pairs=[("s0", "s1")], given=given))
        assert result.pairs[0].coherency is None
        assert message in result.pairs[0].withheld
        assert message in result.warnings[0]


@pytest.fixture(scope="module")
def head():
    """The arrays of a simulated patient with 64 electrodes, and their rates."""
    arrays = {}
    rates = {}
    for stream, (_, data) in samples_of(SimulatedPatient("cortical", seed=0, duration_s=30)).items():
        for channel, column in zip(stream.channels, data.T, strict=True):
            if channel.kind == "eeg" or channel.name == "right_extensor":
                arrays[channel.name] = column
                rates[channel.name] = stream.rate_hz
    return arrays, rates


@pytest.mark.parametrize("reference", ["auto", "average", "original"])
def test_each_reference_is_named_and_finds_the_opposite_hemisphere(head, reference):
    arrays, rates = head
    result = analyze(arrays, rate_hz=rates, settings=Settings(reference=reference))
    assert (result.eeg.reference, result.eeg.located) == (reference.replace("auto", "laplacian"), 64)
    assert [(found.harmonic, found.maximum_side, len(found.coherency)) for found in result.maps] == [
        (1, "left", 64),
        (2, "left", 64),
    ]
    assert result.maps[0].coherency["C3"] == pytest.approx(result.pair("right_extensor", "C3").coherency)
    assert result.maps[0].threshold["Oz"] > result.pair("right_extensor", "Oz").threshold


@pytest.mark.parametrize(
    ("name", "missing"),
    [("test_bdf_stim_channel.bdf", "an EMG channel"), ("short_psg.edf", "--positions")],
)
def test_real_eeg_files_say_what_is_missing_for_a_map(data, name, missing):
    assert missing in analyze(data / "edf" / name).eeg.no_map


def test_bad_electrodes_do_not_spoil_their_neighbours(head):
    arrays, rates = head
    count = len(arrays["C1"])
    loud = 3000 * np.random.default_rng(0).standard_normal(count)
    result = analyze(arrays | {"C1": loud, "C5": np.full(count, 5.0), "FC3": np.full(count, np.nan)}, rate_hz=rates)
    assert set(result.eeg.left_out) == {"C1", "C5", "FC3"}
    assert result.maps[0].maximum == "C3"
    assert "C5" not in result.maps[0].coherency


def positions_file(names, form):
    """The standard places of these electrodes under the labels E0, E1 and so on; in mm and off centre for `tsv`."""
    rows = ["name\tx\ty\tz"] if form == "tsv" else []
    for number, name in enumerate(names):
        x, y, z = standard_position(name)
        if form == "tsv":
            rows.append(f"E{number}\t{90 * x:.2f}\t{90 * y + 5:.2f}\t{90 * z + 40:.2f}")
        else:
            rows.append(f"{number + 1} {np.degrees(np.arctan2(x, y)):.2f} {np.arccos(z) / np.pi:.4f} E{number}")
    return "\n".join(rows)


@pytest.mark.parametrize("form", ["tsv", "loc"])
def test_a_positions_file_locates_electrodes_with_other_labels(head, tmp_path, form):
    arrays, _ = head
    names = [name for name in arrays if name != "right_extensor"]
    positions = tmp_path / f"cap.{form}"
    positions.write_text(positions_file(names, form))
    envelope = np.abs(arrays["right_extensor"]).reshape(-1, 8).mean(axis=1)
    electrodes = {f"E{number}": arrays[name] for number, name in enumerate(names)}
    table = write_table(tmp_path / "a.csv", {"envelope": envelope} | electrodes, fmt="%.3f")
    (result,) = lines(cli("analyze", table, "--rate", 250, "--positions", positions, "--json").stdout)
    assert result["eeg"]["reference"] == "laplacian"
    assert result["maps"][0]["maximum"] == f"E{names.index('C3')}"


def test_the_periodogram_resolves_a_chain_too():
    a, b, c = (signals.oscillator(np.random.default_rng(seed), 1, 60, 0.3)[0] for seed in range(3))
    settings = Settings(graph=["a", "b", "c"], estimator="periodogram")
    result = analyze({"a": a, "b": a + b, "c": a + b + c}, rate_hz=100, settings=settings)
    assert result.graph.edges == (("a", "b"), ("b", "c"))
