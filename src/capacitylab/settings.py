"""The schema of params.yaml."""

import os
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, Field, field_validator, model_validator

from capacitylab.errors import InputError
from capacitylab.models.families import FAMILY_NAMES, get_family
from capacitylab.models.space import parse_dimension
from capacitylab.yamlfile import Strict, load_validated

Distribution = Literal["normal", "lognormal", "gumbel"]
Sampler = Literal["tpe", "grid"]


@dataclass(frozen=True)
class Preset:
    """Trials for every family, then further trials for the families that lead."""

    trials: int
    leaders: int
    extra_trials: int


PRESETS = {
    "quick": Preset(trials=2, leaders=0, extra_trials=0),
    "default": Preset(trials=12, leaders=4, extra_trials=16),
    "thorough": Preset(trials=50, leaders=5, extra_trials=100),
}


def check_name(name: str) -> str:
    """A problem's name goes into paths, DVC stage names and model addresses."""
    if not re.fullmatch(r"[A-Za-z][A-Za-z0-9_-]{0,62}", name):
        raise InputError(
            f"'{name}' cannot name a problem. Start with a letter and use up to 63 letters, "
            "digits, '_' or '-'."
        )
    return name


def _known_family(name: str) -> str:
    return get_family(name).name


FamilyName = Annotated[str, AfterValidator(_known_family)]


class FamilySettings(Strict):
    sampler: Sampler | None = None
    trials: int | None = Field(default=None, ge=1)
    space: dict[str, Any] = {}
    start: list[dict[str, Any]] = []

    @field_validator("space")
    @classmethod
    def _valid_space(cls, space: dict[str, Any]) -> dict[str, Any]:
        for name, given in space.items():
            parse_dimension(name, given)
        return space


class Holdout(Strict):
    fraction: float = Field(default=0.0, ge=0, le=0.5)
    seed: int = Field(default=0, ge=0, lt=2**32)


class SearchSettings(Strict):
    preset: Literal["quick", "default", "thorough"] = "default"
    sampler: Sampler = "tpe"
    seed: int = Field(default=0, ge=0, lt=2**32)
    folds: int = Field(default=5, ge=2)
    repeats: int = Field(default=1, ge=1, le=50)
    trials: int | None = Field(default=None, ge=1)
    time_budget: float | None = Field(default=None, gt=0)
    pruning: bool = True
    trials_in_flight: int = Field(default=3, ge=1)
    prior: bool = True
    trend: bool = True
    ensemble: bool = True
    monotone: bool = False
    families: list[FamilyName] = Field(default=list(FAMILY_NAMES), min_length=1)
    per_family: dict[FamilyName, FamilySettings] = {}
    holdout: Holdout = Holdout()

    def sampler_of(self, family: str) -> Sampler:
        return self.per_family.get(family, FamilySettings()).sampler or self.sampler

    @field_validator("per_family")
    @classmethod
    def _known_parameters(cls, given: dict[str, FamilySettings]) -> dict[str, FamilySettings]:
        for name, settings in given.items():
            for parameters in (settings.space, *settings.start):
                get_family(name).check_parameters(parameters)
        return given


class Scatter(Strict):
    bias: float = Field(default=1.0, gt=0)
    cov: float = Field(default=0.0, ge=0)


class Load(Strict):
    bias: float = Field(gt=0)
    cov: float = Field(gt=0)
    distribution: Distribution = "normal"


class DesignSettings(Strict):
    interval: float = Field(default=0.9, gt=0, lt=1)
    betas: list[Annotated[float, Field(gt=0, le=8)]] = Field(default=[3.5, 4.0], min_length=1)
    distribution: Literal["normal", "lognormal"] = "lognormal"
    dead: Load = Load(bias=1.05, cov=0.10)
    live: Load = Load(bias=1.0, cov=0.18)
    combinations: list[tuple[float, float]] = Field(default=[(1.4, 0.0), (1.2, 1.6)], min_length=1)
    dead_fractions: list[Annotated[float, Field(ge=0, le=1)]] = Field(
        default=[step / 10 for step in range(11)], min_length=1
    )
    material: Scatter = Scatter()
    geometry: Scatter = Scatter()


class PromotionSettings(Strict):
    confidence: float = Field(default=0.9, ge=0.5, lt=1)
    max_rows_lost: float = Field(default=0.2, ge=0, le=1)


class ComputeSettings(Strict):
    workers: int | None = Field(default=None, ge=1)
    scheduler: str | None = None


class Settings(Strict):
    format: Literal[1] = 1
    problems: list[Annotated[str, AfterValidator(check_name)]] = []
    search: SearchSettings = SearchSettings()
    design: DesignSettings = DesignSettings()
    promotion: PromotionSettings = PromotionSettings()
    compute: ComputeSettings = ComputeSettings()

    @model_validator(mode="after")
    def _each_problem_once(self) -> "Settings":
        if repeated := {name for name in self.problems if self.problems.count(name) > 1}:
            raise ValueError(f"'{min(repeated)}' is listed twice under problems. Remove one.")
        return self


def load_settings(root: Path) -> Settings:
    """params.yaml, with the --workers and --scheduler of the command that started this stage."""
    settings = load_validated(root / "params.yaml", Settings)
    if workers := os.environ.get("CAPACITYLAB_WORKERS"):
        settings.compute.workers = int(workers)
    if scheduler := os.environ.get("CAPACITYLAB_SCHEDULER"):
        settings.compute.scheduler = scheduler
    return settings
