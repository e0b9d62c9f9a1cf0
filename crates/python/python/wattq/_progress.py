"""The progress bar, on standard error."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeAlias

Callback: TypeAlias = Callable[[float, int], object]
Progress: TypeAlias = bool | Callback | None

_CELLS = 30
#: A run that is over within this many seconds needs no bar.
_PATIENCE = 0.5


@contextmanager
def shown(progress: Progress) -> Iterator[Callback]:
    """The callback that a `progress` argument stands for. A bar is wiped at the end."""
    if callable(progress):
        yield progress
        return
    is_wanted = _is_watched() if progress is None else progress
    start, width = time.monotonic(), 0

    def draw(done: float, jobs: int) -> None:
        nonlocal width
        seconds = time.monotonic() - start
        if is_wanted and seconds > _PATIENCE:
            line = f"[{'#' * int(done * _CELLS):-<{_CELLS}}] {done:4.0%}  {seconds:.0f} s  {jobs:,} jobs"
            width = max(width, len(line))
            print(f"\r{line}", end="", file=sys.stderr, flush=True)

    try:
        yield draw
    finally:
        if width:
            print(f"\r{' ' * width}\r", end="", file=sys.stderr, flush=True)


def _is_watched() -> bool:
    is_notebook = type(sys.stderr).__module__.startswith("ipykernel")
    return is_notebook or (sys.stderr is not None and sys.stderr.isatty())
