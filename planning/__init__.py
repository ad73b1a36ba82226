"""Asks the engines what they can do, and picks one. Nothing else chooses among them."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import partial
from importlib import import_module
from typing import Any

from ..base.files import Json
from ..cpu import ENGINES
from ..cpu.engine import Engine, Need, Plan
from ..errors import InputError, one_of
from ..runs.resources import usable_memory
from ..runs.shards import Shard
from ..runs.tasks import Tally, Work

DEVICES = ("auto", "cpu", "gpu")


def engine_named(name: object) -> Engine[Any]:
    engine: Engine[Any] = import_module(f"..cpu.{one_of('engine', name, ENGINES)}", __name__).ENGINE
    return engine


def engines() -> Iterator[Engine[Any]]:
    return map(engine_named, ENGINES)


def _objection(engine: Engine[Any], need: Need, device: str) -> str | None:
    if engine.name not in need.engines:
        return f"the {engine.name} engine does not count {need.what}"
    return engine.refusal(need, device)


def able_engines(need: Need, device: str) -> Iterator[Engine[Any]]:
    return (each for each in map(engine_named, need.engines) if each.refusal(need, device) is None)


def choose_engine(need: Need, name: str, device: str) -> Engine[Any]:
    """The need may still be past its limit."""
    if one_of("engine", name, ("auto", *ENGINES)) != "auto":
        if objection := _objection(engine := engine_named(name), need, device):
            raise InputError(f"{objection}: leave out --engine")
        return engine
    for engine in able_engines(need, device):
        if engine.volunteers(need):
            return engine
    raise InputError(f"{engine_named(need.engines[0]).refusal(need, device)}: leave out --device")


def engine_of(plan: Json) -> Engine[Any]:
    """The engine that can finish the tally of a plan from a file."""
    name, version = plan.get("engine"), plan.get("version")
    if name not in ENGINES:
        raise InputError(f"the plan is of the engine {name!r}, which this percoseries lacks")
    engine = engine_named(name)
    if type(version) is not int or version not in engine.versions:
        known = " and ".join(map(str, engine.versions))
        raise InputError(
            f"the plan has version {version!r} of the {name} engine, and this percoseries reads "
            f"version {known}: use the release that wrote it"
        )
    return engine


def covers(stored: Json, wanted: Json) -> bool:
    """Whether a plan's tally holds all that another's would. Both must be of one engine."""
    engine = engine_of(wanted)
    known = stored["engine"] == engine.name and stored["version"] in engine.versions
    return known and engine.covers(stored, wanted)


def is_retired(plan: Json) -> bool:
    """Whether its engine has since changed its algorithms."""
    return bool(plan["version"] < engine_of(plan).since)


def upgraded(shard: Shard) -> Shard:
    """The shard as one of the present plan, if its tasks are that plan's."""
    try:
        plan, tally = engine_of(shard.plan).upgrade(shard.plan, shard.tally)
    except (AttributeError, InputError):
        return shard  # refused once its set is whole
    return replace(shard, plan=plan, tally=tally)


@dataclass(frozen=True)
class Assignment:
    """A plan and the wishes for running it: what a thread pool or a Dask worker is handed."""

    plan: Plan = field(repr=False)
    device: str = "auto"
    isa: str | None = None

    def describe(self) -> Json:
        return self.plan.describe()

    def forerunners(self) -> list[tuple[Json, Callable[[Tally], Tally]]]:
        engine = engine_of(self.describe())

        def convert(plan: Json, tally: Tally) -> Tally:
            return engine.upgrade(plan, tally)[1]

        return [(plan, partial(convert, plan)) for plan in engine.forerunners(self.describe())]

    def prepare(self, planning_only: bool = False, memory: int | None = None) -> Work:
        if self.device != "cpu" and not planning_only and engine_of(self.describe()).has_gpu_path:
            from ..gpu import prepare_with_gpu

            if work := prepare_with_gpu(self.plan, self.isa, required=self.device == "gpu"):
                return work
        return self.plan.prepare(min(usable_memory(), memory or usable_memory()), self.isa)
