"""Checks of numeric arguments."""

from numbers import Integral

import numpy as np
from numpy.typing import ArrayLike

from capacitylab.errors import InputError


def numbers(
    name: str, value: ArrayLike, *, above: float | None = None, at_least: float | None = None
) -> np.ndarray:
    """`value` as finite floats within the given bound."""
    try:
        array = np.asarray(value, dtype=float)
    except (TypeError, ValueError):
        raise InputError(
            f"{name} must be a number or an array of numbers; got {value!r}."
        ) from None
    valid, allowed = np.isfinite(array), "a finite number"
    if above is not None:
        valid, allowed = valid & (array > above), f"{allowed} above {above:g}"
    if at_least is not None:
        valid, allowed = valid & (array >= at_least), f"{allowed} of at least {at_least:g}"
    if not valid.all():
        raise InputError(f"{name} must be {allowed}; got {array[~valid].flat[0]:g}.")
    return array


def count(name: str, value: int) -> int:
    if not isinstance(value, Integral) or value < 1:
        raise InputError(f"{name} must be a whole number of at least 1; got {value!r}.")
    return int(value)


def common_shape(shapes: dict[str, tuple[int, ...]]) -> tuple[int, ...]:
    try:
        return np.broadcast_shapes(*shapes.values())
    except ValueError:
        found = ", ".join(f"{name} {shape}" for name, shape in shapes.items())
        raise InputError(f"These shapes do not broadcast together: {found}.") from None
