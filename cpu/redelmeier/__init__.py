"""The Redelmeier engine: any lattice or graph. The method: docs/redelmeier.md."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from ...base.files import Json
from ...exact.checks import check_table
from ...exact.closed_forms import closed_table, least_closed_dim
from ...exact.table import Cell, Row, Table, proper_rows, summed
from ...lattice.periodic import Lattice
from ..engine import Counted, Engine, TableNeed, Trial
from ..work import NativeWork, Tally
from .problem import SearchProblem

# Raise this whenever a task's number comes to stand for other work, or its tally changes.
PLAN_VERSION = 1

SIZE_LIMIT = 64

# Above this, Z^d is taken through its proper tables.
_MOST_DIRECT_DIMS = 12


@dataclass(frozen=True)
class RedelmeierPlan(SearchProblem):
    def describe(self) -> Json:
        plan = {"engine": Redelmeier.name, "version": PLAN_VERSION, **vars(self), "space": None}
        if self.space is not None:
            cell = self.space.cell
            plan |= {
                "space": self.space.fingerprint,
                "degrees": list(cell.degrees),
                "rooted": cell.rooted,
            }
        return plan

    def least_memory(self, threads: int) -> int:
        return 50 * 2**20 + 12 * self.entries()

    def prepare(self, memory: int, isa: str | None = None) -> NativeWork:
        from .frontier import RedelmeierWork  # NumPy is slow to import, and only this needs it

        return RedelmeierWork(self, isa)


def table_of(plan: Json, tally: Tally) -> Table:
    """The tally's keys are (space, size, cycles, perimeter)."""
    model, size, perimeters = plan["model"], plan["size"], plan["perimeters"]
    by_space: dict[int, dict[Row, int]] = {}
    for (space, cells, cycles, perimeter), count in sorted(tally.items()):
        vertices = cells + (model == "bond") - cycles if perimeters else 0
        by_space.setdefault(space + 1, {})[Row(cells, 0, vertices, perimeter)] = count
    if plan["space"] is None:
        counted = max(0, least_closed_dim(model, size) - 1)
        closed = closed_table(model, size, perimeters).rows
        top = [(row, count) for row, count in closed.items() if not 0 < row.dim <= counted]
        rows = [*proper_rows(by_space).items(), *top]
        return Table(model, size, perimeters, summed(rows), counted_dim=counted)
    cell = Cell(tuple(plan["degrees"]), plan["rooted"])
    # The search tallies what it adds to a root, so not the site animal that is the root alone.
    lone = [Row(1, 0, 1, degree) if perimeters else Row(1) for degree in cell.degrees]
    rows = [*by_space.get(1, {}).items(), *((row, 1) for row in lone if model == "site")]
    return Table(model, size, perimeters, summed(rows), cell)


class Redelmeier(Engine[TableNeed]):
    name = "redelmeier"
    counts = TableNeed
    versions = (PLAN_VERSION,)
    has_gpu_path = True
    imports = ("numpy",)

    def limit(self, need: TableNeed) -> int:
        return SIZE_LIMIT

    def limits(self) -> dict[str, int]:
        return {self.name: SIZE_LIMIT}

    def plan(self, need: TableNeed) -> RedelmeierPlan:
        space, dim = need.place.space, need.place.dim
        if space is None and dim is not None and dim <= _MOST_DIRECT_DIMS:
            space = Lattice.hypercubic(dim)
        return RedelmeierPlan(need.model, need.size, need.perimeters, space)

    def parts(self, need: TableNeed) -> list[str]:
        return ["Redelmeier's search, but for its last two levels"]

    def finish(self, plan: Json, tally: Tally) -> Counted:
        table = table_of(plan, tally)
        return Counted(table, check_table(table))

    def trials(self, model: str, isas: Sequence[str], gpu: str | None) -> Iterator[Trial]:
        """Each instruction set has its own build of the search, for bond as for site."""
        ways = {isa: {"device": "cpu", "isa": isa} for isa in isas}
        for label, way in (ways | ({gpu: {"device": "gpu"}} if gpu else {})).items():
            tables = [(kind, model, 7, way) for kind in ("perimeter", "count")]
            yield Trial(f"{model}, Redelmeier, {label}: sublattice", tables, rival="sublattice")
            triangles = [("perimeter", model, 7, {**way, "lattice": "triangular"})]
            yield Trial(f"{model}, Redelmeier, {label}, with triangles: published", triangles)


ENGINE = Redelmeier()
