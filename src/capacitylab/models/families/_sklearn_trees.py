"""What the families built on scikit-learn's trees share."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from capacitylab.models.family import Fitted, Training
from capacitylab.models.predictors import Trees


def export(estimators: Iterable[Any], scale: float, intercept: float = 0.0) -> Trees:
    trees = [
        (t.feature, t.threshold, t.children_left, t.children_right, t.value.ravel())
        for t in (estimator.tree_ for estimator in estimators)
    ]
    return Trees.join(trees, scale, intercept, single_precision=True)


def fit_forest(tree: Any, n_estimators: int, bootstrap: bool, training: Training) -> Fitted:
    """The mean of `n_estimators` randomised copies of `tree`.

    On a small table scikit-learn's forests spend most of their time cloning and checking each
    tree, so the loop is here and the checks are made once.
    """
    from sklearn import config_context

    rng = np.random.RandomState(training.seed)
    X, y = np.asfortranarray(training.X, dtype=np.float32), training.y
    monotone = training.monotone if training.monotone.any() else None
    settings = {**tree.get_params(), "random_state": rng, "monotonic_cst": monotone}
    tree.fit(X[:2], y[:2])  # Reports a wrong setting, which the loop would not.
    trees = []
    with config_context(assume_finite=True, skip_parameter_validation=True):
        for _ in range(n_estimators):
            draws = (
                np.bincount(rng.randint(len(y), size=len(y)), minlength=len(y))
                if bootstrap
                else None
            )
            trees.append(type(tree)(**settings).fit(X, y, sample_weight=draws, check_input=False))
    return Fitted.of(export(trees, 1 / n_estimators))
