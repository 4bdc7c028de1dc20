"""Workspaces stored by every release so far must open, predict and retrain."""

import io
import sys
import tarfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from lab import Lab

from capacitylab.model import CapacityModel


@pytest.fixture(params=["0.1.0"])
def old(request, tmp_path):
    with tarfile.open(Path(__file__).with_name(f"workspace-{request.param}.tar.xz")) as archive:
        archive.extractall(tmp_path, filter="data")
    lab = Lab(tmp_path / "lab")
    lab.call("git", "init", "--quiet")
    return lab


def test_it_predicts_as_it_did_and_retrains(old):
    import mlflow.pyfunc

    members, expected = (pd.read_csv(old.root / name) for name in ("members.csv", "champion.csv"))
    printed = pd.read_csv(io.StringIO(old.cli("predict", "beams", "members.csv").stdout))
    pd.testing.assert_frame_equal(printed, expected, rtol=1e-9)
    loaded = mlflow.pyfunc.load_model(str(old.registry().get(1).folder))
    np.testing.assert_allclose(loaded.predict(members)["design_value"], expected["design_value"])
    for name, predictions in pd.read_csv(old.root / "families.csv").items():
        model = CapacityModel.load(old.root / "data/evaluated/beams/models" / name)
        np.testing.assert_allclose(model.estimate(members), predictions, rtol=1e-9, err_msg=name)

    old.put_data(pd.read_csv(old.root / "data/sources/beams/tests.csv").head(28))
    old.set_search(families=["linear"])
    old.stages()
    assert [decision.version for decision in old.registry().history()] == [1, 2]


def test_a_store_from_an_older_mlflow_is_migrated_and_its_original_kept(old):
    downgrade = """
from alembic import command
from mlflow.store.db.utils import _get_alembic_config
command.downgrade(_get_alembic_config("sqlite:///mlruns/mlflow.db"), "-1")
"""
    old.call(sys.executable, "-c", downgrade)
    assert old.json("history", "beams")["champion_version"] == 1
    assert len(list(old.root.glob("mlruns/mlflow.before-*.db"))) == 1
