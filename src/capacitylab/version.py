"""What identifies the code that fits models."""

from functools import cache
from importlib import metadata
from pathlib import Path

from capacitylab import __version__
from capacitylab.files import file_sha256, fingerprint

_FITTING_CODE = ("models", "equations", "mechanics", "search")
_FITTING_LIBRARIES = (
    "numpy",
    "scikit-learn",
    "xgboost",
    "xgboost-cpu",
    "lightgbm",
    "torch",
    "optuna",
)


@cache
def code_fingerprint() -> str:
    """Changes whenever a trial could give another result, so that old trials are not reused."""
    package = Path(__file__).parent
    sources = sorted(path for part in _FITTING_CODE for path in (package / part).rglob("*.py"))
    return fingerprint([file_sha256(path) for path in sources])


@cache
def library_versions() -> dict[str, str]:
    versions = {}
    for name in _FITTING_LIBRARIES:
        try:
            versions[name] = metadata.version(name)
        except metadata.PackageNotFoundError:
            continue
    return versions


def release_stamp() -> str:
    return f"capacitylab {__version__} {code_fingerprint()}\n"
