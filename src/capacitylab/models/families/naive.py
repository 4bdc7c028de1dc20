"""The mean of the tests, whatever the specimen: the score of a model with no skill."""

import numpy as np

from capacitylab.models.family import Family, Fitted, Parameters, Training
from capacitylab.models.predictors import Linear


def fit(training: Training, parameters: Parameters) -> Fitted:
    return Fitted.of(Linear(np.zeros(training.X.shape[1]), float(training.y.mean())))


FAMILY = Family("naive", "Naive mean", fit, {"prior": False, "trend": False}, space={}, grid={})
