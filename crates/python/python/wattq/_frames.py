"""A result's JSON as tidy DataFrames: one row for each metric at each point."""

from __future__ import annotations

import json
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Any, TypeAlias

if TYPE_CHECKING:
    import pandas as pd

Json: TypeAlias = dict[str, Any]
#: The rows of one point.
Rows: TypeAlias = Callable[[Json], Iterator[Json]]

_METRIC = [
    *("metric", "estimate", "low", "high", "standard_error", "unreliable"),
    *("predicted", "verdict", "source"),
]
_CLAIM = ["claim", "metric", "estimate", "low", "high", "predicted", "verdict", "expect", "error_percent"]
_DIFFERENCE = {"difference": "estimate", "difference_low": "low", "difference_high": "high"}
_NUMBERS = {
    *("estimate", "low", "high", "standard_error", "predicted", "error_percent", "objective"),
    *("start", "end", *_DIFFERENCE),
}


def system(results: Json) -> pd.DataFrame:
    """The metrics of the whole system. A point that has none keeps one row."""

    def rows(point: Json) -> Iterator[Json]:
        yield from _metrics(point) if point["metrics"] else [{"unreliable": False}]

    return _frame(results, rows, _METRIC)


def stations(results: Json) -> pd.DataFrame:
    """The metrics of each station."""

    def rows(point: Json) -> Iterator[Json]:
        for place, station in enumerate(point.get("stations", [])):
            yield from _metrics(station, station=place, station_name=station.get("name"))

    return _frame(results, rows, ["station", "station_name", *_METRIC])


def classes(results: Json) -> pd.DataFrame:
    """The metrics of each class."""

    def rows(point: Json) -> Iterator[Json]:
        for jobs in point.get("classes", []):
            yield from _metrics(jobs, class_name=jobs["name"])

    return _frame(results, rows, ["class_name", *_METRIC])


def windows(results: Json) -> pd.DataFrame:
    """The metrics of each window."""

    def rows(point: Json) -> Iterator[Json]:
        for place, window in enumerate(point.get("windows", [])):
            yield from _metrics(window, window=place, start=window["from"], end=window["to"])

    return _frame(results, rows, ["window", "start", "end", *_METRIC])


def claims(results: Json) -> pd.DataFrame:
    """Each claim, beside the estimate of its metric."""

    def rows(point: Json) -> Iterator[Json]:
        for claim in point["claims"]:
            metric = point["metrics"].get(claim["metric"], {})
            row = {key: metric.get(key) for key in ("estimate", "low", "high")}
            yield row | {key: claim[key] for key in _CLAIM if key in claim} | {"claim": claim["name"]}

    return _frame(results, rows, _CLAIM)


def _metrics(holder: Json, **place: Any) -> Iterator[Json]:
    for name, metric in holder["metrics"].items():
        row = {key: metric.get(key) for key in _METRIC}
        row |= {"metric": name, "unreliable": metric.get("unreliable", False)}
        if "difference" in metric:
            row |= {column: metric["difference"][key] for column, key in _DIFFERENCE.items()}
        yield place | row


def _findings(point: Json) -> Json:
    """What a search found at a point."""
    found = {
        f"{kind}_{key}": _cell(value)
        for kind in ("optimum", "counterexample")
        for key, value in point.get(kind, {}).items()
    }
    found |= {key: point[key] for key in ("objective", "method", "best") if key in point}
    return found | ({"feasible": point["search"]["feasible"]} if "search" in point else {})


def _cell(value: Any) -> Any:
    if isinstance(value, dict | list):
        return json.dumps(value, ensure_ascii=False)
    return float(value) if value in ("inf", "-inf") else value


def _frame(results: Json, rows: Rows, own: list[str]) -> pd.DataFrame:
    import pandas as pd

    points = [(it["name"], *entry) for it in results["scenarios"] for entry in enumerate(it["points"])]
    leading = ["scenario", "point", "variant"]
    found = list({key: None for *_, point in points for key in _findings(point)})
    trailing = [*found, "stable", *own]
    swept: dict[str, str] = {}
    for key in {key: None for *_, point in points for key in point["values"]}:
        # A param may well be called `low` or `point`.
        name = key
        while name in (*leading, *trailing, *_DIFFERENCE, *swept.values()):
            name = f"swept_{name}"
        swept[key] = name

    records: list[Json] = []
    for scenario, index, point in points:
        place = {"scenario": scenario, "point": index, "variant": point["variant"], "stable": point["stable"]}
        place |= {swept[key]: _cell(value) for key, value in point["values"].items()} | _findings(point)
        records += (place | row for row in rows(point))
    if any("difference" in record for record in records):
        trailing += _DIFFERENCE
    frame = pd.DataFrame(records, columns=[*leading, *swept.values(), *trailing])
    # This also reads the "inf" that stands for infinity in JSON.
    return frame.astype({name: float for name in trailing if name in _NUMBERS})
