"""What one run of Redelmeier's search covers."""

from dataclasses import dataclass
from math import comb

from ...errors import InputError
from ...exact.closed_forms import least_closed_dim
from ...lattice.periodic import MAX_ENTRIES, Lattice
from ...lattice.place import Space


@dataclass(frozen=True)
class SearchProblem:
    """The animals through `size` on one space or, with none, on Z^1, Z^2, ... in turn."""

    model: str
    size: int
    perimeters: bool
    space: Space | None

    def __post_init__(self) -> None:
        if self.entries() > MAX_ENTRIES:
            raise InputError(
                f"size {self.size} in this dimension is past the Redelmeier engine's limit of "
                "2^28 adjacency entries"
            )

    @property
    def radius(self) -> int:
        """How far from its root a vertex can be whose neighbours the search looks at."""
        return self.size - 1

    @property
    def spaces(self) -> list[Space]:
        if self.space is not None:
            return [self.space]
        return [Lattice.hypercubic(d) for d in range(1, least_closed_dim(self.model, self.size))]

    def entries(self) -> int:
        """About how many adjacency entries the hypercubic spaces need: each is an l1 ball."""
        dims = [
            s.dim for s in self.spaces if isinstance(s, Lattice) and s == Lattice.hypercubic(s.dim)
        ]
        return sum(
            d * 2**k * comb(d, k) * comb(self.radius, k) * 3 // 2
            for d in dims
            for k in range(d + 1)
        )
