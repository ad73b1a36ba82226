"""Files that format 1 wrote must keep opening. Never write these samples again."""

import json
import shutil
from pathlib import Path

import pytest

import percoseries
from percoseries.planning import engines
from percoseries.runs.store import WHOLE, Store
from percoseries.runs.tasks import Checkpoint, tally_from_json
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


PLANS = sorted((Path(__file__).parent / "plans").glob("*.json"))


def job_of(shard):
    """The same request, to the engine that is meant to go on with it."""
    kind, model, problem = shard["request"].values()
    options = {key: problem[key] for key in ("dim", "lattice") if key in problem}
    size = problem.get("size", problem.get("order"))
    return percoseries.job(
        kind, model, size, engine=shard["plan"]["engine"], store=False, **options
    )


@pytest.mark.parametrize("path", PLANS, ids=lambda path: path.stem)
def test_a_released_shard_merges_with_a_fresh_one(path):
    """If this fails, tasks have changed their meaning: raise the engine's PLAN_VERSION."""
    shard = json.loads(path.read_text())
    job = job_of(shard)
    job.shard(2, 2).save("fresh.json")
    assert shard["tasks"] > 3 and same_numbers(percoseries.merge([path, "fresh.json"]), job.run())


@pytest.mark.parametrize("engine", list(engines()), ids=lambda engine: engine.name)
def test_each_engines_present_plan_has_a_sample(engine):
    """Add shard 1/2 of a small problem to plans/ for each new version."""
    plans = [json.loads(path.read_text())["plan"] for path in PLANS]
    assert (engine.name, max(engine.versions)) in {(x["engine"], x["version"]) for x in plans}


def test_an_unfinished_run_of_the_first_sublattice_plan_resumes():
    job = percoseries.job("count", "bond", 13, store="store")
    shard = json.loads((PLANS[0].parent / "sublattice-1-bond-counts.json").read_text())
    done = sum(1 << task for task in range(0, shard["tasks"], 2))
    half = Checkpoint(shard["tasks"], done, tally_from_json(shard["tally"]))
    Store(Path("store")).save(shard["plan"], WHOLE, half, False)
    resumed, fresh = job.run(), percoseries.count("bond", 13, store=False)
    assert resumed == fresh and resumed.provenance["resumed_tasks"] == done.bit_count()
    # Half of its tasks kept no balance, so that check is not claimed, now or later.
    assert "balance" in fresh.provenance["checks"]
    assert "balance" not in resumed.provenance["checks"] + job.run().provenance["checks"]
