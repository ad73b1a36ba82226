"""The order of imports, on a copy of the source laid out as it is installed."""

import ast
import os
import shutil
import subprocess
import sys
from graphlib import CycleError, TopologicalSorter
from json import loads
from pathlib import Path

import pytest

from support import PACKAGES, ROOT

LINT = "from importlinter.cli import lint_imports_command; lint_imports_command()"
GRAPH = (
    "import grimp, json; g = grimp.build_graph('percoseries', cache_dir=None);"
    "print(json.dumps({m: list(g.find_modules_directly_imported_by(m)) for m in g.modules}))"
)


@pytest.fixture(autouse=True)
def layout(own_folder):
    for installed, folder in PACKAGES.items():
        shutil.copytree(ROOT / folder, installed, ignore=shutil.ignore_patterns("__pycache__"))


def python(*words):
    """With -S, an editable install cannot send the tools back to the checkout."""
    path = os.pathsep.join([os.getcwd(), *sys.path])
    return subprocess.run(
        [sys.executable, "-S", "-c", *map(str, words)],
        capture_output=True,
        text=True,
        env=os.environ | {"PYTHONPATH": path},
    )


def contracts():
    return python(LINT, "--config", ROOT / "pyproject.toml", "--no-cache")


def order_of_modules():
    """An import inside a function, or for types alone, counts like any other."""
    graph = loads(python(GRAPH).stdout)
    return list(
        TopologicalSorter({m: set(others) - {m} for m, others in graph.items()}).static_order()
    )


def test_imports_run_one_way_with_no_circle():
    done = contracts()
    assert done.returncode == 0, done.stdout + done.stderr
    assert "percoseries.cpu.redelmeier.frontier" in order_of_modules()


def test_a_wrong_import_would_be_seen():
    with Path("percoseries/exact/polynomial.py").open("a") as source:
        source.write("def f():\n    from .threshold import pade\n    from ..report import plots\n")
    assert "percoseries.exact is not allowed to import percoseries.report" in contracts().stdout
    with pytest.raises(CycleError):
        order_of_modules()


def test_exact_holds_no_float():
    for path in (ROOT / "exact").glob("*.py"):
        for node in ast.walk(ast.parse(path.read_text())):
            assert not isinstance(getattr(node, "value", None), float), path
            assert getattr(node, "id", None) != "float", path
