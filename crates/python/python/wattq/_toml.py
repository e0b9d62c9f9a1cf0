"""Writes dicts, lists and plain values as a scenario's TOML."""

import json
import re
from collections.abc import Iterator
from typing import Any

#: In these a table in braces replaces what was there, and one that is written key by key changes it.
_OVERRIDING = ("variant", "sweep", "optimize", "refute")


def document(scenario: dict[str, Any]) -> str:
    """A file with one value on each line, so that an error shows the line that matters."""
    lines: list[str] = []
    tables: list[str] = []
    for key, item in scenario.items():
        # At the top, "station.setup" can only be a path.
        name = ".".join(map(_key, key.split(".")))
        overrides = key.split(".")[0] in _OVERRIDING
        if isinstance(item, list) and item and "." not in key and all(isinstance(it, dict) for it in item):
            tables += [line for table in item for line in (f"[[{name}]]", *_entries("", table, overrides))]
        elif _is_open(key, item, overrides):
            lines += _entries(f"{name}.", item, overrides)
        else:
            lines.append(f"{name} = {value(item)}")
    return "".join(f"{line}\n" for line in lines + tables)


def flags(path: str, item: Any) -> Iterator[str]:
    """One override as `--set` takes it. A table changes its keys or replaces the whole, as in a variant."""

    def parts(path: str, key: str, item: Any) -> Iterator[str]:
        if _is_open(key, item, overrides=True) and not any("." in inner for inner in item):
            for inner, part in item.items():
                yield from parts(f"{path}.{inner}", inner, part)
        else:
            yield f"{path}={value(item)}"

    return parts(path, path, item)


def value(item: Any) -> str:
    """One value, on one line."""
    if isinstance(item, dict):
        return "{ " + ", ".join(f"{_key(key)} = {value(inner)}" for key, inner in item.items()) + " }"
    if isinstance(item, list):
        return "[" + ", ".join(map(value, item)) + "]"
    if isinstance(item, float):
        return repr(item)
    # TOML reads JSON's integers, booleans and strings, but wants DEL escaped too.
    return json.dumps(item, ensure_ascii=False).replace("\x7f", "\\u007f")


def _entries(prefix: str, table: dict[str, Any], overrides: bool) -> Iterator[str]:
    for key, item in table.items():
        if _is_open(key, item, overrides):
            yield from _entries(f"{prefix}{_key(key)}.", item, overrides)
        else:
            yield f"{prefix}{_key(key)} = {value(item)}"


def _is_open(key: str, item: Any, overrides: bool) -> bool:
    """Whether a table is written key by key."""
    if not isinstance(item, dict) or not item:
        return False
    return not (overrides and ("." in key or "dist" in item or "file" in item))


def _key(key: str) -> str:
    return key if re.fullmatch(r"[A-Za-z0-9_-]+", key) else value(key)
