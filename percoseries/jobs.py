"""A job is a checked request with its plan. It can be run, estimated or run in shards."""

import logging
import time
from collections.abc import Sequence
from dataclasses import dataclass
from importlib import import_module
from typing import TypedDict, Unpack

from .cpu.redelmeier import RedelmeierPlan
from .cpu.stars import ORDER_LIMITS, StarPlan
from .cpu.work import chosen_isa
from .derive import BadTallyError, derive, table_size
from .engines import DEVICES, Assignment, Plan, choose_engine, covers, size_limit, table_plan
from .errors import InputError, one_of, whole_number
from .exact.table import MODELS
from .files import FilePath, Json
from .places import Place, find_place
from .report.results import Result
from .runs import runner, shards
from .runs.estimate import Estimate, estimate
from .runs.resources import memory_text, usable_cores, usable_memory
from .runs.runner import Share
from .runs.shards import Shard
from .runs.store import Store, open_store
from .version import __version__

KINDS = ("series", "perimeter", "count", "cluster-size", "growth")
METHODS = ("stars", "pade", "classical")
MAX_THREADS = 4096

_LEAST_GROWTH_SIZE = 7

log = logging.getLogger("percoseries")


class RunOptions(TypedDict, total=False):
    engine: str  # auto, sublattice or redelmeier
    device: str  # auto, cpu or gpu
    threads: int | None  # by default, every core that the process may use
    store: bool | FilePath  # the default store, none, or this file
    scheduler: str | None  # a Dask scheduler's address
    progress: bool  # on standard error
    isa: str | None  # a vector instruction set other than the best


class PlaceOptions(RunOptions, total=False):
    dim: int | None
    lattice: FilePath | None  # a built-in name, or a file
    graph: FilePath | None  # an edge list
    root: str | int | None
    header: bool | None  # whether the edge list's first row is a header; by default, detected


class JobOptions(PlaceOptions, total=False):
    method: str  # series only
    denominator: int  # the degree of a Pade approximant's denominator


def provenance(**details: object) -> Json:
    date = time.strftime("%Y-%m-%dT%H:%M:%SZ", time.gmtime())
    return {"program": f"percoseries {__version__}", "date": date, **details}


@dataclass(frozen=True)
class Job:
    request: Json  # kind, model and problem, as in the result file
    assignment: Assignment
    threads: int
    store: bool | FilePath
    scheduler: str | None
    progress: bool

    def _check_memory(self) -> None:
        needed, usable = self.assignment.plan.least_memory(self.threads), usable_memory()
        if needed > usable and self.scheduler is None:
            raise InputError(
                f"this run needs about {memory_text(needed)} of memory, "
                f"but this process may use only {memory_text(usable)}"
            )

    def _compute(self, share: Share, store: Store | None) -> tuple[runner.Outcome, Json]:
        self._check_memory()
        if isinstance(self.assignment.plan, RedelmeierPlan):
            import_module("numpy")  # start-up, which the recorded time should not include
        start, cpu_start = time.monotonic(), time.process_time()
        outcome = runner.run(
            self.assignment, share, self.threads, store, self.scheduler, self.progress
        )
        details = provenance(
            engine=self.assignment.describe()["engine"],
            device=outcome.device,
            threads=None if self.scheduler else self.threads,
            seconds=round(time.monotonic() - start, 3),
            cpu_seconds=None if self.scheduler else round(time.process_time() - cpu_start, 3),
            tasks=outcome.tasks,
            resumed_tasks=outcome.resumed,
        )
        return outcome, details

    def run(self) -> Result:
        """The result: from the store if it holds one that reaches as far, or else computed."""
        store, plan = open_store(self.store), self.assignment.describe()
        if store and (found := store.finished(lambda stored: covers(stored, plan))):
            plan, tally = found
            extent = "order" if plan["engine"] == "stars" else "size"
            origin = f"a finished {plan['engine']} run of {extent} {plan['size']}"
            log.info("answered from the store %s: %s", store.path, origin)
            details = provenance(engine=plan["engine"], from_store=origin)
        else:
            outcome, details = self._compute(Share(), store)
            tally = outcome.tally
        try:
            return derive(self.request, plan, tally, details)
        except BadTallyError:
            if store:
                store.forget(plan)
            raise

    def shard(self, number: int, count: int) -> Shard:
        """Compute share `number` of `count`, from 1. merge() joins the saved files."""
        share = _share(number, count)
        outcome, details = self._compute(share, open_store(self.store))
        return Shard(
            self.request, self.assignment.describe(), outcome.tasks, share, outcome.tally, details
        )

    def estimate(self, number: int = 1, count: int = 1) -> Estimate:
        """The time and memory of the whole run, or of one shard, on this machine."""
        if self.scheduler is not None:
            raise InputError("--estimate samples tasks on this machine: leave out --scheduler")
        self._check_memory()
        least = self.assignment.plan.least_memory(self.threads)
        return estimate(self.assignment, _share(number, count), self.threads, least)


