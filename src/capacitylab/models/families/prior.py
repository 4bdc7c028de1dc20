"""The problem's prior with nothing learnt on top."""

import numpy as np

from capacitylab.models.family import Family, Fitted, Parameters, Training
from capacitylab.models.predictors import Linear


def fit(training: Training, parameters: Parameters) -> Fitted:
    return Fitted.of(Linear(np.zeros(training.X.shape[1]), 0.0))


FAMILY = Family("prior", "Prior alone", fit, {"trend": False}, space={}, grid={})
