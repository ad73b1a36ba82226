"""The classes of a lattice's symmetries, as they move the cells of an animal: sites or bonds."""

from collections import Counter
from dataclasses import dataclass
from functools import cache
from itertools import combinations
from math import prod
from operator import add, sub
from typing import NamedTuple

import numpy as np

from percoseries.errors import InputError
from percoseries.exact.linear import independent_rows
from percoseries.lattice.drawing import Whole
from percoseries.lattice.periodic import Bond, Lattice
from percoseries.lattice.point_group import Motion, applied, point_group

MAX_ORDER = 50_000


class SymmetryClass(NamedTuple):
    """A conjugacy class. Its members leave equally many animals unchanged."""

    name: str
    members: int
    keeps_orientation: bool
    order: int
    fixed_dims: int  # of the space that its linear part fixes
    first: int  # the number of one member


def bonds_as_sites(lattice: Lattice) -> Lattice:
    """Two are neighbours if they share an end."""
    ends: list[list[tuple[int, tuple[int, ...]]]] = [[] for _ in range(lattice.sites)]
    for number, (source, target, shift) in enumerate(lattice.bonds):
        ends[source].append((number, (0,) * lattice.dim))
        ends[target].append((number, tuple(-x for x in shift)))
    pairs = (pair for each in ends for pair in combinations(each, 2))
    bonds = [Bond(a, b, tuple(map(sub, there, here))) for (a, here), (b, there) in pairs]
    return Lattice.of(len(lattice.bonds), bonds, lattice.name)


def _on_bonds(lattice: Lattice, motion: Motion) -> Motion:
    numbers = {bond: number for number, bond in enumerate(lattice.bonds)}
    images, offsets = [], []
    for source, target, shift in lattice.bonds:
        start = motion.offsets[source]
        end = tuple(map(add, applied(motion.matrix, shift), motion.offsets[target]))
        image = Bond(motion.sites[source], motion.sites[target], tuple(map(sub, end, start)))
        images.append(numbers[image if image in numbers else image.reversed()])
        offsets.append(start if image in numbers else end)
    return Motion(motion.matrix, tuple(images), tuple(offsets))


@dataclass(frozen=True, eq=False)
class Symmetries:
    """The whole group modulo translations, as arrays of the three parts of a Motion."""

    cells: Lattice  # whose sites are the cells of animals
    matrices: Whole
    images: Whole
    offsets: Whole

    def motion(self, number: int) -> Motion:
        matrix, offsets = (map(tuple, x[number].tolist()) for x in (self.matrices, self.offsets))
        return Motion(tuple(matrix), tuple(self.images[number].tolist()), tuple(offsets))

    def commuting(self, number: int) -> Whole:
        """The numbers of those that commute with this one, up to a translation."""
        own = self.matrices[number]
        return np.flatnonzero((self.matrices @ own == own @ self.matrices).all(axis=(1, 2)))


@cache
def symmetries_of(lattice: Lattice, model: str) -> Symmetries:
    cell, factors = point_group(lattice)
    if (order := prod(map(len, factors))) > MAX_ORDER:
        raise InputError(f"--symmetry takes groups of order up to {MAX_ORDER:,}, not {order:,}")
    if model == "bond":
        factors = [[_on_bonds(cell, motion) for motion in each] for each in factors]
        cell = bonds_as_sites(cell)
    matrices, images = np.eye(cell.dim, dtype=np.int64)[None], np.arange(cell.sites)[None]
    offsets = np.zeros((1, cell.sites, cell.dim), dtype=np.int64)
    for each in reversed(factors):
        products = [
            (matrix @ matrices, sites[images], offsets @ matrix.T + moves[images])
            for matrix, sites, moves in (map(np.array, motion) for motion in each)
        ]
        matrices, images, offsets = map(np.concatenate, zip(*products, strict=True))
    return Symmetries(cell, matrices, images, offsets)


def _name(dim: int, proper: bool, order: int, fixed_dims: int) -> str:
    if order == 1:
        return "identity"
    if fixed_dims == dim - 1:
        return "mirror"
    if order == 2 and fixed_dims == dim - 2:
        return "half turn"
    if order == 2 and fixed_dims == 0:
        return "inversion"
    return f"{order}-fold {'turn' if proper else 'mirror turn'}"


def _class_of(matrix: Whole, members: int, first: int) -> SymmetryClass:
    unit, power, order = np.eye(len(matrix), dtype=np.int64), matrix, 1
    while (power != unit).any():
        power, order = power @ matrix, order + 1
    proper = bool(np.linalg.det(matrix) > 0)
    fixed_dims = len(matrix) - len(independent_rows((matrix - unit).tolist()))
    name = _name(len(matrix), proper, order, fixed_dims)
    return SymmetryClass(name, members, proper, order, fixed_dims, first)


@cache
def classes_of(group: Symmetries) -> list[SymmetryClass]:
    """The identity comes first, and then the others that keep orientation.

    >>> [x.name for x in classes_of(symmetries_of(Lattice.hypercubic(2), "site"))]
    ['identity', 'half turn', '4-fold turn', 'mirror 1', 'mirror 2']
    """
    matrices = group.matrices
    inverses = np.rint(np.linalg.inv(matrices)).astype(np.int64)
    assert (matrices @ inverses == np.eye(group.cells.dim)).all()
    classes, seen = [], set()
    for number, matrix in enumerate(matrices):
        if matrix.tobytes() not in seen:
            members = {each.tobytes() for each in matrices @ matrix @ inverses}
            seen |= members
            classes.append(_class_of(matrix, len(members), number))
    assert sum(each.members for each in classes) == len(matrices)
    classes.sort(key=lambda x: (not x.keeps_orientation, x.order, -x.fixed_dims, x.members))
    alike, so_far = Counter(each.name for each in classes), Counter[str]()
    for at, each in enumerate(classes):
        if alike[each.name] > 1:
            so_far[each.name] += 1
            classes[at] = each._replace(name=f"{each.name} {so_far[each.name]}")
    return classes
