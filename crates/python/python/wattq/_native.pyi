from collections.abc import Callable, Sequence
from os import PathLike
from pathlib import Path
from typing import Final, Literal, TypeAlias

_Path: TypeAlias = str | PathLike[str]
_Progress: TypeAlias = Callable[[float, int], object]

__all__ = ["VERSION", "Error", "assess", "compute", "example", "fit", "main", "render", "save", "save_text"]

VERSION: Final[str]

class Error(Exception):
    """Bad input or a failed write, in the command's words."""

def compute(
    task: Literal["run", "predict", "optimize", "refute"],
    source: str | Sequence[_Path],
    sets: Sequence[str],
    threads: int,
    store: _Path | None,
    progress: _Progress,
) -> tuple[tuple[str, list[Path]], list[str]]: ...
def fit(
    log: _Path, keys: Sequence[tuple[str, str]], servers: int | None, threads: int, progress: _Progress
) -> tuple[str, list[str]]: ...
def assess(json: str) -> tuple[list[str], bool, bool]: ...
def render(json: str, form: Literal["table", "fragment", "svg", "latex"], plot: str) -> str: ...
def save(json: str, path: _Path, plot: str, inputs: Sequence[_Path]) -> None: ...
def save_text(text: str, path: _Path, inputs: Sequence[_Path]) -> None: ...
def example(name: str | None, sets: Sequence[str]) -> str: ...
def main(arguments: Sequence[str], launcher: Sequence[_Path]) -> int: ...
