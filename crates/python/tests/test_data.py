"""Arrays and DataFrames as traces, sizes, profiles and logs to fit."""

import json
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pytest
from conftest import Cli

import wattq

# The jobs end at 3, 4 and 12, so they stay 3, 3 and 2.
TIMES, SIZES, MEAN_STAY = np.array([0.0, 1, 10]), np.array([3, 1, 2]), 8 / 3
STAMPS = pd.Timestamp("2024-03-31 01:59:55", tz="Europe/Berlin") + pd.to_timedelta(TIMES, unit="s")


def response_time(result: wattq.Result, column: str = "estimate") -> list[float]:
    return list(result.frame[column][result.frame.metric == "response_time"])


@pytest.fixture
def log() -> pd.DataFrame:
    """Its sizes follow no family, so a model must draw them from the log."""
    random = np.random.default_rng(1)
    sizes = random.choice([0.1, 0.5, 1.2], 400) + random.uniform(0, 0.01, 400)
    frame = pd.DataFrame({"time": random.exponential(2, 400).cumsum(), "size": sizes})
    frame.to_csv("log.csv", index=False)
    return frame


@pytest.mark.parametrize(
    "trace",
    [
        {"time": TIMES, "size": SIZES},
        {"time": [0, 1, 10], "size": (3, 1, 2)},
        {"time": pd.Series(TIMES, index=[2, 1, 0]), "size": pd.Series(SIZES, dtype="Int64")},
        {"time": STAMPS, "size": pd.to_timedelta(SIZES * 1000, unit="ms")},
        {"time": np.datetime64("2024-01-01", "ns") + TIMES.astype("timedelta64[s]"), "size": SIZES},
        pd.DataFrame({"time": TIMES, "size": SIZES, "note": ["a,b", 'c"\nd', None]}),
        pd.DataFrame({"size": SIZES}, index=STAMPS.rename("time")),
        {
            "file": pd.DataFrame({"end": TIMES + SIZES, "ms": SIZES * 1000}),
            "time": TIMES,
            "size": "ms / 1000",
        },
    ],
)
def test_a_trace_in_memory_is_replayed(trace: Any) -> None:
    assert response_time(wattq.run({"arrivals": {"trace": trace}})) == pytest.approx([MEAN_STAY])


@pytest.mark.parametrize("as_frame", [False, True])
def test_columns_are_not_taken_for_the_params_of_a_queue(as_frame: bool) -> None:
    trace = {"time": TIMES, "size": SIZES, "servers": [2, 2, 1], "class": np.array(["a", "b", "a"])}
    result = wattq.run("G/M/2", set={"arrivals.trace": pd.DataFrame(trace) if as_frame else trace})
    assert response_time(result) == pytest.approx([MEAN_STAY])
    assert set(result.classes.class_name) == {"a", "b"}


def test_missing_values_can_be_skipped() -> None:
    size = {"dist": "empirical", "column": np.array([1, np.nan, 3]), "missing": "skip"}
    result = wattq.predict({"arrivals.rate": 0.25, "jobs.size": size})
    assert response_time(result, "predicted") == pytest.approx([2 + 0.25 * 5])


def test_a_trace_in_memory_gives_the_numbers_of_its_file(cli: Cli, log: pd.DataFrame) -> None:
    Path("replay.toml").write_text("arrivals.trace = { file = 'log.csv', time = 'time', size = 'size' }")
    expected = json.loads(cli("run", "replay.toml", "--format=json").stdout)["scenarios"][0]["points"][0]
    first, second = (wattq.run("replay.toml", set={"arrivals.trace": log}) for _ in range(2))
    assert first.to_dict()["scenarios"][0]["points"][0]["metrics"] == expected["metrics"]
    assert first.to_json() == second.to_json()


