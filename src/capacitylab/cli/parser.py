"""Every command and its options."""

from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Callable
from dataclasses import fields
from pathlib import Path
from typing import Any

from capacitylab import __version__
from capacitylab.stages import STAGES
from capacitylab.tables.options import ReadOptions


def read_options(arguments: Namespace) -> ReadOptions:
    return ReadOptions(
        **{field.name: getattr(arguments, field.name) for field in fields(ReadOptions)}
    )


def _positive(kind: type) -> Callable[[str], Any]:
    def positive(text: str) -> Any:
        if not 0 < (value := kind(text)) < float("inf"):
            raise ArgumentTypeError(f"must be above 0; got {text}")
        return value

    positive.__name__ = "whole number" if kind is int else "number"
    return positive


def build_parser() -> ArgumentParser:
    parser = ArgumentParser(
        prog="capacitylab",
        description="Capacity models for structural members, judged on studies they have not seen.",
        epilog="Exit status: 0 done, 2 bad input, 3 promotion held, 1 anything else.",
    )
    parser.add_argument("--version", action="version", version=f"capacitylab {__version__}")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)

    def command(
        name: str, module: str, summary: str, problem: bool = False, reports: bool = True
    ) -> ArgumentParser:
        one = commands.add_parser(name, help=summary, description=summary.capitalize() + ".")
        one.set_defaults(handler=(module, name))
        if problem:
            one.add_argument("name", metavar="N", help="the problem")
        if reports:
            one.add_argument("--json", action="store_true", help="print the result as JSON")
        return one

    _data_commands(command)
    _training_commands(command)
    _model_commands(command)
    _registry_commands(command)
    return parser


