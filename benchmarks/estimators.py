"""MARS, GMDH, GEP and the network, each beside a peer on the same folds.

    python benchmarks/estimators.py [--method mars|gmdh|gep|ann]

Errors are pooled held-out RMSE of the raw target. Times are processor seconds for one fit, after
imports and compilation. The reference tables need CAPACITYLAB_REFERENCE_DATA; without it only
Friedman 1 runs. The gmdh 1.0.3 wheel crashes under NumPy 2, so it runs in its own process: set
GMDH_PYTHON to an interpreter with `pip install gmdh "numpy<2"`.
"""

import argparse
import os
import shutil
import subprocess
import sys
import tempfile
import time
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from itertools import product
from pathlib import Path

from common import TABLES, print_table, reference_folder  # isort: skip (sets the thread limits)

import numpy as np
import pandas as pd
from sklearn.datasets import make_friedman1
from sklearn.exceptions import ConvergenceWarning
from sklearn.linear_model import RidgeCV
from sklearn.neural_network import MLPRegressor
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import PolynomialFeatures, StandardScaler

from capacitylab.equations.expression import size, variables
from capacitylab.models import ANNRegressor, GEPRegressor, GMDHRegressor, MARSRegressor

EARTH = """
suppressMessages(library(earth))
for (file in commandArgs(TRUE)) {
  table <- as.matrix(read.csv(file, header = FALSE))
  test <- table[, 1] == 1
  x <- table[!test, -(1:2)]
  y <- table[!test, 2]
  fit <- function() earth(x, y, degree = 2, nk = 41, penalty = 3)
  model <- fit()
  repeats <- if (nrow(x) < 5000) 5 else 1
  used <- system.time(for (i in 1:repeats) fit(), gcFirst = FALSE)
  seconds <- (used[[1]] + used[[2]]) / repeats
  write(c(seconds, predict(model, table[test, -(1:2)])), paste0(file, ".out"), ncolumns = 1)
}
"""

GMDH_PACKAGE = """
import sys, time, gmdh, numpy as np
for file in sys.argv[2:]:
    table = np.loadtxt(file, delimiter=",")
    test, data = table[:, 0] == 1, table[:, 1:]
    centre, scale = data[~test].mean(axis=0), data[~test].std(axis=0) + 1e-12
    data = (data - centre) / scale
    # The package validates on the last rows, so they must not be in study order.
    train = np.random.default_rng(0).permutation(data[~test])
    start = time.process_time()
    model = getattr(gmdh, sys.argv[1])()
    model.fit(train[:, 1:], train[:, 0], k_best=8, test_size=0.3, limit=1e-4)
    seconds = time.process_time() - start
    np.savetxt(file + ".out", [seconds, *(model.predict(data[test, 1:]) * scale[0] + centre[0])])
"""


@dataclass
class Task:
    name: str
    X: np.ndarray
    y: np.ndarray
    tests: list[np.ndarray]  # A mask of held-out rows for each fold.


@dataclass
class Result:
    rmse: float
    seconds: float
    size: float = np.nan


def load_tasks() -> list[Task]:
    tasks = []
    if os.environ.get("CAPACITYLAB_REFERENCE_DATA"):
        for name in TABLES:
            table = pd.read_csv(reference_folder() / "benchmarks" / f"{name}.csv")
            inputs = table.drop(columns=["y", "study", "row_fold", "study_fold"])
            X = pd.get_dummies(inputs, drop_first=True).to_numpy(float)
            tests = [(table.row_fold == fold).to_numpy() for fold in range(5)]
            tasks.append(Task(name, X, table.y.to_numpy(float), tests))
    else:
        print("Reference tables skipped: CAPACITYLAB_REFERENCE_DATA is not set.")
    return [*tasks, friedman(1_000), friedman(10_000)]


def friedman(rows: int) -> Task:
    """Ten inputs, five of them idle. The noise sets a floor of 1 on the RMSE."""
    X, y = make_friedman1(rows + 5_000, noise=1.0, random_state=0)
    return Task(f"friedman1_{rows}", X, y, [np.arange(len(y)) >= rows])


def pooled_rmse(task: Task, predictions: list[np.ndarray]) -> float:
    truth = np.concatenate([task.y[test] for test in task.tests])
    with np.errstate(over="ignore"):  # A peer's polynomial can explode; that shows as inf.
        rmse = float(np.sqrt(np.mean((np.concatenate(predictions) - truth) ** 2)))
    return np.inf if np.isnan(rmse) else rmse


