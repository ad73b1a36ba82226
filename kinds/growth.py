"""The growth rate lambda and the exponent theta."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from math import exp
from typing import Any, Self

from ..base.files import Json
from ..base.verification import Verification
from ..errors import InputError
from ..exact.table import Table
from ..lattice.place import Place, known_as
from ..report.document import Block, Columns, Part
from ..report.published import overlap
from ..report.result_file import read_count, read_list
from .tables import FromTable


def _estimates(rows: list[Json], *keys: str) -> list[Json]:
    for row in rows:
        for key in (*keys, "ln_lambda", "theta"):
            if type(row[key]) not in (int, float) or not abs(row[key]) < 700:
                raise ValueError(f"{row[key]!r} is not a likely value of {key}")
    return rows


@dataclass(frozen=True)
class GrowthResult(FromTable):
    """Numerical estimates from exact counts. `fits` shows how they move with the sizes fitted."""

    kind = "growth"
    subject = "Growth of {} animals"
    blind_spot = "The estimates are extrapolations, and no check shows how near the truth they are."
    least = 7
    perimeters = False

    counts: tuple[int, ...] = field(repr=False)  # from size 1 on
    local: list[Json] = field(repr=False)
    fits: list[Json] = field(repr=False)
    estimate: Json

    @property
    def ln_lambda(self) -> float:
        return float(self.estimate["ln_lambda"])

    @property
    def theta(self) -> float:
        return float(self.estimate["theta"])

    @classmethod
    def pose(cls, model: str, extent: int | None, place: Place, options: Mapping[str, Any]) -> Json:
        if place.dim is None or place.space is not None:
            raise InputError("growth needs --dim")
        return super().pose(model, extent, place, options)

    @classmethod
    def of_table(cls, problem: Json, provenance: Json, table: Table) -> Self:
        from ..estimates.growth import fit_growth

        counts = tuple(table.totals()[1:])
        return cls(table.model, problem, provenance, counts, *fit_growth(counts))

    def payload(self) -> Json:
        fitted = {"local": self.local, "fits": self.fits, "estimate": self.estimate}
        return {"counts": list(map(str, self.counts)), **fitted}

    @classmethod
    def read(cls, model: str, problem: Json, provenance: Json, payload: Json) -> Self:
        spreads = ("ln_lambda_spread", "theta_spread")
        return cls(
            model,
            problem,
            provenance,
            tuple(
                map(read_count, read_list(payload["counts"], cls.read_extent(problem), "counts"))
            ),
            _estimates(payload["local"], "size"),
            _estimates(payload["fits"], "first", "last"),
            _estimates([payload["estimate"]], "first", "last", *spreads)[0],
        )

    def check(self, report: Verification) -> None:
        report.compare(overlap.of_totals(self.model, (0, *self.counts), known_as(self.problem)))

    @classmethod
    def lacks(cls, problem: Json) -> dict[Part, str]:
        reason = "growth estimates are not exact: use text, json or csv"
        return {"families": reason, "integers": reason}

    def body(self) -> list[Block]:
        local = [[x["size"], f"{x['ln_lambda']:.6f}", f"{x['theta']:.5f}"] for x in self.local]
        fits = [
            [f"{fit['first']} to {fit['last']}", f"{fit['ln_lambda']:.4f}", f"{fit['theta']:.3f}"]
            for fit in self.fits
        ]
        best = self.estimate
        return [
            "From three consecutive sizes, ending at:",
            Columns([["size", "ln lambda", "theta"], *local], ">>>"),
            "",
            "Extrapolated, by the sizes fitted:",
            Columns([["sizes", "ln lambda", "theta"], *fits], ">>>"),
            "",
            f"Fitting sizes {best['first']} to {best['last']}:",
            f"ln lambda = {self.ln_lambda:.4f} (lambda = {exp(self.ln_lambda):.3f}); "
            f"other sizes move it by up to {best['ln_lambda_spread']:.4f}",
            f"theta     = {self.theta:.3f}; "
            f"other sizes move it by up to {best['theta_spread']:.3f}",
        ]

    def grid(self) -> Iterator[Sequence[object]]:
        yield ["estimate", "first_size", "last_size", "ln_lambda", "theta"]
        for row in self.local:
            yield ["local", row["size"] - 2, row["size"], row["ln_lambda"], row["theta"]]
        for fit in self.fits:
            yield ["fit", fit["first"], fit["last"], fit["ln_lambda"], fit["theta"]]

    def _repr_latex_(self) -> str:
        return rf"$\ln\lambda \approx {self.ln_lambda:.4f},\quad \theta \approx {self.theta:.3f}$"


KIND = GrowthResult