def test_arrays_are_empirical_sizes_also_in_a_sweep() -> None:
    # Pollaczek and Khinchine: a mean of 2 and a second moment of 5, and then of 4.
    sizes = [np.array([1, 3]), {"dist": "empirical", "column": [2, 7], "weight": pd.Series([5, 0])}]
    expected = [2 + 0.25 * 5, 2 + 0.25 * 4]
    swept = wattq.predict("arrivals.rate = 0.25", sweep={"jobs.size": sizes})
    assert response_time(swept, "predicted") == pytest.approx(expected)
    single = wattq.predict({"arrivals": {"rate": 0.25}, "jobs": {"size": sizes[0]}})
    assert response_time(single, "predicted") == pytest.approx(expected[:1])


def test_counts_in_memory_are_a_profile() -> None:
    profile = {"time": np.array([0, 10]), "count": np.array([1, 5])}
    frame = wattq.predict({"arrivals": {"profile": profile}, "jobs": {"size": 1}}).frame
    assert list(frame.predicted[frame.metric == "throughput"]) == pytest.approx([0.3])


def test_a_store_goes_by_the_data_and_not_by_its_name() -> None:
    for scale in (1, 0.1):
        trace = {"time": TIMES, "size": SIZES * scale}
        stored = wattq.run({"arrivals": {"trace": trace}}, store="work")
        assert stored.to_json() == wattq.run({"arrivals": {"trace": trace}}).to_json()
    assert any(Path("work").iterdir())


@pytest.mark.parametrize(
    ("scenario", "message"),
    [
        ({"arrivals.trace": {"time": TIMES, "size": SIZES[:2]}}, "`time` has 3, `size` has 2"),
        ({"arrivals.trace": {"time": np.ones((3, 2))}}, "2 dimensions"),
        ({"arrivals.trace": {"time": TIMES, "size": -SIZES}}, "<arrivals.trace>"),
        ({"arrivals.trace": {"file": "log.csv", "time": TIMES}}, "both a file and arrays"),
        ({"arrivals.rate": 0.1, "jobs.size": np.array([1, np.nan, 2])}, "first at position 1"),
        ({"arrivals.rate": 0.1, "jobs.size": np.array([])}, "<jobs.size>"),
        ({"arrivals.trace": {"time": TIMES, "size": [1, np.nan, 2]}}, "row 3"),
        ({"arrivals.rate": 0.1, "jobs.size": pd.DataFrame({"a": SIZES})}, "takes no DataFrame"),
    ],
)
def test_bad_data_is_refused_and_leaves_no_file(
    scenario: dict[str, Any], message: str, tmp_path: Path, monkeypatch: pytest.MonkeyPatch
) -> None:
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    with pytest.raises(wattq.Error, match=message):
        wattq.run(scenario)
    assert list(tmp_path.iterdir()) == []


def test_a_fit_is_the_commands(cli: Cli, log: pd.DataFrame) -> None:
    fitted = wattq.fit("log.csv", size="size", servers=2)
    assert fitted.to_json() == cli("fit", "log.csv", "--size=size", "--servers=2", "--format=json").stdout
    assert list(fitted.frame.chosen).count(True) == 1
    for in_memory in (
        wattq.fit(log, servers=2),
        wattq.fit(time=log.time, size=log["size"].values, servers=2),
    ):
        pd.testing.assert_frame_equal(in_memory.frame, fitted.frame)


def test_times_alone_are_fitted_without_sizes(log: pd.DataFrame) -> None:
    fields = wattq.fit(log.time[:200]).to_dict()
    assert fields["sizes"] is None
    assert fields["rate"] == pytest.approx(199 / (log.time[199] - log.time[0]))


@pytest.mark.parametrize("is_in_memory", [False, True])
def test_a_fit_runs_and_saves_with_its_data(log: pd.DataFrame, is_in_memory: bool) -> None:
    fitted = wattq.fit(log if is_in_memory else "log.csv")
    assert fitted.to_dict()["size"]["dist"] == "empirical"
    expected = wattq.predict(fitted).frame.predicted
    Path("models").mkdir()
    fitted.save("models/mine.toml")
    del fitted
    pd.testing.assert_series_equal(wattq.predict("models/mine.toml").frame.predicted, expected)
    assert expected.notna().any()
