import numpy as np
import pytest
from scipy import signal

from benchmarks.validation import signals
from drivers.arrays import from_arrays
from drivers.simulate.patient import SimulatedPatient
from tests.desk import desk
from tests.support import cli, lines, refusal, samples_of, until, write_table
from tremormath.coupling.partial import partial_spectra
from tremormath.electrodes import standard_position
from tremorscope import Settings, analyze
from tremorscope.analysis.recording import whole_window


def test_partial_coherence_equals_a_regression_on_scipys_segment_transforms():
    samples = np.random.default_rng(0).standard_normal((3600, 4)) @ np.random.default_rng(1).standard_normal((4, 4))
    samples[:, 1] = np.roll(samples[:, 1], 3)
    arrays, settings = dict(zip("abcd", samples.T, strict=True)), Settings(pairs=[("a", "b")], given=["c", "d"])
    (pair,) = analyze(arrays, rate_hz=120, settings=settings).pairs
    index = round(2 * pair.frequency_hz)
    transforms = signal.spectrogram(samples.T, 120, "hann", 240, 210, mode="complex")[2][:, index, 1:-1].T
    a, b = (transforms[:, :2] - transforms[:, 2:] @ np.linalg.lstsq(transforms[:, 2:], transforms[:, :2])[0]).T
    expected = np.vdot(b, a) / np.linalg.norm(a) / np.linalg.norm(b)
    assert pair.given == ("c", "d")
    assert pair.coherency * np.exp(1j * pair.phase_rad) == pytest.approx(expected, abs=1e-4)
    matrix = partial_spectra(whole_window(from_arrays(arrays, 120), settings).spectra.cross_spectra(range(4)))[index]
    assert matrix[0, 1] / np.sqrt(matrix[0, 0] * matrix[1, 1]) == pytest.approx(expected, abs=1e-4)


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
    arrays, rates = {}, {}
    for stream, (_, data) in samples_of(SimulatedPatient("cortical", seed=0, duration_s=30)).items():
        for channel, column in zip(stream.channels, data.T, strict=True):
            if channel.kind == "eeg" or channel.name == "right_extensor":
                arrays[channel.name], rates[channel.name] = column, stream.rate_hz
    return arrays, rates


@pytest.mark.parametrize("reference", ["auto", "average", "original"])
def test_each_reference_is_named_and_finds_the_opposite_hemisphere(head, reference):
    result = analyze(head[0], rate_hz=head[1], settings=Settings(reference=reference))
    assert (result.eeg.reference, result.eeg.located) == (reference.replace("auto", "laplacian"), 64)
    assert [(found.harmonic, found.maximum_side, len(found.coherency)) for found in result.maps] == [
        (1, "left", 64),
        (2, "left", 64),
    ]
    assert result.maps[0].coherency["C3"] == pytest.approx(result.pair("right_extensor", "C3").coherency)
    assert result.maps[0].threshold["Oz"] > result.pair("right_extensor", "Oz").threshold


def test_bad_electrodes_do_not_spoil_their_neighbours(head):
    arrays, rates = head
    noise = 3000 * np.random.default_rng(0).standard_normal(len(arrays["C1"]))
    result = analyze(arrays | {"C1": noise, "C5": 0 * noise + 5, "FC3": np.nan * noise}, rate_hz=rates)
    assert set(result.eeg.left_out) == {"C1", "C5", "FC3"}
    assert (result.maps[0].maximum, "C5" in result.maps[0].coherency) == ("C3", False)


@pytest.mark.parametrize("form", ["tsv", "loc"])
def test_a_positions_file_locates_electrodes_with_other_labels(head, tmp_path, form):
    names = [name for name in head[0] if name != "right_extensor"]
    rows = ["name\tx\ty\tz"] if form == "tsv" else []
    for number, name in enumerate(names):
        x, y, z = standard_position(name)
        polar = f"{number + 1} {np.degrees(np.arctan2(x, y)):.2f} {np.arccos(z) / np.pi:.4f} E{number}"
        rows.append(f"E{number}\t{90 * x:.2f}\t{90 * y + 5:.2f}\t{90 * z + 40:.2f}" if form == "tsv" else polar)
    (tmp_path / f"cap.{form}").write_text("\n".join(rows))
    envelope = np.abs(head[0]["right_extensor"]).reshape(-1, 8).mean(axis=1)
    write_table(
        tmp_path / "a.csv",
        {"envelope": envelope} | {f"E{k}": head[0][name] for k, name in enumerate(names)},
        fmt="%.3f",
    )
    (result,) = lines(
        cli("analyze", tmp_path / "a.csv", "--rate", 250, "--positions", tmp_path / f"cap.{form}", "--json").stdout
    )
    assert (result["eeg"]["reference"], result["maps"][0]["maximum"]) == ("laplacian", f"E{names.index('C3')}")


@pytest.mark.parametrize(
    ("name", "missing"),
    [("test_bdf_stim_channel.bdf", "an EMG channel"), ("short_psg.edf", "--positions")],
)
def test_real_eeg_files_say_what_is_missing_for_a_map(data, name, missing):
    assert missing in analyze(data / "edf" / name).eeg.no_map


def test_the_forced_scenario_sets_its_band_and_shows_the_chain_of_figure_8(tmp_path):
    cli("simulate", "forced", "--seed", 0, "--out", tmp_path / "a.xdf", check=True)
    result = analyze(tmp_path / "a.xdf")
    assert [result.sensors[name].frequency_hz for name in ("left_extensor", "left_acc")] == pytest.approx(
        [1.9, 1.9], abs=0.15
    )
    assert all(pair.significant for pair in result.graph.ordinary)
    assert result.graph.edges == (("P1", "CP2"), ("CP2", "left_extensor"))
    assert "Direct couplings: P1 – CP2; CP2 – left_extensor." in cli("analyze", tmp_path / "a.xdf").stdout
    assert "both given and part" in refusal(cli("analyze", tmp_path / "a.xdf", "--pair", "P1,CP2", "--given", "P1"))


def test_the_periodogram_resolves_a_chain_too():
    a, b, c = (signals.oscillator(np.random.default_rng(seed), 1, 60, 0.3)[0] for seed in range(3))
    settings = Settings(graph=["a", "b", "c"], estimator="periodogram")
    assert analyze({"a": a, "b": a + b, "c": a + b + c}, rate_hz=100, settings=settings).graph.edges == (
        ("a", "b"),
        ("b", "c"),
    )


def test_a_click_opens_an_electrode_and_a_key_the_graph(screen, tmp_path):
    with desk(screen, tmp_path, "demo", "cortical", "--seed", 0, "--speed", 2) as window:
        window.newest(lambda result: result["stop_s"] > 10 and result["maps"])
        label = lambda: np.array(window.grab())[385:400, 1000:1200]  # noqa: E731 (the legend of the spectra)
        until(lambda: window.stands_still(label))
        before = label()
        window.click(228, 750)  # Oz
        until(lambda: not np.array_equal(label(), before))
        window.press("g")
        assert len(window.newest(lambda result: result["graph"])["graph"]["sensors"]) == 6
        window.quit()
