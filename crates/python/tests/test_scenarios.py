"""Every way to give a scenario leads to the command's own result, or to its own error."""

import math
from datetime import timedelta
from pathlib import Path
from typing import Any

import numpy as np
import pytest
from conftest import Cli

import wattq

SLEEPER = """
name = "sleeper"
params.timer = 1
arrivals.rate = 0.25
jobs.size = { dist = "exponential", mean = 1 }
station = { setup = 2, idle_timer = "timer", power = { busy = 200, idle = 120, off = 10 } }
run.jobs = 2000

[optimize]
minimize = "response_time + 0.05 * power"
over.timer = [0, 5, inf]

[refute.over]
timer = [0, 5]

[[claim]]
metric = "fraction_busy"
equals = 0.3
"""
QUEUE = {"arrivals": {"rate": 0.5}, "jobs": {"size": {"dist": "exponential", "mean": 1}}}


def predicted(result: wattq.Result, metric: str = "response_time") -> list[float]:
    return list(result.frame.predicted[result.frame.metric == metric])


@pytest.mark.parametrize("task", ["run", "predict", "optimize", "refute"])
def test_a_file_and_its_text_give_the_commands_result(cli: Cli, task: str) -> None:
    Path("mine.toml").write_text(SLEEPER)
    command = cli(task, "mine.toml", "--set", "run.seed=7", "--format", "json")
    for scenario in ("mine.toml", Path("mine.toml"), ["mine.toml"], ".", SLEEPER):
        result = getattr(wattq, task)(scenario, set={"run.seed": 7}, threads=1)
        assert result.to_json() == command.stdout
        assert result.passes() == (command.returncode == 0)


def test_kendalls_notation_takes_params_and_sweeps(cli: Cli) -> None:
    result = wattq.run("M/D/1", load=0.8, set={"run.jobs": 500}, sweep={"station.setup": np.arange(3)})
    sets = ["--set=run.jobs=500", "--set=load=0.8", "--set=sweep.station.setup=[0, 1, 2]"]
    assert result.to_json() == cli("run", "M/D/1", *sets, "--format=json").stdout
    assert repr(result) + "\n" == cli("run", "M/D/1", *sets).stdout
    # Pollaczek and Khinchine: 1 + 0.8 / (2 * 0.2).
    assert predicted(result)[0] == pytest.approx(3)


def test_each_example_as_a_dict_is_the_example() -> None:
    tomllib = pytest.importorskip("tomllib")
    names = [line.split()[0] for line in wattq.example().splitlines()]
    assert len(names) > 10
    for name in names:
        text = wattq.example(name)
        as_text, as_dict = (
            wattq.predict(scenario).to_dict()["scenarios"][0]["points"]
            for scenario in (text, tomllib.loads(text))
        )
        assert as_dict == as_text, name


def test_a_nested_dict_changes_keys_and_a_distribution_or_dotted_key_replaces() -> None:
    station = {"setup": {"dist": "uniform", "min": 0, "max": 2}, "power": {"busy": 200, "idle": 100}}
    base = {**QUEUE, "station": {**station, "idle_timer": math.inf}}
    changes: list[dict[str, Any]] = [
        {"station": {"power": {"busy": 300}}},
        {"station.power": {"busy": 300}},
        {"station": {"setup": {"dist": "exponential", "mean": 3}, "idle_timer": 0}},
    ]
    variants = [{"name": str(place), **change} for place, change in enumerate(changes)]
    result = wattq.predict({**base, "variant": variants})
    assert predicted(result, "power")[:2] == pytest.approx([200, 150])
    assert predicted(result)[2] == pytest.approx(2 + 3)
    assert [predicted(wattq.predict(base, set=it), "power")[0] for it in changes] == predicted(
        result, "power"
    )


def test_numpy_scalars_durations_and_odd_text_arrive_whole() -> None:
    name = 'a "b" \\ \u03bb \U0001f600'
    size = {"dist": "exponential", "mean": timedelta(minutes=1)}
    station = {"servers": np.int64(1), "cancel_setup": np.True_, "setup": None}
    result = wattq.predict(
        {"name": name, "arrivals.load": np.float32(0.5), "jobs.size": size, "station": station}
    )
    assert (result.frame.scenario[0], predicted(result)) == (name, [120])
    assert predicted(wattq.predict("M/M/1", load=0.5, size=np.timedelta64(500, "ms"))) == [1]


@pytest.mark.parametrize("text", ["arrivals.rat = 1\n", "arrivals.rate = 2\njobs.size = 1\n", None])
def test_an_error_has_the_commands_message(cli: Cli, text: str | None) -> None:
    if text is not None:
        Path("bad.toml").write_text(text)
    with pytest.raises(wattq.Error) as caught:
        wattq.run("bad.toml")
    assert f"error: {caught.value}\n" == cli("run", "bad.toml").stderr


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"lod": 0.5}, "load"),
        ({"load": math.nan}, "NaN"),
        ({"load": {0.5}}, "cannot hold a `set`"),
        ({"threads": 0}, "1 to 4096"),
        ({"set": {"station.idle_timer": np.array([0, 5])}}, "idle_timer"),
    ],
)
def test_bad_arguments_are_named(options: dict[str, Any], message: str) -> None:
    with pytest.raises(wattq.Error, match=message):
        wattq.predict("M/M/1", **options)


def test_the_commands_warnings_are_pythons(cli: Cli) -> None:
    with pytest.warns(wattq.ResultWarning) as caught:
        result = wattq.predict("M/M/1")
    assert [str(warning.message) for warning in caught] == result.warnings
    assert caught[0].filename == __file__
    assert "".join(f"warning: {it}\n" for it in result.warnings) == cli("predict", "M/M/1", "-q").stderr
