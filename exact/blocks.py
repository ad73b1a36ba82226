"""The block coefficients of the animals of every dimension. Derivation: docs/series.md.

Let rho(y) be the sum of v y^v z^c over animals of v vertices and c cycles, the lone vertex
included. The coefficient of rho^m z^c in ln(rho / y) is a polynomial in d. Its degree could be m,
but is observed to be at most half the size of the largest animals that enter it.
"""

from collections import Counter
from collections.abc import Mapping
from itertools import pairwise
from math import comb

from ..errors import CheckError
from .table import Row, Table

Terms = Mapping[tuple[int, int], int]  # by the powers of y and z


def constrained(row: Row) -> bool:
    """Whether a row enters a coefficient that must vanish."""
    return row.size > 1 and row.dim > row.size // 2


def _inverse_power(phi: Terms, m: int, cycles: int) -> list[int]:
    """[y^m z^c] phi^-m for each c to `cycles`: by Lagrange, -m times the block coefficients."""
    terms = [(i, c, value) for (i, c), value in sorted(phi.items()) if 0 < i <= m and c <= cycles]
    power = [[1]]
    for n in range(1, m + 1):
        row = [0] * (cycles + 1)
        for i, c, value in terms:
            if i > n:
                break
            factor = (i - n - m * i) * value
            for total, known in zip(range(c, cycles + 1), power[n - i], strict=False):
                row[total] += factor * known
        while row and not row[-1]:
            row.pop()
        power.append([value // n for value in row])
    return power[m] + [0] * (cycles + 1 - len(power[m]))


def check_blocks(table: Table) -> None:
    """For a table of every dimension. A bond table's rows must give their vertices."""
    bond = table.model == "bond"
    proper: Counter[tuple[int, int, int]] = Counter()
    for (size, dim, vertices, _), count in table.rows.items():
        vertices = vertices if bond else size
        proper[vertices - 1, size + bond - vertices, dim] += vertices * count
    phis: list[Counter[tuple[int, int]]] = [Counter() for _ in table.dimensions()]
    for (m, c, k), value in proper.items():
        for dim in range(k, len(phis)):
            phis[dim][m, c] += comb(dim, k) * value
    for m in range(2, table.size + bond):
        # With as many cycles as edges in a spanning tree, no degree is ruled out.
        cycles = min(table.size - m, m - 1) if bond else 0
        by_dim = [_inverse_power(phi, m, cycles) for phi in phis[: m + 1]]
        for c, values in enumerate(map(list, zip(*by_dim, strict=True))):
            size = m + c + (not bond)
            for _ in range(size // 2 + 1):
                values = [right - left for left, right in pairwise(values)]
            if any(values):
                raise CheckError(f"a block coefficient of size {size} does not vanish")
