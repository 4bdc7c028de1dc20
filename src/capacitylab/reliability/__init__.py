"""Structural reliability: random variables, FORM, simulation and resistance factors."""

from capacitylab.reliability.calibration import (
    LoadModel,
    reliability_index,
    resistance_factor,
    with_scatter,
)
from capacitylab.reliability.first_order import FormResult, form
from capacitylab.reliability.simulation import SimulationResult, importance_sampling, monte_carlo
from capacitylab.reliability.variables import Gumbel, Lognormal, Normal, Variable, variable

__all__ = [
    "FormResult",
    "Gumbel",
    "LoadModel",
    "Lognormal",
    "Normal",
    "SimulationResult",
    "Variable",
    "form",
    "importance_sampling",
    "monte_carlo",
    "reliability_index",
    "resistance_factor",
    "variable",
    "with_scatter",
]
