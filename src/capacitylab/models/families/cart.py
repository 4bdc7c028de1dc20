"""One regression tree."""

from capacitylab.models.families._sklearn_trees import fit_forest
from capacitylab.models.family import Family, Fitted, Parameters, Training
from capacitylab.models.space import Range


def fit(training: Training, parameters: Parameters) -> Fitted:
    from sklearn.tree import DecisionTreeRegressor

    return fit_forest(DecisionTreeRegressor(**parameters), 1, False, training)


FAMILY = Family(
    "cart",
    "CART",
    fit,
    defaults={"max_depth": 4, "min_samples_leaf": 5, "min_samples_split": 2},
    space={"max_depth": Range(1, 14), "min_samples_leaf": Range(1, 20, log=True)},
    grid={"max_depth": [2, 4, 6, 10], "min_samples_leaf": [1, 3, 8]},
    effort=0.7,
    max_rows=200_000,
    monotone=True,
)
