"""Running git and DVC, with or without an activated environment."""

import os
import subprocess
import sys
import sysconfig
from pathlib import Path

from capacitylab.errors import OperationError
from capacitylab.redaction import redact

DVC = (sys.executable, "-m", "dvc")


def environment(**extra: str) -> dict[str, str]:
    """This environment, with this installation's commands first on the PATH."""
    path = os.pathsep.join([sysconfig.get_path("scripts"), os.environ.get("PATH", os.defpath)])
    return {**os.environ, "PATH": path, **extra}


def attempt(root: Path, *command: str) -> subprocess.CompletedProcess[str]:
    try:
        return subprocess.run(
            command,
            cwd=root,
            env=environment(),
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
        )
    except FileNotFoundError:
        raise OperationError(
            f"'{command[0]}' is not installed. Install it and try again."
        ) from None


def _require(root: Path, title: str, *command: str) -> str:
    done = attempt(root, *command)
    if done.returncode:
        raise OperationError(f"{title} failed: {redact((done.stderr or done.stdout).strip())}")
    return done.stdout


def git(root: Path, *arguments: str) -> str:
    return _require(root, "git", "git", *arguments)


def dvc(root: Path, *arguments: str) -> str:
    return _require(root, f"dvc {arguments[0]}", *DVC, *arguments)
