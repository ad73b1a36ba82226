"""Free and one-sided animals by plainer means, to confirm them. See docs/symmetry.md."""

from collections.abc import Sequence
from typing import Any

from percoseries.base.files import Json
from percoseries.cpu import parts
from percoseries.cpu.engine import Need, TableNeed
from percoseries.cpu.shape_engine import ShapeEngine
from percoseries.cpu.symmetry_needs import Kept, LiftsNeed, ShapeNeed
from percoseries.exact.identities import with_next_count


class Recount(ShapeEngine):
    """Its fixed animals are from the sum rule, so they are a second method to any plain count."""

    name = "recount"
    groundwork = (parts.CONTAINERS, parts.POINT_GROUP)

    def refusal(self, need: ShapeNeed, device: str) -> str | None:
        if need.fixed is not None:
            return "the recount engine counts the fixed animals itself, and takes no --from"
        return super().refusal(need, device)

    def divided(self, need: ShapeNeed) -> list[Need]:
        from percoseries.lattice.symmetry_classes import classes_of, symmetries_of

        terms = tuple(range(1, len(classes_of(symmetries_of(need.lattice, need.model)))))
        tables: list[Need] = [TableNeed(need.model, max(need.size - 1, 1), True, need.place)]
        return tables + [LiftsNeed(need.model, need.size, need.lattice, terms)] * bool(terms)

    def parts(self, need: ShapeNeed) -> list[str]:
        return [parts.LIFTS]

    def kept(self, plan: Json, values: Sequence[Any]) -> Kept:
        table, *terms = values
        table = table.up_to(max(plan["size"] - 1, 1))
        counts = with_next_count(table).totals()
        return sum(terms, Kept({(0, size): count for size, count in enumerate(counts)}))


ENGINE = Recount()
