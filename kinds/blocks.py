"""What the kinds that come from the blocks of Z^d share. The method: docs/blocks.md."""

from abc import abstractmethod
from dataclasses import dataclass, field
from typing import Any, Self

from ..base.files import Json
from ..cpu.engine import TableNeed
from ..errors import CheckError, InputError, PatternError, whole_number
from ..exact.blocks import Blocks, blocks_of, check_blocks, size_for_blocks
from ..exact.identities import with_next_count
from ..exact.table import Table
from ..lattice.place import Place
from ..report.result_file import read_list, read_rational
from .result import Numbers, Result, Route
from .tables import noting_uncounted

OBSERVED = (
    "Derived from exact counts by the blocks P_j. Every step is proved but one: that P_j has "
    "degree {} is observed, and checked on every spare coefficient."
)


@dataclass(frozen=True)
class FromBlocks(Result):
    blind_spot = (
        "The file's results follow from its blocks, which only the checksum guards. "
        "`confirm` computes them again."
    )
    derivation = ("the steps from a table to its blocks, and on from those",)

    blocks: Blocks = field(repr=False)

    @classmethod
    def lead(cls, model: str) -> int:
        """By how much its extent exceeds the number of blocks behind it."""
        return 0

    @classmethod
    def _order(cls, model: str, problem: Json) -> int:
        return max(int(problem[cls.extent]) - cls.lead(model), 1)

    @classmethod
    def on_every_dimension(cls, place: Place) -> None:
        if place.space is not None:
            raise InputError(f"a {cls.kind} result is for Z^d alone")

    @classmethod
    def need(cls, model: str, problem: Json, place: Place) -> TableNeed:
        """Of bond tables, only those with perimeters tell the cycles."""
        return TableNeed(model, size_for_blocks(model, cls._order(model, problem)), model == "bond")

    @classmethod
    def derive(cls, model: str, problem: Json, provenance: Json, counted: Any) -> Self:
        try:
            spare = check_blocks(counted)
        except CheckError as error:
            raise PatternError(str(error)) from None
        checks = [*dict.fromkeys([*provenance.get("checks", ()), "block coefficients"])]
        details = {**noting_uncounted(provenance, counted), "checks": checks, "spare": spare}
        order = cls._order(model, problem)
        table = counted.up_to(size_for_blocks(model, order))
        return cls(model, problem, details, blocks_of(table, order))

    @classmethod
    def _reach_of(cls, table: Table | None) -> int:
        site = table is not None and table.model == "site"
        if table is None or table.cell or not (site or table.perimeters):
            return 0
        order = table.size // 2 - site
        return order + cls.lead(table.model) if order > 0 else 0

    @classmethod
    def reach_from(cls, problem: Json, source: Result) -> int:
        if isinstance(source, FromBlocks):
            return len(source.blocks) + cls.lead(source.model)
        return cls._reach_of(source.offered_table())

    @classmethod
    def from_source(cls, problem: Json, provenance: Json, source: Result) -> Self:
        if isinstance(source, FromBlocks):
            blocks = source.blocks[: cls._order(source.model, problem)]
            return cls(source.model, problem, provenance, blocks)
        return cls.derive(source.model, problem, provenance, source.offered_table())

    @abstractmethod
    def derived(self) -> Json:
        """The part of its payload that follows from the blocks."""

    def payload(self) -> Json:
        listed = [[[*key, str(value)] for key, value in sorted(p.items())] for p in self.blocks]
        return {**self.derived(), "blocks": listed}

    @classmethod
    def read(cls, model: str, problem: Json, provenance: Json, payload: Json) -> Self:
        whole_number(cls.extent, problem[cls.extent], 0, 16)
        blocks = []
        for j, terms in enumerate(
            read_list(payload["blocks"], cls._order(model, problem), "blocks"), 1
        ):
            block = {}
            for a, c, value in terms:
                cycles = whole_number("a power of x", c, 0, j * (model == "bond"))
                most = 2 * j + (model == "site") - cycles
                block[whole_number("a power of g", a, j + 1 - cycles, most), cycles] = (
                    read_rational(value)
                )
            if not block:
                raise ValueError("a block is empty")
            blocks.append(block)
        result = cls(model, problem, provenance, tuple(blocks))
        for key, value in result.derived().items():
            if payload[key] != value:
                raise CheckError(f"its {key} do not follow from its blocks")
        return result

    def counted_at(self) -> Json:
        return {}

    def routes(self) -> list[Route]:
        def counts(second: Result) -> Table | None:
            table = second.offered_table()
            return with_next_count(table) if table and table.perimeters and not table.cell else None

        def pair(second: Result, extent: int) -> tuple[Numbers, Numbers]:
            again = self.derive("site", self.problem | {self.extent: extent}, {}, counts(second))
            return self.through(extent), again.numbers()

        def request(extent: int) -> tuple[str, int, Json]:
            size = size_for_blocks("site", self._order("site", {self.extent: extent}))
            return "perimeter", size - 1, {}

        def reach(second: Result) -> int:
            return self._reach_of(counts(second))

        how = "the sum rule on the perimeter tables one size smaller"
        route = Route("sum-rule", how, request, reach, pair, self.derivation)
        return [route] * (self.model == "site")

    def where(self) -> str:
        return "Z^d"

    def notes(self) -> list[str]:
        return [OBSERVED.format("2j + 1" if self.model == "site" else "2j")]
