"""Breiman's random forest."""

from capacitylab.models.families._sklearn_trees import fit_forest
from capacitylab.models.family import Family, Fitted, Parameters, Training
from capacitylab.models.space import Range


def fit(training: Training, parameters: Parameters) -> Fitted:
    from sklearn.tree import DecisionTreeRegressor

    count = parameters.pop("n_estimators")
    return fit_forest(DecisionTreeRegressor(**parameters), count, True, training)


FAMILY = Family(
    "random_forest",
    "Random forest",
    fit,
    defaults={"n_estimators": 120, "max_features": 0.5, "min_samples_leaf": 2, "max_depth": 20},
    space={"max_features": Range(0.2, 1.0), "min_samples_leaf": Range(1, 12, log=True)},
    grid={"max_features": [0.3, 0.6, 1.0], "min_samples_leaf": [1, 3, 8]},
    effort=0.5,
    max_rows=10_000,
    monotone=True,
)
