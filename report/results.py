"""What the verbs return: exact numbers, the problem that they answer, and where they came from."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import groupby
from typing import Any, ClassVar

from ..errors import InputError, whole_number
from ..exact.closed_forms import FORMULAS, Formula, evaluate
from ..exact.polynomial import Poly, Rational
from ..exact.table import Cell, Row, Table, summed
from ..files import FilePath, Json
from .expressions import Binomial, Family, Power, Sum, Symbolic, Term, polynomial, sum_of, to_sympy

MAX_DIM = 10**9


def cell_of(problem: Json) -> Cell | None:
    """What a problem's counts are per, or None for every dimension at once."""
    if "degrees" in problem:
        return Cell(tuple(problem["degrees"]), rooted="graph" in problem)
    return Cell.hypercubic(problem["dim"]) if "dim" in problem else None


@dataclass(frozen=True)
class Result:
    """Every result prints as text, typesets itself in a notebook, and can be exported."""

    kind: ClassVar[str]
    model: str
    problem: Json
    provenance: Json = field(compare=False, repr=False)

    def families(self) -> list[Family]:
        """The result as formulas."""
        raise InputError(f"a {self.kind} result has no exact formula")

    def to_sympy(self) -> Any:
        """The leading formula: an expression, or a dict of them by size."""
        members = self.families()[0].members
        converted = {index: to_sympy(member) for index, member in members.items()}
        return converted.get(None, converted)

    def export(self, format: str = "text") -> str:
        from .exports import render

        return render(self, format)

    def save(self, path: FilePath, format: str | None = None) -> None:
        """Write the file atomically. Its name gives the format, unless one is named."""
        from .exports import save

        save(self, path, format)

    def __str__(self) -> str:
        return self.export().rstrip("\n")

    def _repr_latex_(self) -> str | None:
        from .latex import notebook

        return notebook(self)


@dataclass(frozen=True)
class SeriesResult(Result):
    """p_c, by its coefficients from sigma^-1 on. `working` holds the method's own tables."""

    kind = "series"
    coefficients: tuple[Rational, ...]
    working: Json = field(default_factory=dict, repr=False)

    def families(self) -> list[Family]:
        return [Family("pc", "p_c", ("sigma",), {None: inverse_powers(self.coefficients)})]


def inverse_powers(coefficients: tuple[Rational, ...] | list[Rational]) -> Sum:
    return sum_of(Term(c, (Power("sigma", -order),)) for order, c in enumerate(coefficients, 1))


@dataclass(frozen=True)
class TableResult(Result):
    table: Table = field(repr=False)

    @property
    def columns(self) -> list[str]:
        return table_columns(self.table.perimeters, self.table.cell)

    @property
    def rows(self) -> list[dict[str, int]]:
        """The rows of the result file, with the counts as integers."""
        columns = self.columns
        return [
            {**{name: getattr(row, name) for name in columns}, "count": count}
            for row, count in sorted(self.table.rows.items())
        ]

    def counts(self, dim: int | None = None) -> dict[int, int]:
        """The number of animals of each size. A result for every dimension needs `dim`."""
        table = self.table
        if (dim is None) == (table.cell is None):
            needs = "needs a dimension" if dim is None else "is for one lattice already"
            raise InputError(f"this result {needs}")
        if dim is not None:
            table = table.in_dimension(whole_number("the dimension", dim, 1, MAX_DIM))
        return dict(enumerate(table.totals()[1:], 1))

    def _by_size(self) -> Iterator[tuple[int, list[tuple[Row, int]]]]:
        rows = sorted(self.table.rows.items())
        for size in range(1, self.table.size + 1):
            yield size, [(row, count) for row, count in rows if row.size == size]


def table_columns(perimeters: bool, cell: Cell | None) -> list[str]:
    return ["size", *["dim"] * (cell is None), *["vertices", "perimeter"] * perimeters]


@dataclass(frozen=True)
class CountResult(TableResult):
    kind = "count"

    def families(self) -> list[Family]:
        proper = self.table.cell is None
        members: dict[int | None, Sum] = {
            size: sum_of(Term(count, (Binomial(row.dim),) * (row.dim > 0)) for row, count in rows)
            for size, rows in self._by_size()
        }
        return [Family("count", "A", ("d",) * proper, members)]