def _reader_options(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("reading the file (each is detected when left out)")
    for field in fields(ReadOptions):
        kind = int if field.type == int | None else str
        group.add_argument(
            "--" + field.name.replace("_", "-"), type=kind, help=field.metadata["help"]
        )


def _compute_options(parser: ArgumentParser) -> None:
    parser.add_argument("names", metavar="N", nargs="*", help="problems (default: all enabled)")
    parser.add_argument(
        "--workers", metavar="K", type=_positive(int), help="processes (default: all cores)"
    )
    parser.add_argument("--scheduler", metavar="ADDRESS", help="a Dask scheduler to send trials to")


def _member_option(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--set",
        metavar="NAME=VALUE",
        nargs="+",
        action="extend",
        default=[],
        dest="pairs",
        help="an input of one member; a value may carry its unit, as in 'fc=4000 psi'",
    )


def _data_commands(command: Callable[..., ArgumentParser]) -> None:
    init = command("init", "data", "make a new git and DVC workspace")
    init.add_argument("folder", metavar="DIR", type=Path)
    init.add_argument("--empty", action="store_true", help="leave out the bundled problems")

    inspect = command("inspect", "data", "show how a file reads")
    inspect.add_argument("file", metavar="FILE", type=Path)
    _reader_options(inspect)

    add = command("add", "data", "version a file of tests and define a problem on it")
    add.add_argument("file", metavar="FILE", type=Path)
    add.add_argument("--name", metavar="N", required=True, help="an existing name gets new data")
    add.add_argument("--target", metavar="COL", help="the measured capacity")
    add.add_argument(
        "--inputs", metavar="COL", nargs="+", action="extend", help="default: proposed"
    )
    add.add_argument("--study", metavar="COL", help="the column that names each test's study")
    _reader_options(add)

    fetch = command(
        "fetch", "data", "download a known database and enable its problem", problem=True
    )
    fetch.add_argument(
        "--from", metavar="FILE", type=Path, dest="file", help="a copy you already have"
    )


def _training_commands(command: Callable[..., ArgumentParser]) -> None:
    run = command("run", "training", "train, register and report (dvc repro)")
    _compute_options(run)
    run.add_argument(
        "--preset", choices=["quick", "default", "thorough"], help="saved in params.yaml"
    )
    run.add_argument(
        "--time-budget",
        metavar="SECONDS",
        type=float,
        help="for each problem's search; 0 removes it; saved in params.yaml",
    )
    _compute_options(command("retrain", "training", "pull data and rerun what changed, unattended"))

    schedule = command("schedule", "schedule", "print a recipe for scheduled retraining")
    schedule.add_argument("--format", choices=["cron", "systemd", "github"], default="cron")
    schedule.add_argument(
        "--at", metavar="HH:MM", default="02:00", help="each day (default: 02:00)"
    )

    status = command("status", "training", "list each problem's champion and its scores")
    status.add_argument("--leaderboard", action="store_true", help="also list every candidate")

    stage = command(
        "stage", "training", "run one stage of the pipeline (DVC calls this)", reports=False
    )
    stage.add_argument("stage", choices=["store", *STAGES])
    stage.add_argument("name", metavar="N", nargs="?")


def _model_commands(command: Callable[..., ArgumentParser]) -> None:
    predict = command("predict", "predict", "predict with the champion", problem=True)
    predict.add_argument("file", metavar="FILE", type=Path, nargs="?")
    predict.add_argument("-o", "--output", metavar="OUT", type=Path, help="a .csv or .xlsx file")
    _member_option(predict)
    predict.add_argument("--level", type=float, help="the interval's level, such as 0.95")
    predict.add_argument(
        "--explain",
        action="store_true",
        help="add the prior, the domain check's reasons and the nearest tests",
    )
    _reader_options(predict)

    formula = command("formula", "formula", "print an explicit equation", problem=True)
    formula.add_argument(
        "--family", metavar="F", help="mars, gmdh, gep or linear (default: the best)"
    )
    formula.add_argument("--format", choices=["text", "latex", "python", "excel"], default="text")
    formula.add_argument("--plain", action="store_true", help="one with no prior or trend under it")
    formula.add_argument("-o", "--output", metavar="OUT", type=Path)

    design = command("design", "design", "find the options that carry a demand", problem=True)
    design.add_argument("file", metavar="FILE", type=Path, nargs="?", help="the member, as one row")
    _member_option(design)
    design.add_argument(
        "--demand", metavar="VALUE", help="the factored load, such as 200 or '45 kip'"
    )
    design.add_argument(
        "--option",
        metavar="NAME=A,B,C",
        action="append",
        default=[],
        help="candidate values of an input",
    )
    design.add_argument("--sweep", metavar="NAME[=FROM:TO[:STEPS]]", help="vary one input")
    design.add_argument(
        "--diagram",
        metavar="NAME[=FROM:TO[:STEPS]]",
        help="a load-moment diagram over this eccentricity input",
    )
    design.add_argument(
        "--figure", metavar="OUT", type=Path, help="draw the sweep or diagram (.png, .svg)"
    )

    calibrate = command("calibrate", "calibrate", "compute resistance factors")
    calibrate.add_argument(
        "name", metavar="N", nargs="?", help="a problem, in place of --bias and --cov"
    )
    calibrate.add_argument(
        "--bias", metavar="B", type=_positive(float), help="mean of test/predicted"
    )
    calibrate.add_argument(
        "--cov", metavar="V", type=_positive(float), help="its coefficient of variation"
    )
    calibrate.add_argument(
        "--beta", metavar="T", type=_positive(float), help="target reliability index"
    )
    calibrate.add_argument(
        "--distribution", choices=["normal", "lognormal"], help="default: lognormal"
    )

    report = command("report", "viewing", "show where the report pages are")
    report.add_argument("name", metavar="N", nargs="?")
    report.add_argument("--open", action="store_true", help="open it in a browser")

    ui = command("ui", "viewing", "open MLflow's UI on this store", reports=False)
    ui.add_argument("--port", type=_positive(int), default=5000)
    ui.add_argument("--host", default="127.0.0.1")


def _registry_commands(command: Callable[..., ArgumentParser]) -> None:
    command("history", "registry", "list every promotion decision", problem=True)
    command("promote", "registry", "make the held challenger the champion", problem=True)
    command("reject", "registry", "dismiss the held challenger", problem=True)
    command("rollback", "registry", "restore the previous champion", problem=True)
    restore = command(
        "restore", "registry", "make a workspace with a version's data and settings", problem=True
    )
    restore.add_argument("version", metavar="VERSION", type=_positive(int))
    restore.add_argument("folder", metavar="DIR", type=Path)
