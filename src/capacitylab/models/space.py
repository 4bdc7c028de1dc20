"""Search spaces: the ranges and choices of a family's settings."""

from dataclasses import dataclass
from typing import Any

import numpy as np


@dataclass(frozen=True)
class Range:
    """Numbers from `low` to `high`; whole numbers when both ends are integers."""

    low: float
    high: float
    log: bool = False

    @property
    def whole(self) -> bool:
        return isinstance(self.low, int) and isinstance(self.high, int)

    def __contains__(self, value: Any) -> bool:
        kinds = (int,) if self.whole else (int, float)
        return isinstance(value, kinds) and self.low <= value <= self.high

    def points(self) -> list[Any]:
        """The ends and the middle, for a grid."""
        values = (np.geomspace if self.log else np.linspace)(self.low, self.high, 3).tolist()
        return sorted({round(value) if self.whole else value for value in values})


Dimension = Range | list[Any]


def parse_dimension(name: str, given: Any) -> Dimension:
    """A setting as params.yaml gives it: one value, a list, or {low, high, log}."""
    if isinstance(given, dict):
        low, high, log = given.get("low"), given.get("high"), given.get("log", False)
        numbers = isinstance(low, int | float) and isinstance(high, int | float)
        if set(given) - {"low", "high", "log"} or not numbers or not given["low"] <= given["high"]:
            raise ValueError(f"write the range of '{name}' as {{low: 1, high: 9}}; got {given}.")
        if log and given["low"] <= 0:
            raise ValueError(f"a log range must start above 0; '{name}' starts at {low}.")
        return Range(_builtin(low), _builtin(high), bool(log))
    values = given if isinstance(given, list) else [given]
    if not values or any(isinstance(value, list | dict) for value in values):
        raise ValueError(f"list one or more plain values for '{name}'; got {given}.")
    return [_builtin(value) for value in values]


def _builtin(value: Any) -> Any:
    """The YAML reader's own number and text types, as Python's."""
    return next((kind(value) for kind in (bool, int, float, str) if isinstance(value, kind)), value)
