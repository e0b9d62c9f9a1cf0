"""Turns what a user passes into values that TOML can hold, with data moved to files."""

from __future__ import annotations

import numbers
import os
from collections.abc import Iterable, Mapping
from datetime import timedelta
from typing import Any

from . import _toml
from ._native import Error
from ._tables import DIALECT, Tables, columns_of, is_array, is_frame

#: For each kind of table that reads a file, the keys that name a column.
_COLUMN_KEYS = {
    "trace": ("time", "size", "class", "servers"),
    "profile": ("time", "count"),
    "empirical": ("column", "weight", "cumulative"),
}


def flags(sets: Mapping[str, Any], tables: Tables) -> list[str]:
    """Overrides as `--set` takes them."""
    return [flag for key, item in sets.items() for flag in _toml.flags(key, plain(item, key, tables))]


def plain(item: Any, place: str, tables: Tables, *, is_choice: bool = False) -> Any:
    """The value at the dotted path `place`. With `is_choice` it is one of a swept or searched key's."""
    steps = [step for step in place.split(".") if not step.isdigit()] or [""]
    lists_choices = not is_choice and (steps[0] == "sweep" or steps[1:2] == ["over"])
    if not lists_choices:
        item = _as_table(item, steps)
    if is_frame(item):
        raise Error(f"`{place}` takes no DataFrame; give one of its columns, or put it under a key `file`")
    if isinstance(item, Mapping):
        kind = "empirical" if item.get("dist") == "empirical" else steps[-1]
        table = with_file(item, kind, place, tables) if kind in _COLUMN_KEYS else item
        prefix = f"{place}." if place else ""
        return {
            str(key): plain(inner, f"{prefix}{key}", tables, is_choice=is_choice)
            for key, inner in table.items()
            if inner is not None
        }
    if is_array(item) or isinstance(item, list | tuple | range):
        entries: Iterable[tuple[int, Any]] = enumerate(item)
        is_choice = is_choice or lists_choices
        return [plain(inner, f"{place}.{index}", tables, is_choice=is_choice) for index, inner in entries]
    return _scalar(item, place)


def with_file(
    table: Mapping[str, Any], kind: str, place: str, tables: Tables, *, has_params: bool = True
) -> dict[str, Any]:
    """A trace, profile or empirical distribution, with a file in place of any data in memory."""
    arrays = {key: table[key] for key in _COLUMN_KEYS[kind] if _is_column(table.get(key))}
    file = table.get("file")
    if not arrays and not is_frame(file):
        return dict(table)
    if file is not None and not is_frame(file):
        raise Error(f"`{place}` has both a file and arrays; name the file's columns, or leave `file` out")
    columns = {} if file is None else columns_of(file)
    names = {}
    for key, array in arrays.items():
        name = key
        while name.lower() in map(str.lower, columns):
            name += "_"
        columns[name] = array
        names[key] = _naming(key, name) if has_params else name
    given = {key: item for key, item in table.items() if item is not None}
    path = tables.write(place, columns, skips_missing=table.get("missing") == "skip")
    return {**DIALECT, **given, **names, "file": path}


def _naming(key: str, column: str) -> str:
    """In an expression, backticks tell a column from a param, such as the `size` of M/M/1."""
    return column if key == "class" else f"`{column}`"


def _is_column(item: Any) -> bool:
    # A list of texts names the columns that hold the parts of a time.
    is_list = isinstance(item, list | tuple | range) and not all(isinstance(it, str) for it in item)
    return is_list or is_array(item)


def _as_table(item: Any, steps: list[str]) -> Any:
    """Spells out the short forms. Under other keys an array is more likely a sweep in the wrong place."""
    if steps[-1] == "trace" and is_frame(item):
        columns = columns_of(item)
        return {"file": item, **{key: _naming(key, key) for key in _COLUMN_KEYS["trace"] if key in columns}}
    if steps[-1] == "trace" and is_array(item):
        return {"time": item}
    if (
        steps[-2:] in (["jobs", "size"], ["arrivals", "interarrival"])
        and is_array(item)
        and not is_frame(item)
    ):
        return {"dist": "empirical", "column": item}
    return item


def _scalar(item: Any, place: str) -> str | bool | int | float:
    kind = getattr(getattr(item, "dtype", None), "kind", None)
    if kind == "m":
        item = item.astype("timedelta64[us]").item()
    elif kind in ("b", "i", "u", "f"):
        item = item.item()
    if isinstance(item, str | bool):
        return item
    if isinstance(item, numbers.Integral):
        return int(item)
    if isinstance(item, numbers.Real):
        return float(item)
    if isinstance(item, timedelta):
        return f"{item.total_seconds():f}".rstrip("0").rstrip(".") + "s"
    if isinstance(item, os.PathLike):
        return os.fsdecode(item)
    raise Error(
        f"`{place}`: a scenario cannot hold a `{type(item).__name__}`; "
        "give a number, a text, a list, a dict or an array"
    )
