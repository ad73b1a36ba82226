"""A job is a checked request with its plan. It can be run, estimated or run in shards."""

import logging
import os
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cache
from importlib import import_module
from typing import TYPE_CHECKING, Any, NamedTuple, NoReturn, TypedDict, Unpack, cast

from .base.files import FilePath, Json
from .base.signatures import spelled_out
from .base.verification import Overlap
from .cpu.engine import Plan
from .cpu.work import chosen_isa
from .errors import CheckError, InputError, PatternError, one_of, whole_number
from .exact.table import MODELS
from .kinds.judging import judged
from .kinds.registry import kind_named
from .kinds.result import Result
from .lattice.place import FileOptions, Place, dimension_range, file_options, find_place
from .planning import DEVICES, Assignment, choose_engine, covers, engine_of, is_retired, upgraded
from .runs import runner, shards
from .runs.outlook import warning_if_hopeless
from .runs.resources import memory_text, usable_cores, usable_memory
from .runs.runner import Share
from .runs.shards import Shard
from .runs.store import Store, open_store
from .runs.store import log as store_log
from .runs.tasks import Tally
from .saved import load
from .version import __version__

if TYPE_CHECKING:
    from .runs.estimate import Estimate

MAX_THREADS = 4096

log = logging.getLogger("percoseries")


class RunOptions(TypedDict, total=False):
    engine: str  # auto, or an engine's name
    device: str  # auto, cpu or gpu
    threads: int | None  # by default, every core that the process may use
    store: bool | FilePath  # the default store, none, or this file
    scheduler: str | None  # a Dask scheduler's address
    progress: bool  # on standard error
    isa: str | None  # a vector instruction set other than the best


class PlaceOptions(FileOptions, RunOptions, total=False):
    dim: int | range | str | None  # count, growth and threshold take a range too, or "3..13"
    root: object  # the vertex that the animals on a graph contain; by default, any
    source: FilePath | None  # a saved result or a record to derive from, instead of counting


class JobOptions(PlaceOptions, total=False):
    method: str | None  # series and threshold only
    of_size: int | str  # that of a closed form: a number, or a letter
    denominator: int  # the degree of a Pade approximant's denominator


def provenance(**details: object) -> Json:
    date = time.strftime("%Y-%m-%dT%H:%M:%SZ", time.gmtime())
    return {"program": f"percoseries {__version__}", "date": date, **details}


def _partial_cost(resumed: int) -> Json:
    """The store keeps no times, so a resumed run knows only the cost of its own part."""
    note = f"the times leave out the {resumed} tasks that were resumed from the store"
    return {"partial_cost": note} if resumed else {}


def _with_standing(result: Result) -> Result:
    """A result that contradicts a published number or a confirmed record is never given."""
    result, conflict = judged(result)
    if result.standing.published < result.reach:
        conflict = next(filter(None, map(Overlap.difference, result.overlaps())), conflict)
    if conflict:
        raise CheckError(f"the result is wrong {conflict}")
    return replace(result, provenance={**result.provenance, "standing": result.standing._asdict()})


def _derive(request: Json, plan: Json, tally: Tally, details: Json) -> Result:
    """From a whole tally to a checked result. A run, the store and a merge all end here."""
    counted, checks = engine_of(plan).finish(plan, tally)
    kind, details = kind_named(request["kind"]), {**details, "plan_version": plan["version"]}
    details["checks"] = checks
    return _with_standing(kind.derive(request["model"], request["problem"], details, counted))


