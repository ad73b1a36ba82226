"""Files that format 1 wrote must keep opening. Never write these samples again."""

import shutil
from pathlib import Path

import pytest

import percoseries
from support import same_numbers

SAMPLES = Path(__file__).parent / "format-1"
REQUESTS = {
    "stars": ("series", "site", 5, {}),
    "sublattice": ("count", "bond", 4, {}),
    "redelmeier": ("perimeter", "site", 3, {"lattice": "honeycomb"}),
}


@pytest.mark.parametrize("engine", REQUESTS)
def test_shards(engine):
    *request, options = REQUESTS[engine]
    merged = percoseries.merge(sorted(SAMPLES.glob(f"{engine}-*.json")))
    assert same_numbers(merged, percoseries.job(*request, **options).run())


@pytest.mark.parametrize("kind", ["count", "cluster-size", "growth", "formula"])
def test_result_files(kind):
    path = SAMPLES / f"{kind}.json"
    assert percoseries.load(path).kind == kind and percoseries.verify(path).passed


def test_the_store():
    served = percoseries.count("site", 6, dim=3, store=shutil.copy(SAMPLES / "store.sqlite", "."))
    assert "from_store" in served.provenance and served.counts()[6] == 3481
