"""Finding a registered model, by the quickest route that the store allows."""

import sqlite3
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from capacitylab.errors import InputError
from capacitylab.files import read_json
from capacitylab.tracking import local
from capacitylab.workspace import Workspace

if TYPE_CHECKING:
    from capacitylab.model import CapacityModel

PAYLOAD = Path("data") / "capacitylab"
"""Where the CapacityModel lies inside an MLflow model."""


@dataclass(frozen=True)
class Registered:
    version: int
    folder: Path

    def load(self) -> "CapacityModel":
        from capacitylab.model import CapacityModel

        return CapacityModel.load(self.folder / PAYLOAD)

    @property
    def summary(self) -> dict[str, Any]:
        return read_json(self.folder / PAYLOAD / "model.json")["summary"]


def find_model(workspace: Workspace, name: str, alias: str = "champion") -> Registered | None:
    if local.is_local(workspace):
        # A read-only copy cannot be mended, and can still be read.
        with suppress(sqlite3.Error):
            local.relocate(workspace)
        with suppress(sqlite3.Error):
            found = local.find_alias(workspace, name, alias)
            if found is None or found[1].is_dir():
                return found and Registered(*found)
    from capacitylab.tracking.registry import Registry
    from capacitylab.tracking.store import Store

    return Registry(Store(workspace), name).find(alias)


def require_champion(workspace: Workspace, name: str) -> Registered:
    if (found := find_model(workspace, name)) is None:
        workspace.require_problem(name)
        raise InputError(f"'{name}' has no champion yet. Train one with 'capacitylab run {name}'.")
    return found
