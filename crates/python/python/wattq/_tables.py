"""Data in memory, handed over as temporary CSV files so that it is read exactly as a log is."""

from __future__ import annotations

import json
import shutil
import tempfile
import weakref
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from ._native import Error

#: Spares the reader its guesses about the files written here.
DIALECT = {"format": "csv", "delimiter": ",", "decimal": ".", "header_row": 1}
_SHORTEST_CUT = 30


def is_array(item: Any) -> bool:
    """Whether it is a NumPy array, a column, or the like. A NumPy scalar is none."""
    return hasattr(item, "__array__") and hasattr(item, "__len__") and getattr(item, "ndim", 1) > 0


def is_frame(item: Any) -> bool:
    """Whether it is a DataFrame."""
    return hasattr(item, "columns") and hasattr(item, "__array__")


def columns_of(frame: Any) -> dict[str, Any]:
    """A DataFrame's columns, and the levels of its index that have a name."""
    columns = {str(name): frame[name] for name in frame.columns}
    for name in getattr(getattr(frame, "index", None), "names", []):
        if name is not None:
            columns.setdefault(str(name), frame.index.get_level_values(name))
    return columns


class Tables:
    """The files of one call, which last as long as this object."""

    def __init__(self) -> None:
        self._folder: Path | None = None
        self._labels: dict[str, str] = {}

    def write(self, place: str, columns: Mapping[str, Any], *, skips_missing: bool) -> str:
        """Writes columns side by side, and gives the file's path. `place` names them in messages."""
        import pandas as pd

        series = {name: _series(f"`{place}`: `{name}`", column) for name, column in columns.items()}
        if len({len(column) for column in series.values()}) > 1:
            lengths = ", ".join(f"`{name}` has {len(column)}" for name, column in series.items())
            raise Error(f"`{place}`: the columns differ in length: {lengths}; give one value for each row")
        frame = pd.DataFrame(series)
        # The reader would take such a row for a blank line, and pass over it without a word.
        blank = frame.index[frame.isna().all(axis="columns")]
        if len(blank) and not skips_missing:
            raise Error(
                f"`{place}`: values are missing ({len(blank)} in all, the first at position {blank[0]}); "
                'drop them with dropna(), or set `missing` to "skip"'
            )
        if self._folder is None:
            self._folder = Path(tempfile.mkdtemp(prefix="wattq-"))
            self._remove = weakref.finalize(self, shutil.rmtree, self._folder, ignore_errors=True)
        path = (self._folder / f"{len(self._labels)}.csv").as_posix()
        frame.to_csv(path, index=False, lineterminator="\n")
        self._labels[path] = f"<{place}>"
        return path

    def labelled(self, text: str, *, is_json: bool = False) -> str:
        """The text with labels for the paths, which differ from call to call."""
        for pair in self._labels.items():
            path, label = (json.dumps(it, ensure_ascii=False)[1:-1] for it in pair) if is_json else pair
            text = text.replace(path, label)
            # Messages cut a long path short.
            for length in range(len(path), _SHORTEST_CUT, -1) if "…" in text else ():
                text = text.replace(f"{path[:length]}…", label if len(self._labels) == 1 else "<data>")
        return text

    @contextmanager
    def in_errors(self) -> Iterator[None]:
        """Puts the labels into the message of any `Error`."""
        try:
            yield
        except Error as error:
            error.args = (self.labelled(str(error)),)
            raise

    def close(self) -> None:
        """Removes the files now."""
        if self._folder is not None:
            self._remove()


def _series(name: str, column: Any) -> Any:
    import numpy as np
    import pandas as pd

    if np.ndim(column) != 1:
        raise Error(f"{name} has {np.ndim(column)} dimensions; give one column")
    # Rows pair by position. An index would pair them by label.
    series: Any = pd.Series(column).reset_index(drop=True).infer_objects()
    if series.dtype.kind == "m":
        return series / pd.Timedelta(seconds=1)
    if series.dtype.kind == "M" and series.dt.tz is not None:
        return series.dt.tz_convert("UTC")
    return series.astype("Int8") if series.dtype.kind == "b" else series
