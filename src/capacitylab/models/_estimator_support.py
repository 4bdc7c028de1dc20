"""What MARS, GMDH, GEP and the network share: checks, scaling and inner validation folds."""

from collections.abc import Collection, Sequence
from numbers import Integral, Real
from typing import Any

import numpy as np
from sklearn.base import BaseEstimator
from sklearn.utils.validation import check_is_fitted, validate_data

from capacitylab.equations.expression import Expression, variable
from capacitylab.errors import InputError


def check_number(
    name: str, value: Any, low: float, high: float = np.inf, *, whole: bool = False
) -> None:
    """Refuse a setting outside [low, high]."""
    if isinstance(value, Integral if whole else Real):
        number = float(value)
        if np.isfinite(number) and low <= number <= high:
            return
    allowed = f"of at least {low}" if high == np.inf else f"from {low} to {high}"
    raise InputError(f"{name} must be a {'whole ' * whole}number {allowed}, got {value!r}.")


def check_counts(estimator: BaseEstimator, **least: int) -> None:
    """Refuse whole-number settings below their least values."""
    for name, low in least.items():
        check_number(name, getattr(estimator, name), low, whole=True)


def check_choice(name: str, value: Any, choices: Collection[str]) -> None:
    """Refuse a setting that is not one of the choices."""
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"{name} must be one of {', '.join(choices)}, got {value!r}.")


def training_data(
    estimator: BaseEstimator, X: Any, y: Any, reset: bool = True
) -> tuple[np.ndarray, np.ndarray]:
    """Finite float64 inputs and target, with at least two rows."""
    X, y = validate_data(
        estimator, X, y, reset=reset, dtype=np.float64, y_numeric=True, ensure_min_samples=2
    )
    return X, np.asarray(y, dtype=np.float64)


def prediction_data(estimator: BaseEstimator, X: Any) -> np.ndarray:
    """Finite float64 inputs with the columns that the estimator was fitted on."""
    check_is_fitted(estimator)
    return validate_data(estimator, X, reset=False, dtype=np.float64)


def input_expressions(
    estimator: BaseEstimator, inputs: Sequence[Expression] | None
) -> Sequence[Expression]:
    """One expression for each column; x0, x1, ... by default."""
    check_is_fitted(estimator)
    count = estimator.n_features_in_
    if inputs is None:
        return [variable(f"x{column}") for column in range(count)]
    if len(inputs) != count:
        raise InputError(f"The model has {count} inputs, got {len(inputs)} expressions.")
    return inputs


def varies(values: np.ndarray) -> np.ndarray:
    """Whether each column changes by more than rounding error."""
    return np.ptp(values, axis=0) > 1e-12 * np.abs(values).max(axis=0)


def centre_and_scale(values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Mean and standard deviation of each column; the scale of a constant column is 1."""
    return values.mean(axis=0), np.where(varies(values), values.std(axis=0), 1.0)


def validation_folds(
    n_rows: int, n_folds: int, groups: Any, random: np.random.RandomState
) -> np.ndarray:
    """A fold number for each row. Groups stay whole, unless there is only one."""
    if groups is not None:
        groups = np.asarray(groups)
        if groups.shape != (n_rows,):
            raise InputError(
                f"groups needs one label for each of the {n_rows} rows, got shape {groups.shape}."
            )
        _, group_of_row, sizes = np.unique(
            groups.astype(str), return_inverse=True, return_counts=True
        )
        if len(sizes) > 1:
            filled = np.zeros(min(n_folds, len(sizes)), dtype=int)
            fold_of_group = np.empty(len(sizes), dtype=int)
            for group in random.permutation(len(sizes)):
                fold_of_group[group] = filled.argmin()
                filled[fold_of_group[group]] += sizes[group]
            return fold_of_group[group_of_row]
    return random.permutation(n_rows) % n_folds
