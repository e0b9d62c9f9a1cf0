"""Each test runs in an empty folder, against the installed package and the binary in WATTQ_BINARY."""

import os
import subprocess
from collections.abc import Callable
from pathlib import Path
from typing import TypeAlias

import pytest

Cli: TypeAlias = Callable[..., "subprocess.CompletedProcess[str]"]

REPOSITORY = Path(__file__).resolve().parents[3]
#: It would take days.
ENDLESS = "arrivals.rate = 0.5\njobs.size = 1\nrun.jobs = 1e13\n"


@pytest.fixture(autouse=True)
def empty_folder(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def cli() -> Cli:
    """Runs the binary that Cargo built."""

    def call(*arguments: str) -> subprocess.CompletedProcess[str]:
        command = [os.environ["WATTQ_BINARY"], *arguments]
        return subprocess.run(command, capture_output=True, encoding="utf-8", check=False)

    return call
