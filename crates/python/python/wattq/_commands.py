"""The commands, as functions."""

from __future__ import annotations

import operator
import os
import warnings
from collections.abc import Iterable, Mapping, Sequence
from contextlib import closing
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, Protocol, TypeAlias

from . import _native, _toml, _values
from ._fit import Fit
from ._native import Error
from ._progress import Progress, shown
from ._result import Result, ResultWarning
from ._tables import Tables, is_array, is_frame

if TYPE_CHECKING:
    from ._result import AnyPath

    Scenario: TypeAlias = AnyPath | Mapping[str, Any] | Fit | Sequence[AnyPath]

_MOST_THREADS = 4096
_MOST_SERVERS = 1_000_000
_ARGUMENTS = """

    scenario: A file, a folder, a list of them, TOML text, a queue such as "M/M/10", a dict or a `Fit`.
    set: Overrides by param or dotted key, as `--set` gives them: {"station.setup": 2}.
    sweep: Values for each key. Every combination runs: {"load": [0.2, 0.5, 0.8]}.
    threads: By default all cores. It never changes the result.
    store: A folder that keeps finished work, so that only what it lacks is done.
    progress: Whether to draw a bar, as by default in a terminal or notebook, or a function (done, jobs).
    **params: Short for entries of `set`: load=0.8.
    """


class Command(Protocol):
    """The signature of `run`, `predict`, `optimize` and `refute`."""

    def __call__(
        self,
        scenario: Scenario,
        /,
        *,
        set: Mapping[str, Any] | None = None,
        sweep: Mapping[str, Any] | None = None,
        threads: int | None = None,
        store: AnyPath | None = None,
        progress: Progress = None,
        **params: Any,
    ) -> Result: ...


def _command(task: Literal["run", "predict", "optimize", "refute"], summary: str) -> Command:
    def command(
        scenario: Scenario,
        /,
        *,
        set: Mapping[str, Any] | None = None,
        sweep: Mapping[str, Any] | None = None,
        threads: int | None = None,
        store: AnyPath | None = None,
        progress: Progress = None,
        **params: Any,
    ) -> Result:
        threads = _count("threads", threads, _MOST_THREADS) or 0
        folder = None if store is None else Path(store).expanduser()
        with closing(Tables()) as tables, tables.in_errors(), shown(progress) as tick:
            source, sets = _source(scenario, tables), _values.flags(_sets(set, sweep, params), tables)
            (text, inputs), notes = _native.compute(task, source, sets, threads, folder, tick)
        text = tables.labelled(text, is_json=True)
        if isinstance(scenario, Fit) and scenario._tables is not None:
            text = scenario._tables.labelled(text, is_json=True)
        result = Result(text, inputs)
        _warn(notes + result.warnings)
        return result

    command.__name__ = command.__qualname__ = task
    command.__doc__ = summary + _ARGUMENTS
    return command


run = _command("run", "Simulates a scenario, and compares it with the predictions.")
predict = _command("predict", "Gives the predictions alone, or the assumption that rules them out.")
optimize = _command("optimize", "Finds the best policy, and confirms it by simulation.")
refute = _command("refute", "Searches for a system in which a claim fails.")


def fit(
    log: Any = None,
    /,
    *,
    time: Any = None,
    size: Any = None,
    where: str | None = None,
    servers: int | None = None,
    threads: int | None = None,
    progress: Progress = None,
    **keys: str | float,
) -> Fit:
    """Describes a log, fits a model to it, and gives that as a scenario.

    log: A file, a DataFrame, or an array of arrival times. Leave it out if `time` is an array.
    time, size: A column's name, an expression over columns, or an array. By default they are guessed.
    where: Keeps the rows for which it holds.
    servers: Those on which model and replay are compared. By default the fewest for a load of 0.7 or less.
    **keys: Any other key that stands beside `file`: format="swf".
    """
    servers, threads = _count("servers", servers, _MOST_SERVERS), _count("threads", threads, _MOST_THREADS)
    if time is None and is_array(log) and not is_frame(log):
        log, time = None, log
    tables = Tables()
    with tables.in_errors(), shown(progress) as tick:
        given = {"file": log, "time": time, "size": size, "where": where, **keys}
        query = _values.with_file(given, "trace", "log", tables, has_params=False)
        file = query.pop("file")
        if not isinstance(file, str | os.PathLike):
            raise TypeError("fit() takes a file, a DataFrame, or arrays as `time` and `size`")
        path = Path(file).expanduser()
        pairs = [(key, str(part)) for key, item in query.items() for part in _parts(item)]
        text, notes = _native.fit(path, pairs, servers, threads or 0, tick)
    fitted = Fit(tables.labelled(text, is_json=True), path, None if file is log else tables)
    _warn(notes + fitted.warnings)
    return fitted


def load(path: AnyPath) -> Result:
    """Reads a result that `save` or `--out` wrote as JSON."""
    file = Path(path).expanduser()
    try:
        data = file.read_bytes()
        # PowerShell redirects output to UTF-16.
        encoding = "utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"
        return Result(data.decode(encoding, errors="replace"), [file])
    except OSError as error:
        raise Error(f"cannot read {file}: {error.strerror}; check the path") from error
    except Error as error:
        raise Error(f"{file}: {error}") from None


def example(name: str | None = None) -> str:
    """A built-in scenario, or a queue such as "M/M/10", as TOML. Without a name, the list of examples."""
    return _native.example(name, [])


def _source(scenario: Scenario, tables: Tables) -> str | list[Path]:
    """TOML text, or else paths and queues."""
    if isinstance(scenario, Fit):
        return scenario._runnable()
    if isinstance(scenario, Mapping):
        return _toml.document(_values.plain(scenario, "", tables))
    if isinstance(scenario, str) and _is_toml(scenario):
        return scenario
    paths: list[Any] = list(scenario) if isinstance(scenario, list | tuple) else [scenario]
    if not paths or not all(isinstance(path, str | os.PathLike) for path in paths):
        raise TypeError("a scenario is a path, a list of paths, TOML text, a queue such as M/M/10, or a dict")
    return [Path(path).expanduser() for path in paths]


def _is_toml(text: str) -> bool:
    if not text or "\n" in text:
        return True
    # Unlike Path's, this takes a text that is too long to be a name.
    return "=" in text and not text.lower().endswith(".toml") and not os.path.exists(text)  # noqa: PTH110


def _sets(
    given: Mapping[str, Any] | None, sweep: Mapping[str, Any] | None, params: Mapping[str, Any]
) -> dict[str, Any]:
    for name, table in (("set", given), ("sweep", sweep)):
        if not isinstance(table, Mapping | None):
            raise TypeError(f"`{name}` takes a dict whose keys are params or dotted paths")
    sets = {**(given or {}), **params}
    return sets | {f"sweep.{key}": values for key, values in (sweep or {}).items()}


def _parts(item: Any) -> Sequence[Any]:
    return [] if item is None else item if isinstance(item, list | tuple) else [item]


def _count(name: str, count: int | None, most: int) -> int | None:
    if count is not None and not 1 <= operator.index(count) <= most:
        raise Error(f"`{name}` is {count}; give 1 to {most}, or leave it out")
    return count


def _warn(texts: Iterable[str]) -> None:
    for text in texts:
        warnings.warn(text, ResultWarning, stacklevel=3)
