"""Polynomials in p at a point: exactly for a rational p, and as floats for a float."""

from collections import Counter
from decimal import MAX_EMAX, MIN_EMIN, Decimal, localcontext
from numbers import Rational, Real
from typing import Any

from gmpy2 import mpq

from ..errors import InputError
from ..exact.table import Table

MOST_BITS = 10**6  # in the denominator of an exact value

Point = mpq | float


def read_point(name: str, value: object) -> Point:
    """Text is exact if it is a whole number or a fraction, and a float otherwise."""
    point: Point | None = None
    try:
        if isinstance(value, str):
            point = mpq(value) if value.replace("/", "", 1).isdecimal() else float(value)
        elif isinstance(value, Rational):
            point = mpq(int(value.numerator), int(value.denominator))
        elif isinstance(value, Real):
            point = float(value)
    except (ValueError, ZeroDivisionError):
        pass
    if point is None or not 0 <= point <= 1:
        raise InputError(f"{name} must be a number from 0 to 1, such as 0.2 or 1/5, not {value!r}")
    return point


def by_size(table: Table, p: Point, occupied: bool, per: int = 1) -> dict[int, Any]:
    """D_n(1 - p) of one lattice for each size n, over `per`, and times p^n if `occupied`."""
    merged: Counter[tuple[int, int]] = Counter()
    for row, count in table.rows.items():
        merged[row.size, row.perimeter] += count
    longest = max((perimeter for _, perimeter in merged), default=0)
    if not isinstance(p, float) and p.denominator.bit_length() * longest > MOST_BITS:
        raise InputError(f"an exact value is past the limit of {MOST_BITS:,} bits: give a float")
    # Decimals hold the huge counts and tiny powers of a high dimension, which floats would not.
    with localcontext(prec=40, Emin=MIN_EMIN, Emax=MAX_EMAX):
        point: Any = Decimal(p) if isinstance(p, float) else p
        sums = dict.fromkeys(range(1, table.size + 1), point * 0)
        for (size, perimeter), count in merged.items():
            sums[size] += count * ((1 - point) ** perimeter if perimeter else 1)
        values = {n: x * (point**n if occupied else 1) / per for n, x in sums.items()}
    return {n: float(x) for n, x in values.items()} if isinstance(p, float) else values
