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
from ..exact.polynomial import Poly, by_monomial
from ..exact.table import Table
from ..exact.threshold import Series, StarSums
from ..lattice.place import Place
from ..report import published
from ..report.decimals import decimal
from ..report.document import Block, Columns, Equation
from ..report.expressions import Family, Power, Sum, Term, polynomial, sum_of
from ..report.result_file import exact_text, read_list, read_poly, read_rational
from .partial_sums import beside_the_threshold, partial_sums
from .result import Numbers, Result, Route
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
_PADE: Json = {"method": "pade", "denominator": 1}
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


def _walks(working: Json) -> Overlap:
    ours = by_monomial(map(mpq, working["walks"]), "(2d)^-{} in mu", -1)
    theirs = dict(zip(ours, published.connective_constant(), strict=False))
    return Overlap("published connective constant", ours, theirs)


def _from_stars(sums: StarSums, order: int) -> tuple[Series, Json]:
    graphs = sum(count for excess, count in sums.graphs.items() if excess < order)
    working: Json = {"graphs": graphs}
    if sums.walks:
        working["walks"] = list(map(str, threshold.connective_constant(sums.walks, order)))
        if difference := _walks(working).difference():
            raise CheckError(f"the star graphs give the wrong self-avoiding walks {difference}")
    return threshold.from_stars(sums.terms, order), working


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
        "Beyond the published terms, only the checksum guards a series. "
        "`confirm` computes it again."
    )
    extent = "order"
    derivation = ("the step from the counts to the series",)

    coefficients: Series
    working: Json = field(default_factory=dict, repr=False)
    stars: StarSums | None = field(default=None, compare=False, repr=False)

    @classmethod
    def pose(cls, model: str, extent: int | None, place: Place, options: Mapping[str, Any]) -> Json:
        method = one_of("method", options.get("method") or "stars", METHODS)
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
        stars = counted if problem["method"] == "stars" else None
        if stars is not None:
            series, working = _as_published(model, *_from_stars(stars, problem["order"]))
        else:
            table = counted.up_to(_table_size(model, problem))
            provenance = noting_uncounted(provenance, table)
            try:
                series, working = _as_published(model, *_from_table(table, problem))
            except CheckError as error:
                raise PatternError(str(error)) from None
        checks = [*provenance.get("checks", ()), "published terms"]
        checks += ["published connective constant"] * ("walks" in working)
        return cls(model, problem, {**provenance, "checks": checks}, series, working, stars)

    @classmethod
    def adapt(cls, problem: Json, source: Result, options: Mapping[str, Any]) -> Json:
        if options.get("method"):
            return problem
        return problem | (source.options() if isinstance(source, cls) else _PADE)

    @classmethod
    def reach_from(cls, problem: Json, source: Result) -> int:
        if isinstance(source, cls):
            return source.reach if source.options().items() <= problem.items() else 0
        table = source.offered_table()
        if table is None or table.cell or not table.perimeters or problem["method"] == "stars":
            return 0
        orders = range(1, table.size + 1)
        return sum(_table_size(table.model, problem | {"order": j}) <= table.size for j in orders)

    @classmethod
    def from_source(cls, problem: Json, provenance: Json, source: Result) -> Self:
        if not isinstance(source, SeriesResult):
            return cls.derive(source.model, problem, provenance, source.offered_table())
        working = source.working if problem["order"] == source.reach else {}
        return cls(
            source.model, problem, provenance, source.coefficients[: problem["order"]], working
        )

    def offered_stars(self) -> StarSums | None:
        return self.stars

    def work_done(self) -> tuple[int, str]:
        return self.working.get("graphs", 0), "graphs"

    def payload(self) -> Json:
        sums = {"partial_sums": list(map(str, self.partial_sums))} if self.partial_sums else {}
        return {"coefficients": list(map(str, self.coefficients)), "working": self.working, **sums}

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
        read_poly(working.get("walks", []), "working")
        for terms in (terms for key in _FITS for terms in working.get(key, [])):
            read_poly(terms, "working")
        result = cls(model, problem, provenance, tuple(map(read_rational, texts)), working)
        if payload.get("partial_sums") not in (None, result.payload().get("partial_sums")):
            raise CheckError("its partial sums do not follow from its coefficients")
        return result

    def numbers(self) -> Numbers:
        return by_monomial(self.coefficients, "sigma^-{}", 1)

    def overlaps(self) -> list[Overlap]:
        theirs = dict(zip(self.numbers(), published.series(self.model), strict=False))
        return [Overlap("published series", self.numbers(), theirs)]

    def check(self, report: Verification) -> None:
        super().check(report)
        if "walks" in self.working:
            report.compare([_walks(self.working)])
        if settling := self.working.get("settling"):
            rows = (tuple(map(mpq, row["terms"])) for row in settling)
            report.add(
                "the settled terms are the series'",
                all(x == self.coefficients[: len(x)] for x in rows),
            )
        if logarithm := self.working.get("logarithm"):
            series = Poly(-Poly(term)[1] for term in logarithm).exp(self.reach).head(self.reach)
            report.add("the series follows from ln b_r", series == self.coefficients)

    def counted_at(self) -> Json:
        """Its dimension is only for the partial sums."""
        return {}

    def options(self) -> Json:
        return {key: self.problem[key] for key in ("method", "denominator") if key in self.problem}

    def routes(self) -> list[Route]:
        """Tables and star graphs are different objects. Two fits to one table are not."""
        on_stars = self.problem["method"] == "stars"

        def problem(second: Result) -> Json:
            return self.adapt({"order": 1}, second, {})

        def reach(second: Result) -> int:
            differs = on_stars != (problem(second)["method"] == "stars")
            return self.reach_from(problem(second), second) if differs else 0

        def pair(second: Result, order: int) -> tuple[Numbers, Numbers]:
            again = self.from_source(problem(second) | {"order": order}, {}, second)
            return self.through(order), again.numbers()

        def tables(order: int) -> tuple[str, int, Json]:
            return "perimeter", _table_size(self.model, _PADE | {"order": order}), {}

        if on_stars:
            how = "Pade approximants on the perimeter tables"
            return [Route("pade", how, tables, reach, pair, last_resort=True)]
        return [Route("stars", "star graphs", lambda order: ("series", order, {}), reach, pair)]

    def where(self) -> str:
        return "Z^d"

    def notes(self) -> list[str]:
        method = _ASSUMPTIONS[self.problem["method"], self.problem.get("denominator", 1)]
        return [
            "sigma = 2d - 1.",
            method.format("j" if self.model == "site" else "floor(j/2)"),
            f"Terms beyond sigma^-{self.problem['order']} are left out.",
            *(
                f"s_j is the sum through sigma^-j for d = {d}."
                for d in [self.problem.get("dim")]
                if d
            ),
        ]

    def body(self) -> Iterator[Block]:
        rows: list[list[object]] = [["term", "coefficient", ""]]
        for order, coefficient in enumerate(self.coefficients, 1):
            source = published.source_of_term(self.model, order)
            mark = self.standing.mark(order)
            rows.append(
                [
                    f"sigma^-{order}",
                    coefficient,
                    f"{mark}: {source}" if mark == "published" else mark,
                ]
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
            yield ""
            yield from beside_the_threshold(self.model, self.coefficients, self.problem["dim"])

    @property
    def partial_sums(self) -> list[mpq]:
        """Through each order, in the dimension that was asked for, if any."""
        return partial_sums(self.coefficients, self.problem["dim"]) if "dim" in self.problem else []

    def grid(self) -> Iterator[Sequence[object]]:
        sums = self.partial_sums
        more = ["dim", "partial_sum", "sum_numerator", "sum_denominator"] * bool(sums)
        yield ["order", "numerator", "denominator", *more]
        for order, value in enumerate(self.coefficients, 1):
            row: list[object] = [order, value.numerator, value.denominator]
            for total in sums[order - 1 : order]:
                row += [self.problem["dim"], decimal(total, 17), total.numerator, total.denominator]
            yield row

    def families(self) -> list[Family]:
        series = Family("pc", "p_c", ("sigma",), {None: _inverse_powers(self.coefficients)})
        sums: dict[int | None, Sum] = {
            order: sum_of([Term(total)]) for order, total in enumerate(self.partial_sums, 1)
        }
        return [series] + [Family("partialsum", "s", (), sums)] * bool(sums)


KIND = SeriesResult
