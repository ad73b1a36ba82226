"""The Redelmeier engine: any lattice or graph. The method: docs/redelmeier.md."""

from dataclasses import dataclass
from math import comb
from typing import TYPE_CHECKING

from ...errors import InputError
from ...exact.closed_forms import closed_table, least_closed_dim
from ...exact.table import Cell, Row, Table, proper_rows, summed
from ...files import Json, checksum
from ...lattice.graph import RootedGraph
from ...lattice.periodic import MAX_ENTRIES, Lattice
from ..work import Tally

if TYPE_CHECKING:
    from .frontier import RedelmeierWork

# Raise this whenever a task's number comes to stand for other work, or its tally changes.
PLAN_VERSION = 1

SIZE_LIMIT = 64

Space = Lattice | RootedGraph


def cell_of(space: Space) -> Cell:
    if isinstance(space, RootedGraph):
        return Cell((len(space.neighbours[0]),), rooted=True)
    return Cell(tuple(map(len, space.steps())))


def fingerprint(space: Space) -> str:
    if isinstance(space, RootedGraph):
        return checksum(space.neighbours)
    return checksum([space.sites, space.bonds])


@dataclass(frozen=True)
class RedelmeierPlan:
    """The animals through `size` on one space or, with none, on Z^1, Z^2, ... in turn."""

    model: str
    size: int
    perimeters: bool
    space: Space | None

    def __post_init__(self) -> None:
        if self._entries() > MAX_ENTRIES:
            raise InputError(
                f"size {self.size} in this dimension is past the Redelmeier engine's limit of "
                "2^28 adjacency entries"
            )

    @property
    def radius(self) -> int:
        """How far from its root a vertex can be whose neighbours the search looks at."""
        return self.size - 1

    @property
    def spaces(self) -> list[Space]:
        if self.space is not None:
            return [self.space]
        return [Lattice.hypercubic(d) for d in range(1, least_closed_dim(self.model, self.size))]

    def _entries(self) -> int:
        """About how many adjacency entries the hypercubic spaces need: each is an l1 ball."""
        dims = [
            s.dim for s in self.spaces if isinstance(s, Lattice) and s == Lattice.hypercubic(s.dim)
        ]
        return sum(
            d * 2**k * comb(d, k) * comb(self.radius, k) * 3 // 2
            for d in dims
            for k in range(d + 1)
        )

    def describe(self) -> Json:
        plan = {"engine": "redelmeier", "version": PLAN_VERSION, **vars(self), "space": None}
        if self.space is not None:
            cell = cell_of(self.space)
            plan |= {
                "space": fingerprint(self.space),
                "degrees": list(cell.degrees),
                "rooted": cell.rooted,
            }
        return plan

    def least_memory(self, threads: int) -> int:
        return 50 * 2**20 + 12 * self._entries()

    def prepare(self, memory: int, isa: str | None = None) -> "RedelmeierWork":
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
        enumerated = proper_rows(by_space)
        closed = closed_table(model, size, perimeters).rows
        top = [(row, count) for row, count in closed.items() if row.dim not in by_space]
        return Table(model, size, perimeters, summed([*enumerated.items(), *top]))
    cell = Cell(tuple(plan["degrees"]), plan["rooted"])
    # The search tallies what it adds to a root, so not the site animal that is the root alone.
    lone = [Row(1, 0, 1, degree) if perimeters else Row(1) for degree in cell.degrees]
    rows = [*by_space.get(1, {}).items(), *((row, 1) for row in lone if model == "site")]
    return Table(model, size, perimeters, summed(rows), cell)