class Derivation(NamedTuple):
    """A request that a saved result answers. It stands in for a job."""

    request: Json
    source: Result
    name: str

    def run(self) -> Result:
        log.info("derived from %s; nothing is counted", self.name)
        origin = {key: self.source.provenance.get(key) for key in ("engine", "plan_version")}
        details = provenance(**origin, checks=[])
        kind, problem = kind_named(self.request["kind"]), self.request["problem"]
        return _with_standing(
            kind.from_source(problem, {**details, "from": self.name}, self.source)
        )

    def shard(self, number: int, count: int) -> NoReturn:
        raise InputError("--from counts nothing, so there is nothing to divide into shards")

    def estimate(self, number: int = 1, count: int = 1) -> NoReturn:
        raise InputError("--from counts nothing, so there is nothing to estimate")


@dataclass(frozen=True)
class Job:
    request: Json  # kind, model and problem, as in the result file
    assignment: Assignment
    threads: int
    store: bool | FilePath
    scheduler: str | None
    progress: bool
    at_extent: Callable[[int], Assignment] = field(repr=False, compare=False)  # on the CPU
    # Under `--engine auto`: the same on a named engine, at a size or order, if that can count it.
    on_engine: Callable[[str, int], Assignment | None] = field(
        default=lambda name, extent: None, repr=False, compare=False
    )
    patience: float | None = None  # seconds, past which a run stops with TooLongError
    retired: bool = True  # whether a stored run of an engine's earlier algorithms may answer

    def at(self, extent: int) -> "Job":
        """The same request at another size or order."""
        problem = self.request["problem"] | {kind_named(self.request["kind"]).extent: extent}
        assignment = replace(self.at_extent(extent), device=self.assignment.device)
        return replace(self, request=self.request | {"problem": problem}, assignment=assignment)

    def _by(self, engine: str) -> Assignment | None:
        if engine == self.assignment.describe()["engine"]:
            return self.assignment
        extent = kind_named(self.request["kind"]).extent
        return self.on_engine(engine, self.request["problem"][extent])

    def _resuming(self, share: Share, store: Store | None) -> "Job":
        """This job, or the same on another engine whose unfinished run the store holds."""
        own = self.assignment.describe()["engine"]
        names = store.unfinished_engines(str(share)) if store else []
        for name in sorted(names, key=lambda name: name != own):
            if store and (other := self._by(name)):
                plan, engine = other.describe(), engine_of(other.describe())
                if any(store.holds(x, str(share)) for x in (plan, *engine.forerunners(plan))):
                    if name != own:
                        store_log.warning(
                            "resuming a run of the %s engine; --engine %s starts a faster one",
                            *(name, own),
                        )
                    return replace(self, assignment=other)
                if any(store.holds(x, str(share)) for x in engine.superseded(plan)):
                    store_log.warning(
                        "the store holds an unfinished run of this problem by an earlier "
                        "percoseries, whose tasks differ. It is kept for that release, and this "
                        "run starts afresh"
                    )
        return self

    def _check_memory(self) -> None:
        needed, usable = self.assignment.plan.least_memory(self.threads), usable_memory()
        if needed > usable and self.scheduler is None:
            raise InputError(
                f"this run needs about {memory_text(needed)} of memory, "
                f"but this process may use only {memory_text(usable)}"
            )

    def _compute(self, share: Share, store: Store | None) -> tuple[runner.Outcome, Json]:
        self._check_memory()
        engine = engine_of(self.assignment.describe())
        for library in engine.imports:
            import_module(library)
        start, cpu_start = time.monotonic(), time.process_time()
        extent = kind_named(self.request["kind"]).extent
        goal = self.request["problem"][extent] * (self.patience is None and not self.scheduler)
        with warning_if_hopeless(self.at_extent, extent, goal, self.threads, share.count) as watch:
            outcome = runner.run(
                self.assignment,
                share,
                self.threads,
                store,
                self.scheduler,
                self.progress,
                self.patience,
                watch,
            )
        details = provenance(
            engine=engine.name,
            device=outcome.device,
            threads=None if self.scheduler else self.threads,
            seconds=round(time.monotonic() - start, 3),
            cpu_seconds=None if self.scheduler else round(time.process_time() - cpu_start, 3),
            tasks=outcome.tasks,
            resumed_tasks=outcome.resumed,
            **_partial_cost(outcome.resumed),
        )
        return outcome, details

    def _result(self, plan: Json, tally: Tally, details: Json, store: Store | None) -> Result:
        """A tally that fails a check leaves the store, unless a method's assumption is at fault."""
        try:
            return _derive(self.request, plan, tally, details)
        except CheckError as error:
            if store and not isinstance(error, PatternError):
                for each in (plan, *engine_of(plan).forerunners(plan)):
                    store.forget(each)
            raise

    def run(self) -> Result:
        """The result: from the store if it holds one that reaches as far, or else computed."""
        store = open_store(self.store)

        def serves(stored: Json) -> bool:
            asked = self._by(stored["engine"])
            if asked is None or not covers(stored, asked.describe()):
                return False
            return self.retired or not is_retired(stored)

        if store and (found := store.finished(serves)):
            plan, tally = found
            engine = engine_of(plan)
            origin = f"a finished {engine.name} run of {engine.extent} {plan['size']}"
            if self.patience is None:  # else it is one of many, on the way up to another size
                log.info("answered from the store %s: %s", store.path, origin)
            return self._result(
                plan, tally, provenance(engine=engine.name, from_store=origin), store
            )
        resuming = self._resuming(Share(), store)
        outcome, details = resuming._compute(Share(), store)
        return self._result(resuming.assignment.describe(), outcome.tally, details, store)

    def shard(self, number: int, count: int) -> Shard:
        """Compute share `number` of `count`, from 1. merge() joins the saved files."""
        share, store = _share(number, count), open_store(self.store)
        # All shards of a set must be of one engine, whatever this machine's store holds.
        alone = replace(self, on_engine=lambda name, extent: None)
        outcome, details = alone._resuming(share, store)._compute(share, store)
        return Shard(
            self.request, self.assignment.describe(), outcome.tasks, share, outcome.tally, details
        )

    def estimate(self, number: int = 1, count: int = 1) -> "Estimate":
        """The time and memory of the whole run, or of one shard, on this machine."""
        from .runs.estimate import estimate

        if self.scheduler is not None:
            raise InputError("--estimate samples tasks on this machine: leave out --scheduler")
        self._check_memory()
        least = self.assignment.plan.least_memory(self.threads)
        return estimate(self.assignment, _share(number, count), self.threads, least)


