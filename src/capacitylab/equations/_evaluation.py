"""Vectorised evaluation of an expression."""

import math
from collections import Counter
from collections.abc import Mapping
from typing import Any

import numpy as np

from capacitylab.equations._nodes import FUNCTIONS, INPUT_OPERATIONS, Expression, walk
from capacitylab.errors import InputError

_OPERATIONS: dict[str, Any] = {
    **FUNCTIONS,
    "multiply": np.multiply,
    "divide": np.divide,
    "power": np.power,
    "maximum": np.maximum,
    "minimum": np.minimum,
    "clip": np.clip,
    "named": np.asarray,
}


def evaluate(expression: Expression, values: Mapping[str, Any]) -> np.ndarray:
    """The expression's value for each row of the named columns.

    Blanks are NaN or None. A blank that no `if_blank` fills gives NaN, and so does a row outside
    a function's domain.
    """
    nodes = list(walk(expression))
    uses = Counter(arg for node in nodes for arg in node.args)
    results: dict[Expression, Any] = {}
    with np.errstate(all="ignore"):
        for node in nodes:
            args = [results[arg] for arg in node.args]
            if node.op in INPUT_OPERATIONS:
                results[node] = _read(node, values)
            elif node.op in ("sum", "constant"):
                terms = (weight * arg for weight, arg in zip(node.weights, args, strict=True))
                results[node] = sum(terms, node.value)
            else:
                results[node] = _OPERATIONS[node.op](*args)
            for arg in node.args:
                uses[arg] -= 1
                if not uses[arg]:
                    del results[arg]
    shape = np.broadcast_shapes(*(np.shape(values[name]) for name in values))
    return np.broadcast_to(results[expression], shape).astype(float)


def spellings(label: str) -> tuple[str | float, ...]:
    """The cell values that count as this category: a spreadsheet turns "2" into a number."""
    try:
        number = float(label)
    except ValueError:
        return (label,)
    return (label, number) if math.isfinite(number) else (label,)


def _is_blank(cell: Any) -> bool:
    try:
        return cell is None or bool(cell != cell) or cell == ""
    except TypeError:  # pandas.NA has no truth value.
        return True


def _read(node: Expression, values: Mapping[str, Any]) -> np.ndarray:
    if node.name not in values:
        raise InputError(f"The equation needs the input '{node.name}'. Add that column.")
    column = np.asarray(values[node.name])
    if column.dtype.kind in "fiub":
        blank = np.isnan(column)
    else:
        column = np.asarray(values[node.name], dtype=object)
        blank = np.vectorize(_is_blank, otypes=[bool])(column)
    if node.op == "is_blank":
        return blank.astype(float)
    column = np.where(blank, np.nan, column)
    if node.op == "is_category":
        cells = column.astype(object)
        return np.any([cells == spelling for spelling in spellings(node.label)], axis=0) * 1.0
    try:
        numbers = column.astype(float)
    except (TypeError, ValueError) as error:
        raise InputError(f"The input '{node.name}' must hold numbers: {error}.") from error
    return np.where(blank, node.value, numbers) if node.op == "if_blank" else numbers
