"""Results as CSV, and as OEIS b-files. Neither holds any text of the user's outside a comment."""

import csv
import io
from collections.abc import Iterator
from typing import Any

from ..errors import InputError
from ..exact.polynomial import Poly
from ..exact.table import Row
from .captions import title
from .results import (
    ClusterSizeResult,
    CountResult,
    FormulaResult,
    GrowthResult,
    Result,
    SeriesResult,
    TableResult,
)


def _records(result: Result) -> Iterator[list[Any]]:
    """A fraction takes two columns, as a spreadsheet would read 3/2 as a date."""
    if isinstance(result, SeriesResult):
        yield ["order", "numerator", "denominator"]
        for order, value in enumerate(result.coefficients, 1):
            yield [order, value.numerator, value.denominator]
    elif isinstance(result, TableResult):
        yield [*result.columns, "count"]
        yield from (list(row.values()) for row in result.rows)
    elif isinstance(result, ClusterSizeResult):
        symbolic = isinstance(result.S[0], Poly)
        yield ["quantity", "index", *["sigma_power"] * symbolic, "numerator", "denominator"]
        for name, values in (("S", result.S), ("b", result.b)):
            for index, value in enumerate(values):
                for power, part in enumerate(value.coefficients if symbolic else [value]):
                    yield [name, index, *[power] * symbolic, part.numerator, part.denominator]
    elif isinstance(result, GrowthResult):
        yield ["estimate", "first_size", "last_size", "ln_lambda", "theta"]
        for row in result.local:
            yield ["local", row["size"] - 2, row["size"], row["ln_lambda"], row["theta"]]
        for fit in result.fits:
            yield ["fit", fit["first"], fit["last"], fit["ln_lambda"], fit["theta"]]
    elif isinstance(result, FormulaResult):
        yield ["name", "holds_from", "value"]
        yield from ([formula.name, formula.least, value] for formula, value in result.formulas)


def csv_text(result: Result) -> str:
    stream = io.StringIO()
    csv.writer(stream, lineterminator="\n").writerows(_records(result))
    return stream.getvalue()


def bfile_text(result: Result) -> str:
    """Proper counts make a triangle, read by rows as in A195739 (site) and A385582 (bond)."""
    caption, offset = title(result), 1
    terms: list[Any]
    if isinstance(result, ClusterSizeResult):
        terms, offset = list(result.S), 0
        if any(term.denominator != 1 for term in terms):
            raise InputError("a b-file holds integers, but S(p) has fractions on this lattice")
    else:
        assert isinstance(result, CountResult)
        table, first = result.table, int(result.model == "bond")
        sizes = range(1, table.size + 1)
        if table.cell is not None:
            terms = table.totals()[1:]
        else:
            terms = [table.rows.get(Row(n, k), 0) for n in sizes for k in range(first, n + first)]
            caption += f": row n is by proper dimension, from {first} on"
    return "".join([f"# {caption}\n", *(f"{n} {term}\n" for n, term in enumerate(terms, offset))])
