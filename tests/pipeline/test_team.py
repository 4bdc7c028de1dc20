"""A Dask cluster, and a tracking server on PostgreSQL."""

import os
import sys
import uuid
from contextlib import closing

import pytest
from lab import Lab, free_port, kill_tree, running, wait_until


def test_a_cluster_that_loses_a_worker_gives_the_local_result(lab, tmp_path):
    lab.set_search(families=["svr", "extra_trees"], trials=16)
    local, port, start = lab.copy(tmp_path / "local"), free_port(), lab.journalled()
    (tmp_path / "empty").mkdir()
    elsewhere, address = Lab(tmp_path / "empty"), f"tcp://127.0.0.1:{port}"
    scheduler = [
        "dask",
        "scheduler",
        "--host",
        "127.0.0.1",
        "--port",
        port,
        "--dashboard-address",
        "127.0.0.1:0",
        "--no-dashboard",
    ]
    worker = [
        "dask",
        "worker",
        address,
        "--host",
        "127.0.0.1",
        "--nthreads",
        1,
        "--no-nanny",
        "--no-dashboard",
        "--dashboard-address",
        "127.0.0.1:0",
    ]
    with (
        running(elsewhere, *scheduler, port=port),
        running(elsewhere, *worker) as doomed,
        running(elsewhere, *worker),
    ):
        run = lab.start("capacitylab", "run", "--scheduler", address)
        wait_until(lambda: lab.journalled() > start + 6, run)
        kill_tree(doomed)
        output = run.communicate(timeout=300)[0]
        assert run.returncode == 0, output
    local.stages()
    assert lab.champion().summary == local.champion().summary


@pytest.fixture
def postgres():
    import psycopg2

    if not (uri := os.environ.get("CAPACITYLAB_TEST_POSTGRES")):
        pytest.skip("set CAPACITYLAB_TEST_POSTGRES to a PostgreSQL server's address")
    name = f"mlflow_{uuid.uuid4().hex}"
    with closing(psycopg2.connect(uri)) as connection:
        connection.autocommit = True
        connection.cursor().execute(f"CREATE DATABASE {name}")
        yield f"{uri.rpartition('/')[0].replace('postgresql:', 'postgresql+psycopg2:')}/{name}"
        connection.cursor().execute(f"DROP DATABASE {name} WITH (FORCE)")


def test_a_team_server_that_goes_away_for_a_while(lab, postgres, tmp_path, monkeypatch):
    port, secret = free_port(), "hunter2secret"
    team = Lab(tmp_path)
    team.env = {"MLFLOW_SERVER_ENABLE_JOB_EXECUTION": "false"}
    server = ["mlflow", "server", "--port", port, "--workers", 1, "--backend-store-uri", postgres]
    server += ["--artifacts-destination", tmp_path / "artefacts"]
    uri = f"http://team:{secret}@127.0.0.1:{port}"
    lab.env = {"MLFLOW_TRACKING_URI": uri, "MLFLOW_HTTP_REQUEST_MAX_RETRIES": "0"}
    lab.set_search(seed=1)

    away = lab.cli("stage", "search", "beams")
    assert "The search goes on" in away.stderr
    failed, trials = lab.cli("retrain", status=1), lab.journalled()
    assert "MLflow store could not be used" in failed.stderr

    with running(team, *server, port=port):
        assert lab.json("retrain")["problems"][0]["champion_version"] == 1
        assert lab.json("predict", "beams", "--set", "b=200", "d=300", "fc=30", "Fibre=glass")[
            "rows"
        ]
        lab.call(
            sys.executable,
            "-c",
            "import mlflow; mlflow.pyfunc.load_model('models:/beams@champion')",
        )
        monkeypatch.setenv("MLFLOW_TRACKING_URI", uri)
        store = lab.registry().store
        runs = store.runs("beams")
        assert lab.journalled() == trials and len(store.runs("beams", kind="trial")) == 7
        assert {run.info.status for run in runs} == {"FINISHED"}
    written = [path.read_bytes() for path in tmp_path.rglob("*") if path.is_file()]
    said = [text.encode() for text in (away.stderr, failed.stderr, str(runs))]
    assert not any(secret.encode() in content for content in written + said)