def _share(number: int, count: int) -> Share:
    count = whole_number("the number of shards", count, 1, shards.MAX_SHARDS)
    return Share(whole_number("the shard's number", number, 1, count), count)


def _series_plan(
    model: str, order: int | None, options: JobOptions, place: Place
) -> tuple[Json, Plan]:
    method = one_of("method", options.get("method", "stars"), METHODS)
    denominator = whole_number("the denominator", options.get("denominator", 1), 1, 2)
    engine, device = options.get("engine", "auto"), options.get("device", "auto")
    if place.space is not None:
        raise InputError("the threshold series is for Z^d alone")
    if denominator != 1 and method != "pade":
        raise InputError("--denominator applies only to --method pade")
    if order is None:
        order = 5 if (model, method) == ("site", "classical") else 6  # as far as the paper went
    problem: Json = {"order": order, "method": method, **place.describe()}
    if method == "pade":
        problem["denominator"] = denominator
    if method == "stars":
        if engine != "auto" or device == "gpu":
            raise InputError(
                "star graphs have their own CPU engine: leave out --engine and --device"
            )
        problem["order"] = whole_number(
            "the order", order, 1, ORDER_LIMITS[model], f"for {model} stars"
        )
        return problem, StarPlan(model, problem["order"])
    engine = choose_engine(Place(), 0, engine, device)
    limit = size_limit(engine, model, True, Place())
    most = max(
        j for j in range(1, 40) if table_size("series", model, {**problem, "order": j}) <= limit
    )
    problem["order"] = whole_number(
        "the order", order, 1, most, f"for {model} by the {method} method"
    )
    return problem, table_plan(engine, model, table_size("series", model, problem), True, Place())


def _table_plan(
    kind: str, model: str, size: int | None, options: JobOptions, place: Place
) -> tuple[Json, Plan]:
    if "method" in options or "denominator" in options:
        raise InputError("a method applies only to series")
    if kind == "growth" and (place.dim is None or place.space is not None):
        raise InputError("growth needs --dim")
    name = "order" if kind == "cluster-size" else "size"
    least = _LEAST_GROWTH_SIZE if kind == "growth" else 1
    perimeters = kind in ("perimeter", "cluster-size")
    size = whole_number(f"the {name}", size, least, None)
    engine = choose_engine(
        place, size, options.get("engine", "auto"), options.get("device", "auto")
    )
    limit = size_limit(engine, model, perimeters, place)
    whole_number(f"the {name}", size, least, limit, f"for this problem on the {engine} engine")
    return {name: size, **place.describe()}, table_plan(engine, model, size, perimeters, place)


def job(kind: str, model: str, size: int | None = None, **options: Unpack[JobOptions]) -> Job:
    """Check a request and plan it, without starting it. `size` is the verb's size or order.

    >>> print(job("count", "site", 4, dim=2, store=False).run().counts())
    {1: 1, 2: 2, 3: 6, 4: 19}
    """
    if unknown := options.keys() - JobOptions.__optional_keys__:
        raise TypeError(f"unknown option {min(unknown)!r}")
    one_of("kind of result", kind, KINDS)
    one_of("model", model, MODELS)
    device = one_of("device", options.get("device", "auto"), DEVICES)
    threads = options.get("threads")
    threads = whole_number(
        "--threads", usable_cores() if threads is None else threads, 1, MAX_THREADS
    )
    chosen_isa(options.get("isa"))
    place = find_place(
        options.get("dim"),
        options.get("lattice"),
        options.get("graph"),
        options.get("root"),
        options.get("header"),
    )
    if kind == "series":
        problem, plan = _series_plan(model, size, options, place)
    else:
        problem, plan = _table_plan(kind, model, size, options, place)
    return Job(
        {"kind": kind, "model": model, "problem": problem},
        Assignment(plan, device, options.get("isa")),
        threads,
        options.get("store", True),
        options.get("scheduler"),
        options.get("progress", False),
    )


def merge(paths: Sequence[FilePath]) -> Result:
    """Join a whole set of shard files, in any order."""
    parts, tally = shards.join(paths)
    first = parts[0]
    seconds = [part.provenance.get("seconds") for part in parts]
    details = provenance(
        engine=first.plan["engine"],
        shards=len(parts),
        tasks=first.tasks,
        seconds=round(sum(each for each in seconds if isinstance(each, float)), 3),
    )
    return derive(first.request, first.plan, tally, details)
