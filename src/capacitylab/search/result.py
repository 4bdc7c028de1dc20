"""A whole search: every trial, and the finalists fitted to all rows."""

import time
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from capacitylab.errors import InputError
from capacitylab.evaluation.selection import Choice, choose
from capacitylab.models.families import NO_PRIOR, get_family
from capacitylab.models.member import Member
from capacitylab.search.crossval import Outcome, cross_validate, fit_for_keeps
from capacitylab.search.executors import Executor
from capacitylab.search.journal import Journal
from capacitylab.search.runner import Observer, Runner
from capacitylab.search.task import Task
from capacitylab.search.trial import Trial, best_by_family
from capacitylab.storage import load_document, save_document

_SECONDS_TO_CHOOSE = 0.4


@dataclass(frozen=True)
class Finalist:
    trial: Trial
    member: Member
    row_predictions: np.ndarray


@dataclass(frozen=True)
class SearchResult:
    key: str
    trials: list[Trial]
    finalists: dict[str, Finalist]
    """By family; an equation family's best trial without the prior is `FAMILY_no_prior`."""
    notices: list[str]

    def choose(self, task: Task) -> Choice:
        target = np.tile(task.sample.y, task.settings.repeats)
        rows = {name: target - one.row_predictions for name, one in self.finalists.items()}
        return _choose(task, [t for t in self.trials if t.family in rows], rows)

    def save(self, folder: Path) -> None:
        finalists = {
            name: {
                "trial": one.trial.name,
                "member": one.member.to_stored(),
                "row_predictions": one.row_predictions,
            }
            for name, one in self.finalists.items()
        }
        trials = [trial.to_stored() for trial in self.trials]
        document = {
            "key": self.key,
            "trials": trials,
            "finalists": finalists,
            "notices": self.notices,
        }
        save_document(folder, "search", document)

    @classmethod
    def load(cls, folder: Path) -> "SearchResult":
        stored = load_document(folder, "search")
        trials = {trial.name: trial for trial in map(Trial.from_stored, stored["trials"])}
        finalists = {
            name: Finalist(
                trials[one["trial"]], Member.from_stored(one["member"]), one["row_predictions"]
            )
            for name, one in stored["finalists"].items()
        }
        return cls(stored["key"], list(trials.values()), finalists, stored["notices"])


def search(
    task: Task, executor: Executor, journal: Journal | None = None, observer: Observer | None = None
) -> SearchResult:
    """Run the trials, then score each finalist on row folds too and fit it to all rows."""
    splits = task.settings.folds * task.settings.repeats
    cost = (task.plan.primary == "study") + 1.5 / splits
    trials = _run_trials(task, executor, journal, observer, time.time(), cost)
    best = best_by_family(trials)
    plain = best_by_family([t for t in trials if t.recipe.parameters.get("prior") is False])
    for name, trial in plain.items():
        if get_family(name).gives_equation and trial is not best[name]:
            best[name + NO_PRIOR] = trial
    rows = task.folds("row") if task.plan.primary == "study" else None
    jobs = {
        name: (
            rows and executor.submit(cross_validate, rows, trial.recipe),
            executor.submit(fit_for_keeps, trial.recipe, task.sample, task.settings.seed),
        )
        for name, trial in sorted(best.items(), key=lambda item: -item[1].outcome.seconds)
    }
    finalists, notices = {}, [*task.plan.notices, *_notices(task, trials)]
    for name, trial in best.items():
        on_rows, fitted = jobs[name]
        outcome: Outcome = on_rows.result() if on_rows else trial.outcome
        if outcome.predictions is None or fitted.exception():
            reason = outcome.message or repr(fitted.exception())
            notices.append(f"{name} failed on its final fits and is left out: {reason}")
        else:
            finalists[name] = Finalist(trial, fitted.result(), outcome.predictions)
    return SearchResult(task.key, trials, finalists, notices)


def search_for_champion(
    task: Task, executor: Executor, started: float
) -> tuple[list[Trial], Choice, dict[str, Member]]:
    """The same search and choice, fitting only what the champion needs."""
    trials = _run_trials(task, executor, None, None, started, 1.2 / task.settings.folds)
    choice, best = _choose(task, trials, None), best_by_family(trials)
    jobs = {
        name: executor.submit(fit_for_keeps, best[name].recipe, task.sample, task.settings.seed)
        for name in choice.weights
    }
    return trials, choice, {name: job.result() for name, job in jobs.items()}


def without_holdout(task: Task) -> tuple[Task, np.ndarray]:
    """The task on the training rows of the random hold-out, and which rows are held out."""
    from sklearn.model_selection import train_test_split

    holdout, twins = task.settings.holdout, task.dataset.twins
    tests = train_test_split(
        np.unique(twins), test_size=holdout.fraction, random_state=holdout.seed
    )[1]
    held_out = np.isin(twins, tests)
    return replace(task, dataset=task.dataset.take(np.flatnonzero(~held_out))), held_out


def _run_trials(
    task: Task,
    executor: Executor,
    journal: Journal | None,
    observer: Observer | None,
    started: float,
    finishing_cost: float,
) -> list[Trial]:
    budget = task.settings.time_budget
    deadline = None if budget is None else started + 0.97 * budget - _SECONDS_TO_CHOOSE
    trials = Runner(task, executor, journal, observer, deadline, finishing_cost).run()
    if not set(best_by_family(trials)) & set(task.settings.families):
        failure = next((t for t in trials if t.outcome.state == "failed"), None)
        cause = (
            f"{failure.family} said: {failure.outcome.message}"
            if failure
            else "None could be tried"
        )
        raise InputError(
            f"No trial succeeded. {cause}. Check search.families and search.per_family."
        )
    return trials


def _choose(task: Task, trials: list[Trial], other: dict[str, np.ndarray] | None) -> Choice:
    repeats = task.settings.repeats
    complete = [trial for trial in trials if trial.outcome.predictions is not None]
    predictions = np.array([trial.outcome.predictions for trial in complete])
    return choose(
        (np.tile(task.sample.y, repeats) - predictions).T,
        [trial.family for trial in complete],
        np.tile(task.groups, repeats),
        ensemble=task.settings.ensemble,
        seed=task.settings.seed,
        other=other,
    )


def _notices(task: Task, trials: list[Trial]) -> list[str]:
    notices = []
    for name in task.settings.families:
        family, own = get_family(name), [trial for trial in trials if trial.family == name]
        if not own:
            unable = task.sample.directions and not family.monotone
            reason = "it cannot hold monotone constraints" if unable else "the time budget ran out"
            notices.append(f"{name} was skipped: {reason}.")
        elif len(task.dataset) > family.max_rows:
            notices.append(f"{name} is fitted to a random {family.max_rows:,} rows, for speed.")
        if failed := [trial for trial in own if trial.outcome.state == "failed"]:
            notices.append(
                f"{name}: {len(failed)} of {len(own)} trials failed. First: {failed[0].outcome.message}"
            )
    return notices
