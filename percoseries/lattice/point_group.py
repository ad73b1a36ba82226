"""All the symmetries of a lattice modulo its translations, or the reason why they cannot be had.

symmetry.py finds some of them, to save time. Here a missed one would make a count wrong. With each
site at the mean of its neighbours, every symmetry of the graph is an affine map (Delgado-Friedrichs
and O'Keeffe, 2003), so the search is over linear maps. Sites that fall on one point are told apart
by their surroundings. All of this is exact.
"""

from collections.abc import Iterator, Sequence
from functools import cache
from operator import mul
from typing import NamedTuple

from gmpy2 import mpq

from percoseries.errors import InputError
from percoseries.exact.linear import independent_rows, solve
from percoseries.lattice.periodic import Bond, Lattice
from percoseries.lattice.primitive import primitive
from percoseries.lattice.symmetry import bond_vectors, duals_of, exact_positions

MAX_DIM = 6
MAX_SITES = 200  # in a primitive cell

Vector = tuple[int, ...]
Matrix = tuple[Vector, ...]  # by rows
# For each site: the vector of each bond that leaves it, and the site at its end.
_Net = list[list[tuple[Vector, int]]]


class Motion(NamedTuple):
    """It takes site s of the cell c to site sites[s] of the cell matrix c + offsets[s]."""

    matrix: Matrix
    sites: tuple[int, ...]
    offsets: tuple[Vector, ...]


class PointGroup(NamedTuple):
    """Each symmetry is a product of one motion from each list, in order, and a translation."""

    lattice: Lattice  # in a primitive cell
    factors: list[list[Motion]]


def applied(matrix: Sequence[Sequence[int]], vector: Sequence[int]) -> Vector:
    return tuple(sum(map(mul, row, vector)) for row in matrix)


def _net(lattice: Lattice) -> _Net:
    return [
        [(vector, bond.target) for vector, bond in zip(*each, strict=True)]
        for each in zip(bond_vectors(lattice), lattice.steps(), strict=True)
    ]


def _colours(net: _Net) -> list[int]:
    """Equal for two sites just if they have the same surroundings, vector by vector."""
    colours = [0] * len(net)
    while True:
        views = [
            (own, tuple(sorted((vector, colours[end]) for vector, end in leaving)))
            for own, leaving in zip(colours, net, strict=True)
        ]
        numbers = {view: number for number, view in enumerate(dict.fromkeys(views))}
        if len(numbers) == len(set(colours)):
            return colours
        colours = [numbers[view] for view in views]


def _least_cell(lattice: Lattice) -> Lattice:
    """Sites of one colour are translates. primitive() finds nearly all of those, and faster."""
    lattice = primitive(lattice)
    if lattice.sites > MAX_SITES:
        raise InputError(
            f"--symmetry takes primitive cells of up to {MAX_SITES} sites, not {lattice.sites}"
        )
    net = _net(lattice)
    colours, (places, scale) = _colours(net), exact_positions(lattice)
    spots = {(own, *(x % scale for x in place)) for own, place in zip(colours, places, strict=True)}
    if len(spots) < lattice.sites:
        raise InputError(
            "this lattice has a symmetry that moves no point in space: with each site at the mean "
            "of its neighbours, two with like surroundings fall together, as in a slab or where "
            "two sites have the same neighbours. Its shapes have no one meaning, so only fixed "
            "animals are counted: leave out --symmetry"
        )
    if max(colours) + 1 == lattice.sites:
        return lattice
    bonds = [Bond(colours[a], colours[b], vector) for a, x in enumerate(net) for vector, b in x]
    finer = Lattice.of(max(colours) + 1, bonds, lattice.name)
    return primitive(finer.in_translations(finer.translations()))


class _Search:
    """A linear map is fixed by the images of a basis of bond vectors, and keeps their products."""

    def __init__(self, lattice: Lattice) -> None:
        self.net, (self.places, self.scale) = _net(lattice), exact_positions(lattice)
        self.duals = duals_of([vector for leaving in self.net for vector, _ in leaving])
        vectors = list(self.duals)
        self.basis = [vectors[at] for at in independent_rows(vectors)]

    def _product(self, one: Vector, other: Vector) -> int:
        return int(sum(map(mul, one, self.duals[other])))

    def next_images(self, images: list[Vector]) -> Iterator[Vector]:
        own = self.basis[len(images)]
        wanted = [self._product(own, other) for other in self.basis[: len(images) + 1]]
        for vector in self.duals:
            if [self._product(vector, other) for other in (*images, vector)] == wanted:
                yield vector

    def completed(self, images: list[Vector]) -> Motion | None:
        """Some symmetry that gives the first vectors of the basis these images."""
        if len(images) == len(self.basis):
            return self._motion(images)
        found = (self.completed([*images, vector]) for vector in self.next_images(images))
        return next(filter(None, found), None)

    def _motion(self, images: list[Vector]) -> Motion | None:
        columns: list[list[mpq]] = solve(self.basis, images) or []
        if any(x.denominator != 1 for column in columns for x in column):
            return None
        matrix = tuple(tuple(map(int, row)) for row in zip(*columns, strict=True))
        count = len(self.net)
        turned = [[(applied(matrix, v), count + end) for v, end in each] for each in self.net]
        colours = _colours(self.net + turned)
        if set(colours[:count]) != set(colours[count:]):
            return None
        sites = tuple(map(colours.index, colours[count:]))
        moved = [
            [a - b for a, b in zip(applied(matrix, place), self.places[image], strict=True)]
            for place, image in zip(self.places, sites, strict=True)
        ]
        gaps = [[a - b for a, b in zip(each, moved[0], strict=True)] for each in moved]
        assert not any(x % self.scale for gap in gaps for x in gap)
        return Motion(matrix, sites, tuple(tuple(x // self.scale for x in gap) for gap in gaps))


@cache
def point_group(lattice: Lattice) -> PointGroup:
    """The k-th list has a motion for each image of the k-th basis vector, with those before fixed.

    >>> [len(each) for each in point_group(Lattice.hypercubic(3)).factors]
    [6, 4, 2]
    """
    if lattice.dim > MAX_DIM:
        raise InputError(f"--symmetry takes up to {MAX_DIM} dimensions, not {lattice.dim}")
    search = _Search(lattice := _least_cell(lattice))
    factors = []
    for fixed in range(lattice.dim):
        before = search.basis[:fixed]
        found = (search.completed([*before, vector]) for vector in search.next_images(before))
        factors.append(list(filter(None, found)))
    return PointGroup(lattice, factors)