def _share(number: int, count: int) -> Share:
    count = whole_number("the number of shards", count, 1, shards.MAX_SHARDS)
    return Share(whole_number("the shard's number", number, 1, count), count)


def _plan(kind: type[Result], model: str, problem: Json, place: Place, options: JobOptions) -> Plan:
    need = kind.need(model, problem, place)
    engine = choose_engine(need, options.get("engine", "auto"), options.get("device", "auto"))
    if need.size > (limit := engine.limit(need)):
        extents = range(1, 2 * limit)
        most = max(
            n for n in extents if kind.need(model, problem | {kind.extent: n}, place).size <= limit
        )
        word = kind_named(problem.get("of") if "dims" in problem else kind.kind).extent
        raise InputError(
            f"the {word} {problem[kind.extent]} is past the limit of {most} "
            f"for this problem on the {engine.name} engine"
        )
    return engine.plan(need)


def _derivation(
    kind: type[Result], model: str, problem: Json, path: FilePath, options: JobOptions
) -> Derivation:
    if (
        options.get("engine", "auto") != "auto"
        or options.get("device") == "gpu"
        or options.get("scheduler")
    ):
        raise InputError("--from counts nothing: leave out --engine, --device and --scheduler")
    source, name = load(path), os.path.basename(path)
    problem = kind.adapt(problem, source, options)
    if source.model != model or not (reach := kind.reach_from(problem, source)):
        raise InputError(f"this request does not follow from {name}: {source.document().title}")
    if reach < problem[kind.extent]:
        raise InputError(
            f"{name} gives this through {kind.extent} {reach}, not {problem[kind.extent]}"
        )
    return Derivation({"kind": kind.kind, "model": model, "problem": problem}, source, name)


