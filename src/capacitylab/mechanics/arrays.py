"""The array types of this package, and a root finder that works on many rows at once."""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[np.float64]
Values: TypeAlias = Array | float


def bisect(excess: Callable[[Array], Array], low: Values, high: Values, steps: int = 48) -> Array:
    """For each row, where `excess` turns from positive (at `low`) to negative (at `high`)."""
    below, above = np.asarray(low, dtype=float), np.asarray(high, dtype=float)
    for _ in range(steps):
        middle = (below + above) / 2
        positive = excess(middle) > 0
        below, above = np.where(positive, middle, below), np.where(positive, above, middle)
    return (below + above) / 2


def given_or(value: Values, default: Values) -> Array:
    """`value`, with `default` in place of NaN."""
    return np.where(np.isnan(value), default, value)
