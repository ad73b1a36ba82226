"""The series of the percolation threshold of Z^d in 1/sigma."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Self

from gmpy2 import mpq

from ..base.files import Json
from ..base.verification import Overlap, Verification
from ..cpu.engine import Need, StarNeed, TableNeed
from ..errors import CheckError, InputError, PatternError, one_of, whole_number
from ..exact import threshold
from ..exact.identities import cluster_size_in_sigma
from ..exact.polynomial import Poly
from ..exact.table import Table
from ..exact.threshold import Series, StarSums
from ..lattice.place import Place
from ..report import published
from ..report.document import Block, Columns, Equation
from ..report.expressions import Family, Power, Sum, Term, polynomial, sum_of
from ..report.result_file import exact_text, read_list, read_poly, read_rational
from .result import Result
from .tables import noting_uncounted

METHODS = ("stars", "pade", "classical")

_ASSUMPTIONS = {
    ("stars", 1): "Method: star graphs. Nothing is fitted; the expansion in 1/sigma is formal.",
    ("pade", 1): "Method: Pade approximants (l-1,1). "
    "It assumes that the coefficient of sigma^-j settles at l = 2j - 1.",
    ("pade", 2): "Method: Pade approximants (l-2,2). "
    "It assumes that the coefficient of sigma^-j settles at l = max(2j, 6).",
    ("classical", 1): "Method: classical. It assumes that the coefficient of sigma^-j in "
    "b_r / sigma^r is a polynomial in r for r >= 2j, of degree {}.",
}
_FITS = {"polynomials": "b_r / sigma^r", "logarithm": "ln(b_r / sigma^r)"}


def _table_size(model: str, problem: Json) -> int:
    if problem["method"] == "classical":
        last_b = threshold.fit_range(model, problem["order"] - 1)[-1]
    else:
        last_b = threshold.pade_length(model, problem["order"], problem["denominator"])
    return threshold.table_size_for(model, last_b)


def _from_table(table: Table, problem: Json) -> tuple[Series, Json]:
    b = cluster_size_in_sigma(table)[1]
    if problem["method"] == "classical":
        fit = threshold.classical(table.model, b, problem["order"])
        parts = {"polynomials": fit.polynomials, "logarithm": fit.logarithm}
        return fit.series, {name: list(map(exact_text, polys)) for name, polys in parts.items()}
    settling = threshold.pade(table.model, b, problem["order"], problem["denominator"])
    rows = [{"l": length, "terms": list(map(str, terms))} for length, terms in settling.items()]
    return settling[max(settling)], {"settling": rows}


def _from_stars(sums: StarSums, order: int) -> tuple[Series, Json]:
    graphs = sum(count for excess, count in sums.graphs.items() if excess < order)
    return threshold.from_stars(sums.terms, order), {"graphs": graphs}


def _as_published(model: str, series: Series, working: Json) -> tuple[Series, Json]:
    """The text calls some terms published, so they must be the published ones."""
    for order, (ours, theirs) in enumerate(zip(series, published.series(model), strict=False), 1):
        if ours != theirs:
            raise CheckError(
                f"the coefficient of sigma^-{order} is {ours}, but {theirs} is published"
            )
    return series, working


def _inverse_powers(coefficients: Iterable[mpq]) -> Sum:
    return sum_of(Term(c, (Power("sigma", -order),)) for order, c in enumerate(coefficients, 1))


@dataclass(frozen=True)
class SeriesResult(Result):
    """p_c, by its coefficients from sigma^-1 on. `working` holds the method's own tables."""

    kind = "series"
    subject = "Threshold series of {} percolation"
    blind_spot = (
        "Beyond the published terms, only the checksum guards a series. Confirm new terms "
        "with another method."
    )
    extent = "order"

    coefficients: Series
    working: Json = field(default_factory=dict, repr=False)

    @classmethod
    def pose(cls, model: str, extent: int | None, place: Place, options: Mapping[str, Any]) -> Json:
        method = one_of("method", options.get("method", "stars"), METHODS)
        denominator = whole_number("the denominator", options.get("denominator", 1), 1, 2)
        if place.space is not None:
            raise InputError("the threshold series is for Z^d alone")
        if denominator != 1 and method != "pade":
            raise InputError("--denominator applies only to --method pade")
        if extent is None:
            extent = 5 if (model, method) == ("site", "classical") else 6  # as in the paper
        order = whole_number("the order", extent, 1, None)
        problem = {"order": order, "method": method, **place.describe()}
        return problem | ({"denominator": denominator} if method == "pade" else {})

    @classmethod
    def need(cls, model: str, problem: Json, place: Place) -> Need:
        if problem["method"] == "stars":
            return StarNeed(model, problem["order"])
        return TableNeed(model, _table_size(model, problem), True)

    @classmethod
    def derive(cls, model: str, problem: Json, provenance: Json, counted: Any) -> Self:
        if problem["method"] == "stars":
            series, working = _as_published(model, *_from_stars(counted, problem["order"]))
        else:
            table = counted.up_to(_table_size(model, problem))
            provenance = noting_uncounted(provenance, table)
            try:
                series, working = _as_published(model, *_from_table(table, problem))
            except CheckError as error:
                raise PatternError(str(error)) from None
        checks = [*provenance["checks"], "published terms"]
        return cls(model, problem, {**provenance, "checks": checks}, series, working)

    def work_done(self) -> tuple[int, str]:
        return self.working.get("graphs", 0), "graphs"

    def payload(self) -> Json:
        return {"coefficients": list(map(str, self.coefficients)), "working": self.working}

    @classmethod
    def read(cls, model: str, problem: Json, provenance: Json, payload: Json) -> Self:
        """A method's own tables are printed, so they too must hold numbers alone."""
        if (problem["method"], problem.get("denominator", 1)) not in _ASSUMPTIONS:
            raise ValueError("its method is unknown")
        texts = read_list(payload["coefficients"], cls.read_extent(problem), "coefficients")
        working = dict(payload.get("working", {}))
        for row in working.get("settling", ()):
            whole_number("l", row["l"], 1, None)
            read_poly(row["terms"], "working")
        for terms in (terms for key in _FITS for terms in working.get(key, [])):
            read_poly(terms, "working")
        return cls(model, problem, provenance, tuple(map(read_rational, texts)), working)

    def check(self, report: Verification) -> None:
        ours = {f"sigma^-{order}": value for order, value in enumerate(self.coefficients, 1)}
        theirs = dict(zip(ours, published.series(self.model), strict=False))
        report.compare([Overlap("published series", ours, theirs)])

    def where(self) -> str:
        return "Z^d"

    def notes(self) -> list[str]:
        method = _ASSUMPTIONS[self.problem["method"], self.problem.get("denominator", 1)]
        return [
            "sigma = 2d - 1.",
            method.format("j" if self.model == "site" else "floor(j/2)"),
            f"Terms beyond sigma^-{self.problem['order']} are left out.",
        ]

    def body(self) -> Iterator[Block]:
        rows: list[list[object]] = [["term", "coefficient", ""]]
        for order, coefficient in enumerate(self.coefficients, 1):
            source = published.source_of_term(self.model, order)
            rows.append(
                [f"sigma^-{order}", coefficient, f"published: {source}" if source else "new"]
            )
        yield Columns(rows, "<><")
        if settling := self.working.get("settling"):
            yield from ("", "How the terms settle:")
            for row in settling:
                yield Equation(f"l = {row['l']:2}: p_c", _inverse_powers(map(mpq, row["terms"])))
        for key, name in _FITS.items():
            if fitted := list(self.working.get(key, ()))[1:]:
                yield from ("", f"Coefficients of {name}:")
                for power, values in enumerate(fitted, 1):
                    yield Equation(f"[sigma^-{power}]", polynomial(Poly(values), "r"))
        if "dim" in self.problem:
            from .partial_sums import partial_sums

            yield from ("", *partial_sums(self.model, self.coefficients, self.problem["dim"]))

    def grid(self) -> Iterator[Sequence[object]]:
        yield ["order", "numerator", "denominator"]
        for order, value in enumerate(self.coefficients, 1):
            yield [order, value.numerator, value.denominator]

    def families(self) -> list[Family]:
        return [Family("pc", "p_c", ("sigma",), {None: _inverse_powers(self.coefficients)})]


KIND = SeriesResult
