"""Capacity models for structural members, judged on studies they have not seen."""

import os
from typing import Any

__version__ = "0.1.0"
__all__ = ["CapacityRegressor", "__version__"]

# Set on import so that child processes inherit them.
os.environ.setdefault("MLFLOW_DISABLE_TELEMETRY", "true")
os.environ.setdefault("DVC_NO_ANALYTICS", "1")


def __getattr__(name: str) -> Any:
    # Lazy, so that the command line starts without scikit-learn.
    if name == "CapacityRegressor":
        from capacitylab.regressor import CapacityRegressor

        return CapacityRegressor
    raise AttributeError(f"module 'capacitylab' has no attribute {name!r}")
