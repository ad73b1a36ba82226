"""The growth rate lambda and the exponent theta."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from math import exp
from typing import Any, Self

from ..base.files import Json
from ..base.verification import Overlap, Verification
from ..errors import CheckError, InputError
from ..exact.table import Row, Table
from ..lattice.place import Place, cell_of, known_as
from ..report.document import Block, Columns, Part
from ..report.published import overlap
from ..report.result_file import read_count, read_list
from .result import Numbers, Route
from .routes import sum_rule_route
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
        if "dim" not in problem:
            raise ValueError("its problem has no dimension")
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

    def offered_table(self) -> Table:
        return Table(self.model, self.reach, False, self.numbers(), cell_of(self.problem))

    def numbers(self) -> Numbers:
        return {Row(size): count for size, count in enumerate(self.counts, 1)}

    def overlaps(self) -> Iterator[Overlap]:
        return overlap.of_counts(self.offered_table(), known_as(self.problem))

    def check(self, report: Verification) -> None:
        super().check(report)
        report.attempt("the estimates follow from the counts", self._fit_again)

    def _fit_again(self) -> None:
        """To a tolerance, as a fit's last digits depend on the numerical libraries."""
        from ..estimates.growth import fit_growth

        if min(self.counts) < 1 or self.reach < self.least:
            raise CheckError("the counts are too few, or not positive")
        local, fits, estimate = fit_growth(self.counts)
        saved, fresh = [*self.local, *self.fits, self.estimate], [*local, *fits, estimate]
        if len(saved) != len(fresh):
            raise CheckError(f"there are {len(saved)} estimates, not {len(fresh)}")
        for ours, again in zip(saved, fresh, strict=True):
            for key in again:
                if key not in ours or abs(ours[key] - again[key]) > 1e-5:
                    raise CheckError(
                        f"{key} is {ours.get(key)}, but the fit gives {again.get(key)}"
                    )

    def routes(self) -> list[Route]:
        return [sum_rule_route(self)]

    @classmethod
    def lacks(cls, problem: Json) -> dict[Part, str]:
        reason = "growth estimates are not exact: use text, json or csv"
        return {"families": reason, "integers": reason}

    def notes(self) -> list[str]:
        marked = self.standing.published < self.reach
        return ["The fits rest on exact counts, which stand as follows."] * marked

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
