"""Multiple linear regression; on log inputs and a log target, a power law."""

from capacitylab.models.family import Family, Fitted, Parameters, Training
from capacitylab.models.space import Range
from capacitylab.models.trend import fit_trend


def fit(training: Training, parameters: Parameters) -> Fitted:
    penalty = {"evidence": None, "fixed": parameters["alpha"], "none": 0.0}[parameters["ridge"]]
    trend = fit_trend(training.X, training.y, training.studies, penalty, training.monotone)
    return Fitted.of(trend.line)


FAMILY = Family(
    "linear",
    "Linear regression",
    fit,
    defaults={"trend": False, "ridge": "evidence", "alpha": 1.0},
    alternatives=[{"study_effects": False}, {"ridge": "fixed"}, {"log_inputs": False}],
    space={
        "trend": [False],
        "ridge": ["evidence", "fixed", "none"],
        "alpha": Range(0.01, 30.0, log=True),
    },
    grid={"ridge": ["fixed"], "alpha": [0.0, 0.1, 1.0, 10.0], "log_inputs": [True, False]},
    effort=0.7,
    max_rows=1_000_000,
    gives_equation=True,
    monotone=True,
)
