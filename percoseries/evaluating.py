"""`evaluate`: a saved table or S(p) at a given p."""

from dataclasses import dataclass
from typing import Any

from .base.columns import columns
from .base.files import FilePath, Json
from .errors import InputError
from .kinds.cluster_size import ClusterSizeResult
from .kinds.perimeter import PerimeterResult
from .report.document import readable
from .saved import load


def _written(value: Any) -> float | str:
    return value if isinstance(value, float) else str(value)


@dataclass(frozen=True)
class Evaluation:
    """Exact values are strings, as in a result file."""

    captions: list[str]
    p: str
    dim: int | None
    order: int
    S: float | str
    rows: list[Json]  # size, D and n_s

    def __str__(self) -> str:
        point = f"At p = {self.p}" + f", d = {self.dim}" * (self.dim is not None)
        lines = [*map(readable, self.captions), "", f"{point}:", ""]
        if self.rows:
            table = [["size", "D(1 - p)", "n_s"], *(list(row.values()) for row in self.rows)]
            lines += [*columns(table, "><<"), ""]
        caveat = "That is near S(p) only well below p_c."
        return "\n".join([*lines, f"S through p^{self.order} = {self.S}", caveat])


def evaluate(file: FilePath, p: object, *, dim: int | None = None) -> Evaluation:
    """D_n, n_s and S(p) of a saved `perimeter` result, or S(p) of a `cluster-size` one.

    >>> evaluate("perimeter-bond-18", "1/2", dim=2).rows[0]
    {'size': 1, 'D': '1/32', 'n_s': '1/64'}
    """
    result, rows = load(file), []
    if not isinstance(result, PerimeterResult | ClusterSizeResult):
        raise InputError(f"a {result.kind} result has no p: give one of perimeter or cluster-size")
    if isinstance(result, PerimeterResult):
        numbers = result.cluster_numbers(p, dim)
        for size, value in result.polynomials(p, dim).items():
            rows.append({"size": size, "D": _written(value), "n_s": _written(numbers[size])})
    mean, document = _written(result.mean_size(p, dim)), result.document()
    return Evaluation([document.title, *document.cautions], str(p), dim, result.reach, mean, rows)