def measure(task: Task, fit: Callable, standardise: bool = False) -> Result:
    """`fit(X, y)` returns a model. Peers get standardised data, which ours arrange themselves."""
    predictions, seconds, sizes = [], [], []
    for test in task.tests:
        X, centre, scale = task.X, 0.0, 1.0
        if standardise:
            X = StandardScaler().fit(X[~test]).transform(X)
            centre, scale = task.y[~test].mean(), task.y[~test].std()
        start = time.process_time()
        model = fit(X[~test], (task.y[~test] - centre) / scale)
        seconds.append(time.process_time() - start)
        predictions.append(np.asarray(model.predict(X[test])) * scale + centre)
        sizes.append(equation_size(model))
    return Result(pooled_rmse(task, predictions), float(np.mean(seconds)), float(np.mean(sizes)))


def equation_size(model) -> float:
    """Nodes as written, without the guards: GEP's input limits, gplearn's protected functions."""
    if not hasattr(model, "expression"):
        return getattr(model, "size", np.nan)
    expression = model.expression()
    limits = 4 * len(variables(expression)) if isinstance(model, GEPRegressor) else 0
    return size(expression) - limits


def report(title: str, results: dict[str, dict[str, Result]]) -> None:
    """One row for each task and method, then each of our methods over each peer."""
    rows = [
        {"data": task, "method": method, "RMSE": result.rmse, "seconds": result.seconds}
        | ({} if np.isnan(result.size) else {"size": result.size})
        for task, methods in results.items()
        for method, result in methods.items()
    ]
    print_table(title, rows)
    names = list(next(iter(results.values())))
    ours = [name for name in names if name.startswith(("MARS", "GMDH", "GEP", "ANN"))]
    rows = []
    for own, peer in product(ours, [name for name in names if name not in ours]):
        rows.append({"ratio": f"{own} / {peer}"})
        for field in ("rmse", "seconds", "size"):
            ratios = [getattr(r[own], field) / getattr(r[peer], field) for r in results.values()]
            if not np.isnan(ratios).any():
                rows[-1][field] = float(np.prod(ratios) ** (1 / len(ratios)))
    if rows:
        print_table("Geometric means of the ratios", rows)


def run_outside(tasks: list[Task], command: list[str]) -> dict[str, Result] | None:
    """A peer in another interpreter, or None if it cannot run.

    It reads CSV files of (held out, y, inputs) and writes its time and predictions beside each.
    """
    with tempfile.TemporaryDirectory() as folder:
        files = {}
        for task in tasks:
            for fold, test in enumerate(task.tests):
                files[task.name, fold] = file = str(Path(folder, f"{task.name}_{fold}.csv"))
                np.savetxt(file, np.column_stack([test, task.y, task.X]), delimiter=",")
        if not shutil.which(command[0]) or subprocess.run([*command, *files.values()]).returncode:
            return None
        results = {}
        for task in tasks:
            outputs = [np.loadtxt(files[task.name, k] + ".out") for k in range(len(task.tests))]
            rmse = pooled_rmse(task, [output[1:] for output in outputs])
            results[task.name] = Result(rmse, float(np.mean([output[0] for output in outputs])))
        return results


def run_earth(tasks: list[Task]) -> dict[str, Result] | None:
    with tempfile.TemporaryDirectory() as folder:
        script = Path(folder, "fit.R")
        script.write_text(EARTH)
        return run_outside(tasks, ["Rscript", str(script)])


def compare_mars(tasks: list[Task]) -> None:
    model = MARSRegressor(max_terms=41, max_degree=2, penalty=3)
    measure(tasks[0], model.fit)
    results = {task.name: {"MARS": measure(task, model.fit)} for task in tasks}
    if (found := run_earth(tasks)) is None:
        print("earth skipped: install R with the earth package (Debian: r-cran-earth).")
    for name, result in (found or {}).items():
        results[name]["earth"] = result
    report("MARS beside R's earth: degree 2, 41 terms, penalty 3", results)
    rows = []
    for count in (1_000, 10_000, 100_000):
        seconds = measure(friedman(count), model.fit).seconds
        rows.append({"rows": count, "seconds": seconds, "µs a row": 1e6 * seconds / count})
    print_table("MARS time against rows, Friedman 1", rows)


def run_gmdh_package(tasks: list[Task], kind: str) -> dict[str, Result] | None:
    python = os.environ.get("GMDH_PYTHON", sys.executable)
    return run_outside(tasks, [python, "-c", GMDH_PACKAGE, kind])


def compare_gmdh(tasks: list[Task]) -> None:
    def quadratic_ridge(X, y):
        ridge = RidgeCV(np.logspace(-3, 3, 13))
        return make_pipeline(PolynomialFeatures(include_bias=False), ridge).fit(X, y)

    results = {}
    for task in tasks:
        results[task.name] = {
            f"GMDH {form}": measure(task, GMDHRegressor(form, random_state=0).fit)
            for form in ("multilayer", "combinatorial")
        } | {"quadratic ridge": measure(task, quadratic_ridge, standardise=True)}
    for kind in ("Mia", "Ria"):
        if (found := run_gmdh_package(tasks, kind)) is None:
            print(f"gmdh.{kind} skipped: set GMDH_PYTHON to a Python with gmdh and NumPy 1.")
        for name, result in (found or {}).items():
            results[name][f"gmdh.{kind}"] = result
    report("GMDH beside quadratic ridge and the gmdh package (8 neurons a layer)", results)


