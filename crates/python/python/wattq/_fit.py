"""A model that was fitted to a log."""

from __future__ import annotations

import hashlib
import json
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from . import _native, _toml

if TYPE_CHECKING:
    import pandas as pd

    from ._result import AnyPath
    from ._tables import Tables


class Fit:
    """What `fit` found. It prints as its scenario, and `run` and the others take it as one."""

    scenario: str
    """The model as TOML, with the log's description in its comments."""
    findings: list[str]
    """How far to trust the model."""
    warnings: list[str]
    """What the reader of the log assumed, or found odd."""

    def __init__(self, text: str, log: Path, tables: Tables | None) -> None:
        """Takes a fit's JSON. `tables` holds the `log` of data in memory, which the model may draw on."""
        self._json, self._log, self._tables = text, log.absolute(), tables
        fields = self.to_dict()
        self.scenario, self.findings = fields["scenario"], fields["findings"]
        self.warnings = fields["warnings"]
        self._file_entry = f"file = {_toml.value(fields['file'])}"

    @cached_property
    def frame(self) -> pd.DataFrame:
        """The response times of the replay and of each model, and which model was `chosen`."""
        import pandas as pd

        fields = self.to_dict()
        models = [it | {"chosen": place == fields["choice"]} for place, it in enumerate(fields["trials"])]
        replay = [fields["replay"] | {"chosen": False}] if fields["replay"] else []
        frame = pd.DataFrame(replay + models)
        return frame.astype({name: float for name in frame.columns if name not in ("name", "chosen")})

    def to_json(self) -> str:
        """The whole fit, as `wattq fit --format json` prints it."""
        return self._json

    def to_dict(self) -> dict[str, Any]:
        """The JSON, parsed."""
        return dict(json.loads(self._json))

    def save(self, path: AnyPath) -> None:
        """Writes a .toml or .json file. Data in memory that the scenario needs goes into a CSV beside it."""
        path = Path(path).expanduser()
        if path.suffix.lower() not in (".toml", ".json"):
            raise _native.Error(f"{path}: the ending names no format; use .toml or .json")
        text = self._json if path.suffix.lower() == ".json" else self._portable(path)
        _native.save_text(text, path, [self._log])

    def _portable(self, path: Path) -> str:
        """The scenario as it must read at `path`, since it finds its files from its own folder."""
        if self._tables is None:
            is_found = (path.parent / self.to_dict()["file"]).absolute() == self._log
            return self.scenario if is_found else self._runnable()
        if not any(self._file_entry in line for line in self.scenario.splitlines() if line[:1] != "#"):
            return self.scenario
        rows = self._log.read_bytes()
        # Named by its content, it cannot replace a file that holds anything else.
        name = f"{path.stem}.{hashlib.sha256(rows).hexdigest()[:8]}.csv"
        _native.save_text(rows.decode(), path.with_name(name), [])
        return self._naming(name)

    def _runnable(self) -> str:
        """The scenario as it runs in any folder."""
        return self._naming(self._log.as_posix())

    def _naming(self, file: str) -> str:
        return self.scenario.replace(self._file_entry, f"file = {_toml.value(file)}")

    def __repr__(self) -> str:
        return self.scenario.rstrip("\n")
