"""Exact lattice animals, perimeter polynomials, and the series of the percolation threshold.

>>> import percoseries
>>> print(percoseries.series("site", order=7).coefficients[5])
119077/96
"""

import os
from importlib import import_module
from typing import TYPE_CHECKING, Any

from .errors import CheckError, InputError, PercoseriesError, RunError
from .version import __version__

if TYPE_CHECKING:
    from .benchmarks import bench
    from .calibration import calibrate
    from .checks import verify
    from .confirming import confirm
    from .evaluating import evaluate
    from .figures import plot
    from .jobs import job, merge
    from .machine import info
    from .saved import export, load, records
    from .verbs import cluster_size, count, formula, growth, perimeter, series, threshold

__all__ = [
    "CheckError",
    "InputError",
    "PercoseriesError",
    "RunError",
    "__version__",
    "bench",
    "calibrate",
    "cluster_size",
    "confirm",
    "count",
    "evaluate",
    "export",
    "formula",
    "growth",
    "info",
    "job",
    "load",
    "merge",
    "perimeter",
    "plot",
    "records",
    "series",
    "threshold",
    "verify",
]

# Python started in a checkout finds this folder first, but the subpackages only once installed.
if not os.path.isdir(os.path.join(__path__[0], "cpu")):
    __path__ = import_module("pkgutil").extend_path(__path__, __name__)

# Each verb's module is imported on first use, so that `--help` and small commands start quickly.
_HOMES = {
    "bench": "benchmarks",
    "calibrate": "calibration",
    "evaluate": "evaluating",
    "verify": "checks",
    "confirm": "confirming",
    "records": "saved",
    "plot": "figures",
    "job": "jobs",
    "merge": "jobs",
    "info": "machine",
    "load": "saved",
    "export": "saved",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name not in __all__:
            raise AttributeError(f"module 'percoseries' has no attribute {name!r}")
        return getattr(import_module(f".{_HOMES.get(name, 'verbs')}", __name__), name)


def __dir__() -> list[str]:
    return __all__
