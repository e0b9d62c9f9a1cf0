"""Progress, threads, Ctrl-C, and the installed command."""

import shlex
import signal
import subprocess
import sys
import sysconfig
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from conftest import ENDLESS, Cli

import wattq
from wattq import _progress

COMMAND = str(Path(sysconfig.get_path("scripts"), "wattq"))


class EnoughError(Exception):
    pass


def test_progress_rises_to_the_end() -> None:
    seen: list[tuple[float, int]] = []
    wattq.run(ENDLESS, run={"jobs": 10_000, "replications": 8}, progress=lambda *now: seen.append(now))
    assert seen == sorted(seen)
    assert seen[-1][0] == 1
    assert seen[-1][1] >= 80_000


def test_the_bar_is_drawn_and_wiped(
    capsys: pytest.CaptureFixture[str], monkeypatch: pytest.MonkeyPatch
) -> None:
    monkeypatch.setattr(_progress, "_PATIENCE", -1)
    wattq.run(ENDLESS, run={"jobs": 1000})
    assert capsys.readouterr().err == ""
    wattq.run(ENDLESS, run={"jobs": 1000}, progress=True)
    *_, bar, wiped, rest = capsys.readouterr().err.split("\r")
    assert "100%" in bar
    assert (wiped, rest) == (" " * len(bar), "")


def test_python_goes_on_during_a_run_and_an_exception_stops_it() -> None:
    has_started, is_enough = threading.Event(), threading.Event()

    def progress(done: float, jobs: int) -> None:
        has_started.set()
        if is_enough.is_set():
            raise EnoughError

    with ThreadPoolExecutor() as pool:
        running = pool.submit(wattq.run, ENDLESS, threads=1, progress=progress)
        assert has_started.wait(60)
        try:
            assert wattq.predict("M/M/1", load=0.5).passes()
            assert running.running()
        finally:
            is_enough.set()
        assert isinstance(running.exception(), EnoughError)


def test_ctrl_c_raises_and_leaves_python_usable() -> None:
    script = f"""
import signal, wattq
signal.signal(signal.SIGINT, signal.default_int_handler)
try:
    wattq.run({ENDLESS!r}, threads=1, progress=lambda done, jobs: print("running", flush=True))
except KeyboardInterrupt:
    print("stopped", wattq.predict("M/M/1", load=0.5).passes())
"""
    with subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE, text=True) as python:
        try:
            assert python.stdout is not None
            assert python.stdout.readline() == "running\n"
            python.send_signal(signal.SIGINT)
            assert python.communicate(timeout=60)[0].endswith("stopped True\n")
        finally:
            python.kill()


@pytest.mark.parametrize("launcher", [[COMMAND], [sys.executable, "-m", "wattq"]])
@pytest.mark.parametrize(
    "line", ["--version", "rnu", "run missing.toml", "run M/M/2 --set load=0.5 --set run.jobs=500 --quiet"]
)
def test_the_installed_command_is_the_binary(cli: Cli, launcher: list[str], line: str) -> None:
    ours = subprocess.run([*launcher, *line.split()], capture_output=True, encoding="utf-8", check=False)
    theirs = cli(*line.split())
    assert (ours.returncode, ours.stdout, ours.stderr) == (theirs.returncode, theirs.stdout, theirs.stderr)


@pytest.mark.parametrize("launcher", [[COMMAND], [sys.executable, "-m", "wattq"]])
def test_a_clusters_jobs_start_the_installed_command(launcher: list[str]) -> None:
    Path("mine.toml").write_text(ENDLESS)
    line = [*launcher, "submit", "mine.toml", "--tasks=2", "--store=work", "--dry-run"]
    scripts = subprocess.check_output(line, text=True).splitlines()
    started = [shlex.split(it)[1 : len(launcher) + 2] for it in scripts if it.startswith("exec ")]
    assert started == [[*launcher, "run"]] * 2


def test_the_installed_command_dies_of_ctrl_c_without_a_traceback() -> None:
    with subprocess.Popen([COMMAND, "run", "-"], stdin=subprocess.PIPE, stderr=subprocess.PIPE) as command:
        assert command.stdin is not None
        assert command.stderr is not None
        # More than a pipe holds, so the command is reading by the time that this returns.
        command.stdin.write(b"#" * (2 << 20))
        command.send_signal(signal.SIGINT)
        assert (command.stderr.read(), command.wait()) == (b"Interrupted.\n", -signal.SIGINT)
