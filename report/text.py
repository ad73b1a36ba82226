"""Results as readable text."""

import textwrap
from collections.abc import Sequence
from decimal import Decimal, localcontext
from itertools import accumulate
from math import exp

from gmpy2 import mpq

from ..exact.polynomial import Poly, Rational
from ..exact.threshold import terms_at
from . import published
from .captions import notes, plain, title
from .expressions import TEXT, Sum, polynomial
from .results import CountResult, FormulaResult, GrowthResult, Result, SeriesResult, inverse_powers

_WIDTH = 100


def columns(rows: Sequence[Sequence[object]], align: str) -> list[str]:
    """`align` has a < or > for each column."""
    cells = [[str(cell) for cell in row] for row in rows]
    widths = [max(len(row[at]) for row in cells) for at in range(len(align))]
    return [
        "  ".join(f"{c:{side}{w}}" for c, side, w in zip(row, align, widths, strict=True)).rstrip()
        for row in cells
    ]


def _equation(left: str, right: Sum, tail: str = "") -> list[str]:
    first, *rest = TEXT.lines(right, _WIDTH - len(left) - 3)
    lines = [f"{left} = {first}", *(" " * (len(left) + 3) + line for line in rest)]
    return [*lines[:-1], lines[-1] + tail]


def _decimal(value: Rational, digits: int) -> str:
    with localcontext(prec=digits):
        return f"{Decimal(int(value.numerator)) / int(value.denominator):g}"


def _partial_sums(result: SeriesResult, dim: int) -> list[str]:
    terms = terms_at(result.coefficients, dim)
    smallest = min(range(len(terms)), key=lambda at: (not terms[at], abs(terms[at]))) + 1
    best = published.threshold(result.model, dim)
    rows: list[list[object]] = [["order", "term", "partial sum", "less p_c" if best else "", ""]]
    for order, (term, total) in enumerate(zip(terms, accumulate(terms), strict=True), 1):
        gap = f"{float(total - mpq(best.value)):+.2e}" if best else ""
        mark = "<- smallest term" if order == smallest else ""
        rows.append([order, f"{float(term):.3e}", _decimal(total, 13), gap, mark])
    known = "No numerical threshold is on file for this dimension."
    if best:
        known = f"Numerical p_c = {best.value} +/- {best.error}: {best.source}"
    return [
        f"Partial sums for d = {dim}. The series is asymptotic: more terms need not come nearer to",
        "p_c, and the best sum may end before the smallest term.",
        *columns(rows, ">><><"),
        known,
    ]


def _working(result: SeriesResult) -> list[str]:
    lines = []
    if settling := result.working.get("settling"):
        lines += ["", "How the terms settle:"]
        for row in settling:
            lines += _equation(
                f"l = {row['l']:2}: p_c", inverse_powers(list(map(mpq, row["terms"])))
            )
    for key, name in (("polynomials", "b_r / sigma^r"), ("logarithm", "ln(b_r / sigma^r)")):
        if fitted := list(result.working.get(key, ()))[1:]:
            lines += ["", f"Coefficients of {name}:"]
            for power, values in enumerate(fitted, 1):
                lines += _equation(f"[sigma^-{power}]", polynomial(Poly(values), "r"))
    return lines


def _series(result: SeriesResult) -> list[str]:
    rows: list[list[object]] = [["term", "coefficient", ""]]
    for order, coefficient in enumerate(result.coefficients, 1):
        source = published.source_of_term(result.model, order)
        rows.append([f"sigma^-{order}", coefficient, f"published: {source}" if source else "new"])
    lines = columns(rows, "<><") + _working(result)
    if "dim" in result.problem:
        lines += ["", *_partial_sums(result, result.problem["dim"])]
    return lines


def _growth(result: GrowthResult) -> list[str]:
    local = [
        [row["size"], f"{row['ln_lambda']:.6f}", f"{row['theta']:.5f}"] for row in result.local
    ]
    fits = [
        [f"{fit['first']} to {fit['last']}", f"{fit['ln_lambda']:.4f}", f"{fit['theta']:.3f}"]
        for fit in result.fits
    ]
    best = result.estimate
    return [
        "From three consecutive sizes, ending at:",
        *columns([["size", "ln lambda", "theta"], *local], ">>>"),
        "",
        "Extrapolated, by the sizes fitted:",
        *columns([["sizes", "ln lambda", "theta"], *fits], ">>>"),
        "",
        f"Fitting sizes {best['first']} to {best['last']}:",
        f"ln lambda = {result.ln_lambda:.4f} (lambda = {exp(result.ln_lambda):.3f}); "
        f"other sizes move it by up to {best['ln_lambda_spread']:.4f}",
        f"theta     = {result.theta:.3f}; other sizes move it by up to {best['theta_spread']:.3f}",
    ]


def _body(result: Result) -> list[str]:
    if isinstance(result, SeriesResult):
        return _series(result)
    if isinstance(result, GrowthResult):
        return _growth(result)
    if isinstance(result, CountResult) and result.table.cell is not None:
        return columns([("size", "animals"), *result.counts().items()], ">>")
    if isinstance(result, FormulaResult):
        return [f"{name:6} = {str(v).replace('**', '^')}" for name, v in result.values.items()]
    lines = []
    for family in result.families():
        for index, member in family.members.items():
            lines += _equation(family.symbol + ("" if index is None else f"_{index}"), member)
        lines.append("")
    return lines[:-1]


def render_text(result: Result) -> str:
    head = [title(result), *textwrap.wrap(" ".join(notes(result)), _WIDTH)]
    if stored := result.provenance.get("from_store"):
        head.append(f"From the store: {plain(stored)}.")
    return "\n".join([*head, "", *_body(result)]) + "\n"
