"""Whole commands on the bundled problems: time and peak memory, beside a bare Python.

    python benchmarks/pipeline.py [--spreadsheets]

--spreadsheets trains the six reference spreadsheets with the quick preset instead.
"""

import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import common
import psutil

os.environ["PATH"] = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
MEMBER = ["b_mm=300", "h_mm=300", "fc_MPa=40", "slenderness=25", "e_over_h=0.2"]
SPREADSHEETS = [
    ["cfst_3208.xlsx", "--sheet", "R_CFST_Me", "--target", "N Test (kN)", "--study", "Ref. No"],
    ["rcft_mixed_units.csv", "--target", "Pexp", "--study", "Author"],
    ["frp_bond_cp1252.csv", "--target", "(kN)"],
    ["cold_formed_columns.csv", "--target", "Pt"],
    [
        "aci369_rectangular.csv",
        "--target",
        "Maximum lateral load (primary) (Vmax1) [kips]",
        "--study",
        "First Author",
    ],
    ["concrete_strength.xls", "--target", "Concrete compressive strength"],
]


def call(folder, *command):
    return subprocess.run(command, cwd=folder, check=True, capture_output=True, text=True).stdout


def watched(folder, *command):
    """Seconds, and the peak of the resident memory summed over the command's processes."""
    started, peak = time.perf_counter(), 0
    process = psutil.Popen(
        command, cwd=folder, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    )
    while process.poll() is None:
        with suppress(psutil.Error):
            peak = max(peak, sum(p.memory_info().rss for p in [process, *process.children(True)]))
        time.sleep(0.25)
    if process.returncode:
        sys.exit(f"{command} failed in {folder}")
    return {"seconds": time.perf_counter() - started, "peak GB": peak / 1e9}


def median_seconds(folder, *command):
    times = []
    for _ in range(5):
        started = time.perf_counter()
        call(folder, *command)
        times.append(time.perf_counter() - started)
    return {"seconds": statistics.median(times)}


def standings(folder):
    keys = (
        "name",
        "tests",
        "family",
        "trials",
        "study_log_rmse",
        "error_low",
        "error_high",
        "row_log_rmse",
        "phi",
    )
    problems = json.loads(call(folder, "capacitylab", "status", "--json"))["problems"]
    return [{key: problem[key] for key in keys} for problem in problems]


def bundled(scratch):
    rows = []
    for preset in ("quick", "default"):
        call(scratch, "capacitylab", "init", preset)
        rows.append(
            {"command": f"run --preset {preset}"}
            | watched(scratch / preset, "capacitylab", "run", "--preset", preset)
        )
    for name, command in {
        "retrain, nothing changed": ["capacitylab", "retrain"],
        "predict, one member": ["capacitylab", "predict", "gfrp_eccentric", "--set", *MEMBER],
        "--help": ["capacitylab", "--help"],
        "peer: python -c pass": [sys.executable, "-c", "pass"],
        "peer: python -c 'import mlflow.pyfunc'": [sys.executable, "-c", "import mlflow.pyfunc"],
    }.items():
        rows.append({"command": name} | median_seconds(scratch / "default", *command))
    common.print_table("Both bundled problems", rows)
    common.print_table("Champions of the default preset", standings(scratch / "default"))


def spreadsheets(scratch):
    folder, rows = common.reference_folder().resolve() / "data" / "spreadsheets", []
    call(scratch, "capacitylab", "init", ".", "--empty")
    for file, *options in SPREADSHEETS:
        name = Path(file).stem
        call(scratch, "capacitylab", "add", folder / file, "--name", name, *options)
        cost = watched(scratch, "capacitylab", "run", name, "--preset", "quick")
        rows.append(standings(scratch)[-1] | cost)
    common.print_table("Other researchers' spreadsheets, quick preset", rows)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        (spreadsheets if "--spreadsheets" in sys.argv else bundled)(Path(scratch))
