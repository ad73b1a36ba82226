"""S(p) with no table: from the sums of n and n^2 times p^n (1 - p)^perimeter over a cell."""

from dataclasses import dataclass

from gmpy2 import mpq

from percoseries.errors import CheckError
from percoseries.exact.table import Cell


@dataclass(frozen=True)
class SizeSums:
    """Each sum is a series from p^0 on. Through p^(n + 1), they give S through p^n."""

    model: str
    cell: Cell
    sizes: list[int]
    squares: list[int]

    def check_sum_rule(self) -> None:
        """Every occupied cell lies in exactly one cluster."""
        for power, value in enumerate(self.sizes):
            if value != (self.cell.cells(self.model) if power == 1 else 0):
                raise CheckError(f"the sum rule fails at p^{power}")

    def cluster_size(self, order: int) -> tuple[list[mpq], list[mpq]]:
        """S(p) and the paper's b_r, as identities.cluster_size() gives them for a table."""
        b = list(map(mpq, self.squares[: order + 2]))
        mean = [value / self.cell.cells(self.model) for value in b[1:]]
        return mean, (mean if self.model == "site" else b)
