"""The loader that registered models name. Its module path is part of the stored format."""

from typing import Any

import pandas as pd

from capacitylab.model import CapacityModel


class Served:
    def __init__(self, model: CapacityModel) -> None:
        self.model = model

    def predict(self, model_input: Any, params: Any = None) -> pd.DataFrame:
        result = self.model.predict(pd.DataFrame(model_input))
        # MLflow would serve NaN as it stands, which is not JSON; None becomes null.
        for name in result.columns[result.isna().any()]:
            result[name] = result[name].astype(object).where(result[name].notna(), None)
        return result

    def get_raw_model(self) -> CapacityModel:
        return self.model


def _load_pyfunc(data_path: str) -> Served:
    return Served(CapacityModel.load(data_path))