@dataclass(frozen=True)
class PerimeterResult(TableResult):
    kind = "perimeter"

    def families(self) -> list[Family]:
        proper = self.table.cell is None
        build = _polynomial_in_any_dimension if proper else _polynomial_on_one_lattice
        members: dict[int | None, Sum] = {size: build(rows) for size, rows in self._by_size()}
        return [Family("perimeter", "D", ("d",) * proper + ("q",), members)]


def _polynomial_on_one_lattice(rows: list[tuple[Row, int]]) -> Sum:
    merged = summed((Row(0, perimeter=row.perimeter), count) for row, count in rows)
    return sum_of(Term(count, (Power("q", row.perimeter),)) for row, count in merged.items())


def _polynomial_in_any_dimension(rows: list[tuple[Row, int]]) -> Sum:
    """In the paper's form: the greatest power of q, times a polynomial for each binom(d, k)."""

    def exponent(row: Row) -> tuple[int, int]:
        return 2 * row.vertices, row.perimeter - 2 * row.dim * row.vertices

    slope, offset = max((exponent(row) for row, _ in rows), default=(0, 0))
    groups = []
    for dim, group in groupby(rows, lambda entry: entry[0].dim):
        terms = sorted(((exponent(row), count) for row, count in group), reverse=True)
        inner = sum_of(Term(n, (Power("q", b - offset, a - slope),)) for (a, b), n in terms)
        groups.append(Term(1, (inner, Binomial(dim)) if dim else (inner,)))
    return Sum((Term(1, (Power("q", offset, slope), Sum(tuple(groups)))),))


@dataclass(frozen=True)
class ClusterSizeResult(Result):
    """S(p) from p^0 on, and on Z^d the paper's b_r from r = 0 on.

    A coefficient is a rational or, for every dimension at once, a Poly in sigma.
    """

    kind = "cluster-size"
    S: tuple[Any, ...]
    b: tuple[Any, ...] = ()

    def families(self) -> list[Family]:
        symbolic = isinstance(self.S[0], Poly)
        variables = ("sigma",) * symbolic

        def term(value: Any, *factors: Power) -> Term:
            return (
                Term(1, (polynomial(value, "sigma"), *factors))
                if symbolic
                else Term(value, factors)
            )

        mean = sum_of(term(value, Power("p", power)) for power, value in enumerate(self.S))
        b: dict[int | None, Sum] = {
            r: polynomial(value if symbolic else Poly([value]), "sigma")
            for r, value in enumerate(self.b)
        }
        families = [Family("clustersize", "S", (*variables, "p"), {None: mean})]
        return families + [Family("b", "b", variables, b)] * bool(b)


@dataclass(frozen=True)
class GrowthResult(Result):
    """Numerical estimates from exact counts. `fits` shows how they move with the sizes fitted."""

    kind = "growth"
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


@dataclass(frozen=True)
class FormulaResult(Result):
    """The paper's closed forms, for a number of edges or a symbol."""

    kind = "formula"

    @property
    def formulas(self) -> list[tuple[Formula, Any]]:
        """Those that hold, each with its value: an integer, or a SymPy expression."""
        edges = self.problem["edges"]
        if isinstance(edges, int):
            return [(each, evaluate(each, edges)) for each in FORMULAS if edges >= each.least]
        import sympy

        return [(each, each.value(sympy.Symbol(edges))) for each in FORMULAS]

    @property
    def values(self) -> dict[str, Any]:
        return {formula.name: value for formula, value in self.formulas}

    def families(self) -> list[Family]:
        edges = self.problem["edges"]
        variables = () if isinstance(edges, int) else (edges,)
        return [
            Family(name, name, variables, {None: Sum((Term(1, (Symbolic(value),)),))})
            for name, value in self.values.items()
        ]

    def to_sympy(self) -> Any:
        """A dict of all the formulas, by name."""
        return {family.name: to_sympy(family.members[None]) for family in self.families()}