@spelled_out
def job(
    kind: str, model: str, size: int | None = None, **options: Unpack[JobOptions]
) -> Job | Derivation:
    """Check a request and plan it, without starting it. `size` is the verb's size or order.

    >>> print(job("count", "site", 4, dim=2, store=False).run().counts())
    {1: 1, 2: 2, 3: 6, 4: 19}
    """
    if unknown := options.keys() - JobOptions.__optional_keys__:
        raise TypeError(f"unknown option {min(unknown)!r}")
    result = kind_named(kind)
    model = one_of("model", model.lower() if isinstance(model, str) else model, MODELS)
    dims = dimension_range(dim := options.get("dim"))
    place = find_place(dims[0] if dims else dim, options.get("root"), **file_options(options))
    if dims:
        result = kind_named("dimensions")
        options = cast(JobOptions, {**options, "of": kind, "dims": dims})
    if (source := options.get("source")) is not None:
        return _derivation(result, model, result.pose(model, size, place, options), source, options)
    return planned(result, model, size, place, options)


def series_job(
    model: str, size: int | None, of: str, **options: Unpack[JobOptions]
) -> Job | Derivation:
    if one_of("series", of, ("threshold", "growth")) == "threshold":
        return job("series", model, size, **options)
    if options.pop("method", None) is not None or options.pop("denominator", 1) != 1:
        raise InputError("--method and --denominator apply only to the series of the threshold")
    return job("growth-series", model, size, **options)


def planned(
    kind: type[Result], model: str, size: int | None, place: Place, options: JobOptions
) -> Job:
    device = one_of("device", options.get("device", "auto"), DEVICES)
    threads = options.get("threads")
    threads = whole_number(
        "--threads", usable_cores() if threads is None else threads, 1, MAX_THREADS
    )
    chosen_isa(options.get("isa"))
    problem = kind.pose(model, size, place, options)

    def at_extent(extent: int) -> Assignment:
        plan = _plan(kind, model, problem | {kind.extent: extent}, place, options)
        return Assignment(plan, "cpu", options.get("isa"))

    @cache
    def on_engine(name: str, extent: int) -> Assignment | None:
        if options.get("engine", "auto") == "auto":
            with suppress(InputError):
                named = cast(JobOptions, {**options, "engine": name})
                plan = _plan(kind, model, problem | {kind.extent: extent}, place, named)
                return Assignment(plan, device, options.get("isa"))
        return None

    return Job(
        {"kind": kind.kind, "model": model, "problem": problem},
        Assignment(_plan(kind, model, problem, place, options), device, options.get("isa")),
        threads,
        options.get("store", True),
        options.get("scheduler"),
        options.get("progress", False),
        at_extent,
        on_engine,
    )


def merge(paths: Sequence[FilePath]) -> Result:
    """Join a whole set of shard files, in any order."""
    parts, tally = shards.join(paths, upgraded)
    first = parts[0]

    def total(key: str) -> float | None:
        values: list[Any] = [part.provenance.get(key) for part in parts]
        return round(sum(values), 3) if all(type(x) in (int, float) for x in values) else None

    try:
        details = provenance(
            engine=engine_of(first.plan).name,
            shards=len(parts),
            tasks=first.tasks,
            seconds=total("seconds") or 0.0,
            cpu_seconds=total("cpu_seconds"),
            **_partial_cost(int(total("resumed_tasks") or 0)),
        )
        return _derive(first.request, first.plan, tally, details)
    except InputError as error:
        raise InputError(f"cannot merge: {error}") from None
    except (AttributeError, KeyError, TypeError, ValueError):
        raise InputError("cannot merge: the shards' request or plan is malformed") from None
