"""Where animals are counted: in every dimension, in one, on a lattice, or on a graph."""

from dataclasses import dataclass
from pathlib import Path

from .cpu.redelmeier import Space, cell_of, fingerprint
from .errors import InputError, whole_number
from .files import FilePath, Json
from .lattice.periodic import Lattice
from .report.results import MAX_DIM


@dataclass(frozen=True)
class Place:
    """With neither field set, Z^d in every dimension. A hypercubic lattice file sets both."""

    dim: int | None = None
    space: Space | None = None

    def describe(self) -> Json:
        """The fields that name this place in a result's problem."""
        space = self.space
        if space is None:
            return {} if self.dim is None else {"dim": self.dim}
        named: Json = {"degrees": list(cell_of(space).degrees), "fingerprint": fingerprint(space)}
        if isinstance(space, Lattice):
            return {"lattice": space.name, **named, **({"dim": self.dim} if self.dim else {})}
        return {"graph": space.name, "root": space.root, **named}


def find_place(
    dim: int | None = None,
    lattice: FilePath | None = None,
    graph: FilePath | None = None,
    root: str | int | None = None,
    header: bool | None = None,
) -> Place:
    if sum(choice is not None for choice in (dim, lattice, graph)) > 1:
        raise InputError("give at most one of --dim, --lattice and --graph")
    if (graph is None) != (root is None):
        raise InputError("--graph and --root go together")
    if header is not None and graph is None:
        raise InputError("--header and --no-header apply only to --graph")
    if graph is not None:
        from .lattice.edge_list import load_graph

        return Place(space=load_graph(Path(graph), str(root), header))
    if lattice is not None:
        from .lattice.lattice_file import load_lattice

        space = load_lattice(lattice)
        return Place(space.dim if space == Lattice.hypercubic(space.dim) else None, space)
    return Place(None if dim is None else whole_number("the dimension", dim, 1, MAX_DIM))
