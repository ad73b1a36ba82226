"""Chooses the engine and the device for a problem."""

from dataclasses import dataclass, field

from .cpu import redelmeier, sublattice
from .cpu.redelmeier import RedelmeierPlan
from .cpu.stars import StarPlan
from .cpu.sublattice import SublatticePlan
from .errors import InputError, one_of
from .exact.table import Table
from .files import Json
from .lattice.periodic import Lattice
from .places import Place
from .runs.resources import usable_memory
from .runs.tasks import Tally, Work

ENGINES = ("auto", "sublattice", "redelmeier")
DEVICES = ("auto", "cpu", "gpu")

Plan = SublatticePlan | RedelmeierPlan | StarPlan

# Above this, Redelmeier's search takes Z^d through its proper tables.
_MOST_DIRECT_DIMS = 12


def choose_engine(place: Place, size: int, engine: str, device: str) -> str:
    one_of("engine", engine, ENGINES)
    hypercubic = place.space is None or place.dim is not None
    if engine == "sublattice" and not hypercubic:
        raise InputError("the sublattice engine is for Z^d alone: use --engine redelmeier")
    if engine == "sublattice" and device == "gpu":
        raise InputError("the sublattice engine has no GPU path: use --engine redelmeier")
    if engine != "auto":
        return engine
    long_line = place.dim == 1 and size > sublattice.size_limit("site", False, 1)
    return "sublattice" if hypercubic and device != "gpu" and not long_line else "redelmeier"


def size_limit(engine: str, model: str, perimeters: bool, place: Place) -> int:
    if engine == "sublattice":
        return sublattice.size_limit(model, perimeters, place.dim)
    return redelmeier.SIZE_LIMIT


def table_plan(engine: str, model: str, size: int, perimeters: bool, place: Place) -> Plan:
    if engine == "sublattice":
        return SublatticePlan(model, size, perimeters, min(size, place.dim or size))
    space = place.space
    if space is None and place.dim is not None and place.dim <= _MOST_DIRECT_DIMS:
        space = Lattice.hypercubic(place.dim)
    return RedelmeierPlan(model, size, perimeters, space)


def table_of(plan: Json, tally: Tally) -> Table:
    finish = sublattice.table_of if plan["engine"] == "sublattice" else redelmeier.table_of
    return finish(plan, tally)


def covers(stored: Json, wanted: Json) -> bool:
    """Whether a plan's tally holds all that another's would. No engine stands in for another."""
    extents = ("size", "perimeters", "max_dim")
    return stored.keys() == wanted.keys() and all(
        stored[key] >= value if key in extents else stored[key] == value
        for key, value in wanted.items()
    )


@dataclass(frozen=True)
class Assignment:
    """A plan and the wishes for running it: what a thread pool or a Dask worker is handed."""

    plan: Plan = field(repr=False)
    device: str = "auto"
    isa: str | None = None

    def describe(self) -> Json:
        return self.plan.describe()

    def prepare(self, planning_only: bool = False) -> Work:
        if isinstance(self.plan, RedelmeierPlan) and self.device != "cpu" and not planning_only:
            from .gpu import prepare_with_gpu

            if work := prepare_with_gpu(self.plan, self.isa, required=self.device == "gpu"):
                return work
        return self.plan.prepare(usable_memory(), self.isa)
