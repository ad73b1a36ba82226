"""Numbers of animals."""

from collections.abc import Iterable
from dataclasses import dataclass

from ..base.files import Json
from ..base.verification import Verification
from ..exact.table import Row
from ..lattice.place import known_as
from ..report.document import Block, Columns, Integers, Part
from ..report.expressions import Binomial, Family, Sum, Term, sum_of
from ..report.published import overlap
from .tables import TableResult


@dataclass(frozen=True)
class CountResult(TableResult):
    kind = "count"
    subject = "Numbers of {} animals"
    blind_spot = (
        "Plain counts obey no sum rule: beyond the published values and closed forms, only "
        "the checksum guards them. Confirm them with a perimeter table or another engine."
    )
    perimeters = False

    def check(self, report: Verification) -> None:
        super().check(report)
        report.compare(overlap.of_counts(self.table, known_as(self.problem)))

    @classmethod
    def lacks(cls, problem: Json) -> dict[Part, str]:
        return {}

    def body(self) -> Iterable[Block]:
        if self.table.cell is None:
            return super().body()
        return [Columns([("size", "animals"), *self.counts().items()], ">>")]

    def families(self) -> list[Family]:
        members: dict[int | None, Sum] = {
            size: sum_of(Term(count, (Binomial(row.dim),) * (row.dim > 0)) for row, count in rows)
            for size, rows in self.by_size()
        }
        return [Family("count", "A", ("d",) * (self.table.cell is None), members)]

    def integers(self) -> Integers:
        """Proper counts make a triangle, read by rows as in A195739 (site) and A385582 (bond)."""
        table, first = self.table, int(self.model == "bond")
        if table.cell is not None:
            return Integers(1, table.totals()[1:])
        sizes = range(1, table.size + 1)
        terms = [table.rows.get(Row(n, k), 0) for n in sizes for k in range(first, n + first)]
        return Integers(1, terms, f"row n is by proper dimension, from {first} on")


KIND = CountResult
