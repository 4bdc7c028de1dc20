"""The model that is registered and served: prediction, interval, design value and domain."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from capacitylab.errors import InputError
from capacitylab.evaluation.domain import Domain
from capacitylab.evaluation.intervals import half_width
from capacitylab.models.member import Member
from capacitylab.problems.definition import Definition, Values
from capacitylab.problems.estimates import Estimate, Prior
from capacitylab.storage import load_document, save_document

OUTPUTS = ("prediction", "lower", "upper", "design_value", "in_domain")


@dataclass(frozen=True)
class Blend:
    """Fitted members with their weights, and the prior that they may correct."""

    definition: Definition
    members: list[tuple[float, Member]]
    prior: Prior | None = None

    @property
    def uses_prior(self) -> bool:
        return any(member.uses_prior for _, member in self.members)

    @property
    def family(self) -> str:
        return self.members[0][1].recipe.family if len(self.members) == 1 else "ensemble"

    @property
    def recipe(self) -> list[dict[str, Any]]:
        return [
            {"family": m.recipe.family, "parameters": m.recipe.parameters, "weight": weight}
            for weight, m in self.members
        ]

    def predict(self, values: Values) -> np.ndarray:
        """On the modelling scale."""
        prior = None
        if self.prior and self.uses_prior:
            prior = self.definition.to_model_scale(self.prior.predict(values))
        features = self.definition.features(values)
        return np.sum([weight * m.predict(features, prior) for weight, m in self.members], axis=0)


@dataclass(frozen=True)
class CapacityModel:
    blend: Blend
    domain: Domain
    specimens: pd.DataFrame
    """The tested specimens' inputs, indexed by row number in the user's file."""
    evidence: pd.DataFrame
    """For each of them: `test`, `study`, `group`, `training_prediction`, `row_prediction` and,
    where studies are known, `study_prediction`. `held_out` is the one it is calibrated on."""
    level: float
    phi: float | None
    summary: dict[str, Any] = field(default_factory=dict)
    """Scores, resistance factors and provenance."""

    @property
    def definition(self) -> Definition:
        return self.blend.definition

    def estimate(self, frame: pd.DataFrame) -> np.ndarray:
        """The point prediction alone."""
        return self.definition.from_model_scale(self.blend.predict(self.definition.values(frame)))

    def half_width(self, level: float | None = None) -> float:
        level = self.level if level is None else level
        if not 0 < level < 1:
            raise InputError(f"The interval's level must lie between 0 and 1; got {level}.")
        test, held_out = (self.evidence[name].to_numpy() for name in ("test", "held_out"))
        errors = self.definition.to_model_scale(test) - self.definition.to_model_scale(held_out)
        return half_width(errors, self.evidence["group"].to_numpy(), level)

    def predict(
        self, frame: pd.DataFrame, level: float | None = None, explain: bool = False
    ) -> pd.DataFrame:
        """The five OUTPUTS. With `explain`, also `domain_note`, `nearest_tests` and any `prior`."""
        definition = self.definition
        values = definition.values(frame[[name for name in definition.columns if name in frame]])
        centre, width = self.blend.predict(values), self.half_width(level)
        supplied = {name: values[name] for name in definition.columns}
        distance, nearest = self.domain.nearest(supplied)
        reasons = self.domain.objections(supplied, distance)
        for row in np.flatnonzero(np.isnan(centre)):
            reasons[row].append("the prior gives no capacity for these inputs")
        prediction = definition.from_model_scale(centre)
        result = {
            "prediction": prediction,
            "lower": definition.from_model_scale(centre - width),
            "upper": definition.from_model_scale(centre + width),
            "design_value": prediction * (np.nan if self.phi is None else self.phi),
            "in_domain": np.array([not reason for reason in reasons], dtype=bool),
        }
        if explain:
            if self.blend.prior and self.blend.uses_prior:
                result["prior"] = self.blend.prior.predict(values)
            tests = self._describe_tests()
            result["domain_note"] = np.array(["; ".join(reason) for reason in reasons], object)
            result["nearest_tests"] = np.array(["; ".join(tests[few]) for few in nearest], object)
        return pd.DataFrame(result, index=frame.index)

    def _describe_tests(self) -> np.ndarray:
        unit = f" {self.definition.target.unit}" if self.definition.target.unit else ""
        rows = zip(self.specimens.index, self.evidence["study"], self.evidence["test"], strict=True)
        return np.array(
            [
                f"row {row} ({f'{study}, ' if study else ''}{test:g}{unit})"
                for row, study, test in rows
            ],
            dtype=object,
        )

    def save(self, folder: Path) -> None:
        prior = self.blend.prior
        document = {
            "definition": self.definition.model_dump(),
            "members": [{"weight": w, **member.to_stored()} for w, member in self.blend.members],
            "prior": prior and {"constants": prior.constants, "fills": prior.fills},
            "domain": self.domain.to_stored(),
            "rows": self.specimens.index.to_numpy(),
            "specimens": [[name, _array(self.specimens[name])] for name in self.specimens],
            "evidence": {name: _array(self.evidence[name]) for name in self.evidence},
            "level": self.level,
            "phi": self.phi,
            "summary": self.summary,
        }
        save_document(folder, "model", document)

    @classmethod
    def load(cls, folder: Path | str) -> "CapacityModel":
        stored = load_document(Path(folder), "model")
        definition = Definition.model_validate(stored["definition"])
        prior = stored["prior"] and Prior(
            Estimate(definition, str(definition.prior)), **stored["prior"]
        )
        members = [(member["weight"], Member.from_stored(member)) for member in stored["members"]]
        return cls(
            Blend(definition, members, prior),
            Domain.from_stored(stored["domain"]),
            pd.DataFrame(dict(stored["specimens"]), index=stored["rows"]),
            pd.DataFrame(stored["evidence"], index=stored["rows"]),
            stored["level"],
            stored["phi"],
            stored["summary"],
        )


def _array(column: pd.Series) -> np.ndarray:
    if column.dtype.kind in "fiub":
        return column.to_numpy()
    return column.to_numpy(dtype=object, na_value=None)
