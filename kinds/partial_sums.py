"""A threshold series summed in one dimension, beside the best numerical threshold."""

from decimal import Decimal, localcontext
from itertools import accumulate

from gmpy2 import mpq

from ..exact.threshold import Series, terms_at
from ..report import published
from ..report.document import Block, Columns


def _decimal(value: mpq, digits: int) -> str:
    with localcontext(prec=digits):
        return f"{Decimal(int(value.numerator)) / int(value.denominator):g}"


def partial_sums(model: str, series: Series, dim: int) -> list[Block]:
    terms = terms_at(series, dim)
    smallest = min(range(len(terms)), key=lambda at: (not terms[at], abs(terms[at]))) + 1
    best = published.threshold(model, dim)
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
        Columns(rows, ">><><"),
        known,
    ]