def unexplained(y, output, weights) -> float:
    """Relative RMSE of the best straight line through a program's output."""
    output = output - output.mean()
    squares = output @ output
    if not 1e-12 < squares < 1e100:
        return 1.0
    return max(1 - (output @ y) ** 2 / (squares * len(y) * y.var()), 0) ** 0.5


class TimedGplearn:
    """gplearn until the time is used: as shipped, or with the linear scaling that GEP also has."""

    def __init__(self, seconds: float, scaled: bool):
        self.seconds, self.scaled = seconds, scaled

    def fit(self, X, y):
        from gplearn.fitness import make_fitness
        from gplearn.genetic import SymbolicRegressor

        deadline = time.process_time() + self.seconds
        self.model = SymbolicRegressor(
            population_size=100,  # The default of 1,000 would leave time for two generations.
            generations=1,
            function_set=("add", "sub", "mul", "div", "sqrt", "log"),
            metric="rmse",
            warm_start=True,
            random_state=0,
        )
        self.scale = 1.0
        if self.scaled:
            self.scale = np.abs(X).mean(axis=0) + 1e-12
            metric = make_fitness(function=unexplained, greater_is_better=False, wrap=False)
            self.model.set_params(metric=metric, parsimony_coefficient=1e-4)
        X = X / self.scale
        self.model.fit(X, y)
        while time.process_time() < deadline:
            self.model.set_params(generations=self.model.generations + 1).fit(X, y)
        self.line = np.polyfit(self.model.predict(X), y, 1) if self.scaled else (1, 0)
        self.size = self.model._program.length_ + 4 * self.scaled
        return self

    def predict(self, X):
        return np.polyval(self.line, self.model.predict(X / self.scale))


def compare_gep(tasks: list[Task]) -> None:
    # Longer than a default fit, in whose time gplearn completes only a few generations.
    effort = {"population_size": 300, "generations": 300, "random_state": 0}
    GEPRegressor(generations=10).fit(tasks[0].X, tasks[0].y)
    results = {}
    for task in tasks:
        ours = measure(task, GEPRegressor(**effort).fit)
        results[task.name] = {
            "GEP": ours,
            "GEP 2 genes, parsimony 0.02": measure(
                task, GEPRegressor(2, parsimony=0.02, **effort).fit
            ),
            "gplearn": measure(task, TimedGplearn(ours.seconds, scaled=False).fit),
            "gplearn, linear scaling": measure(task, TimedGplearn(ours.seconds, scaled=True).fit),
        }
    report("GEP beside gplearn, which runs until it has used at least as much time", results)


class Ensemble(list):
    def predict(self, X):
        return np.mean([model.predict(X) for model in self], axis=0)


def compare_ann(tasks: list[Task]) -> None:
    def peer(seconds: float, **settings):
        def fit(X, y):
            deadline = time.process_time() + seconds
            models = Ensemble()
            while not models or time.process_time() < deadline:
                models.append(MLPRegressor(random_state=len(models), **settings).fit(X, y))
            return models

        return fit

    same = {"hidden_layer_sizes": (12,), "activation": "tanh"}
    peers = {
        "MLP 12 tanh, L-BFGS": {**same, "solver": "lbfgs", "alpha": 0.1, "max_iter": 500},
        "MLP 12 tanh, Adam": {**same, "learning_rate_init": 0.01, "max_iter": 1000},
        "MLP defaults": {},
    }
    warnings.simplefilter("ignore", ConvergenceWarning)
    model = ANNRegressor(random_state=0)
    model.fit(tasks[0].X, tasks[0].y)
    results = {}
    for task in tasks:
        ours = measure(task, model.fit)
        results[task.name] = {"ANN": ours} | {
            name: measure(task, peer(ours.seconds, **settings), standardise=True)
            for name, settings in peers.items()
        }
    report("The network beside MLPRegressor, averaged over seeds until the time is used", results)


def main() -> None:
    methods = {"mars": compare_mars, "gmdh": compare_gmdh, "gep": compare_gep, "ann": compare_ann}
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--method", choices=methods, help="run one comparison only")
    chosen = parser.parse_args().method
    tasks = load_tasks()
    for name in [chosen] if chosen else methods:
        methods[name](tasks)


if __name__ == "__main__":
    main()
