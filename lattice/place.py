"""Where animals are counted: in every dimension, in one, on a lattice, or on a graph."""

from dataclasses import dataclass
from functools import cache
from pathlib import Path

from ..base.files import FilePath, Json
from ..errors import InputError, whole_number
from ..exact.table import Cell
from .graph import RootedGraph
from .periodic import Lattice

MAX_DIM = 10**9

Space = Lattice | RootedGraph


@dataclass(frozen=True)
class Place:
    """With neither field set, Z^d in every dimension. A hypercubic lattice file sets both."""

    dim: int | None = None
    space: Space | None = None

    @property
    def hypercubic(self) -> bool:
        return self.space is None or self.dim is not None

    def describe(self) -> Json:
        """The fields that name this place in a result's problem."""
        space = self.space
        if space is None:
            return {} if self.dim is None else {"dim": self.dim}
        named: Json = {"degrees": list(space.cell.degrees), "fingerprint": space.fingerprint}
        if isinstance(space, Lattice):
            return {"lattice": space.name, **named, **({"dim": self.dim} if self.dim else {})}
        return {"graph": space.name, "root": space.root, **named}


def cell_of(problem: Json) -> Cell | None:
    """What a problem's counts are per, or None for every dimension at once."""
    if "degrees" in problem:
        return Cell(tuple(problem["degrees"]), rooted="graph" in problem)
    return Cell.hypercubic(problem["dim"]) if "dim" in problem else None


def place_fields(problem: Json) -> Json:
    """What Place.describe() put into a problem."""
    names = ("lattice", "graph", "root", "degrees", "fingerprint", "dim")
    return {name: value for name, value in problem.items() if name in names}


def includes(held: Json, wanted: Json) -> bool:
    """Whether numbers for one problem's place give those for another's."""
    if cell_of(held) is None:
        return "dim" in wanted or cell_of(wanted) is None
    key = "dim" if "dim" in held else "fingerprint"
    return held.get(key) == wanted.get(key)


@cache
def _builtin_by_fingerprint() -> dict[str, str]:
    from .lattice_file import builtin_names, load_lattice

    return {load_lattice(name).fingerprint: name for name in builtin_names()}


def known_as(problem: Json) -> int | str | None:
    """A problem's dimension, or its built-in lattice, if it has either.

    A lattice is known by its bonds: a user's file may carry any name.
    """
    if "dim" in problem:
        return int(problem["dim"])
    return (
        _builtin_by_fingerprint().get(str(problem.get("fingerprint")))
        if "lattice" in problem
        else None
    )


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
        from .edge_list import load_graph

        return Place(space=load_graph(Path(graph), str(root), header))
    if lattice is not None:
        from .lattice_file import load_lattice

        space = load_lattice(lattice)
        return Place(space.dim if space == Lattice.hypercubic(space.dim) else None, space)
    return Place(None if dim is None else whole_number("the dimension", dim, 1, MAX_DIM))


def place_again(
    problem: Json, lattice: FilePath | None, graph: FilePath | None, header: bool | None
) -> Place:
    """The place of a saved result. A user's own lattice or graph must be given again."""
    known = known_as(problem)
    if lattice is None and graph is None:
        if known is None and cell_of(problem):
            option = "graph" if "graph" in problem else "lattice"
            raise InputError(
                f"this result is on the {option} {problem.get(option)!r}: "
                f"give its file with --{option}"
            )
        return (
            find_place(lattice=known, header=header)
            if isinstance(known, str)
            else find_place(known, header=header)
        )
    if ("graph" in problem) != (graph is not None) or "fingerprint" not in problem:
        raise InputError(f"this result is not on a {'lattice file' if graph is None else 'graph'}")
    place = find_place(None, lattice, graph, problem.get("root"), header)
    if place.describe()["fingerprint"] != problem["fingerprint"]:
        raise InputError(
            f"{lattice or graph} is not what this result was counted on: the fingerprints differ"
        )
    return place
