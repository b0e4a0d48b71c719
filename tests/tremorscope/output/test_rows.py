import json

import numpy as np
import pytest

from acquire.events import Chunk, Opened
from realtime.engine import Engine
from tests.results import pair, result, still, trembling
from tests.support import stream
from tremorscope import EpisodeResult, FitResult, NowResult, Settings
from tremorscope.output.rows import spectra_rows, table_columns, to_rows


def test_sensors_come_before_pairs_and_each_row_says_where_it_is_from():
    rows = to_rows(result({"hand": trembling(), "foot": still()}, [pair("hand", "foot")], file="a.xdf"))
    assert [(row["row"], row.get("sensor")) for row in rows] == [("sensor", "hand"), ("sensor", "foot"), ("pair", None)]
    assert {(row["schema"], row["file"], row["start_s"], row["stop_s"]) for row in rows} == {(1, "a.xdf", 35, 65)}


def test_an_interval_becomes_a_low_and_a_high_column():
    hand, foot = to_rows(result({"hand": trembling(), "foot": still()}))
    assert (hand["frequency_low_hz"], hand["frequency_high_hz"]) == (5.1, 5.3)
    assert (foot["frequency_low_hz"], foot["frequency_high_hz"]) == (None, None)


def test_a_fit_and_the_given_sensors_fit_into_single_cells():
    fit = FitResult(delay_s=0.02, delay_ci_s=(0.01, 0.03))
    (row,) = to_rows(result({}, [pair("a", "b", given=("c", "d"), fit=fit)]))
    assert row["given"] == "c d"
    assert (row["fit_delay_low_s"], row["fit_delay_s"], row["fit_delay_high_s"]) == (0.01, 0.02, 0.03)


def test_spectra_rows_hold_the_density_of_white_noise_and_the_coherency_of_a_copy():
    noise = np.random.default_rng(0).standard_normal(3000)
    source = stream("s", 100, "acc", "gyro", "force")
    engine = Engine(Settings(pairs=[("acc", "gyro")]), origin_s=0.0)
    samples = np.column_stack([noise, -noise, np.zeros(3000)])
    for event in (Opened(source), Chunk(source, np.arange(3000) / 100, samples)):
        list(engine.feed(event))
    rows = spectra_rows(engine.window())

    assert {row.get("sensor") for row in rows} == {"acc", "gyro", None}  # the flat sensor is withheld
    acc = [row for row in rows if row.get("sensor") == "acc" and 2 <= row["frequency_hz"] <= 30]
    assert np.mean([row["density"] for row in acc]) == pytest.approx(1 / 50, rel=0.1)
    assert all(row["density_low"] < row["density"] < row["density_high"] for row in acc)
    (at_5_hz,) = [row for row in rows if row["row"] == "pair" and row["frequency_hz"] == 5]
    assert at_5_hz["coherency"] == pytest.approx(1, abs=1e-3)
    assert abs(at_5_hz["phase_rad"]) == pytest.approx(np.pi, abs=1e-3)


def test_later_columns_come_after_those_of_pairs_and_fits_and_lists_stay_json():
    episode = EpisodeResult(start_s=40, stop_s=45, frequency_hz=5.2, rms=1.4)
    sensors = {"a": trembling(now=NowResult(tremor=False), episodes=(episode,)), "b": still()}
    rows = to_rows(result(sensors, [pair("a", "b", fit=FitResult())]))
    columns = table_columns(rows)
    assert columns[columns.index("withheld") + 1] == "a"
    assert columns[columns.index("fit_cross_talk_significant") + 1] == "now_tremor"
    assert columns[columns.index("peaks") + 1 :][:2] == ["p_value", "confirmed"]
    assert (rows[0]["now_tremor"], rows[1]["now_tremor"], rows[1]["episodes"]) == (False, None, None)
    assert json.loads(rows[0]["episodes"]) == [{"start_s": 40, "stop_s": 45, "frequency_hz": 5.2, "rms": 1.4}]
