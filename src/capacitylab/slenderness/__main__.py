"""python -m capacitylab.slenderness STAGE: one stage of pipelines/slenderness/dvc.yaml."""

import argparse
import os
import sys
from contextlib import chdir
from importlib import import_module

from capacitylab.cli.failures import explain, report
from capacitylab.processes import ONE_THREAD, collect_garbage_rarely
from capacitylab.workspace import Workspace

# Each stage's module and function, in running order.
STAGES = {
    "validate": ("validation", "validate"),
    "simulate": ("simulation", "simulate"),
    "train": ("training", "train"),
    "register": ("registration", "register"),
    "resistance": ("resistance", "sample_resistance"),
    "reliability": ("indices", "compute_indices"),
    "check": ("indices", "check_directly"),
    "assumptions": ("assumptions", "try_alternatives"),
    "limits": ("limits", "derive_limits"),
    "report": ("report", "write_report"),
}


def run_stage(name: str, workspace: Workspace) -> None:
    from capacitylab.slenderness.study import Study

    study = Study.open(workspace)
    module, function = STAGES[name]
    with workspace.lock():
        getattr(import_module(f"capacitylab.slenderness.{module}"), function)(study)


def main(arguments: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser("python -m capacitylab.slenderness", description=__doc__)
    parser.add_argument("stage", choices=STAGES)
    stage = parser.parse_args(arguments).stage
    try:
        workspace = Workspace.find()
        # From the root, messages tell the study's params.yaml from the main one.
        with chdir(workspace.root):
            run_stage(stage, workspace)
    except (Exception, KeyboardInterrupt) as error:
        status, message = explain(error)
        report(status, message)
        return status
    return 0


if __name__ == "__main__":
    os.environ.update(ONE_THREAD | dict(os.environ))
    collect_garbage_rarely()
    sys.exit(main())
