"""Counts free and one-sided animals by brute force: it lists them all, and compares their shapes.

It finds the symmetries by trying every small matrix, so the lattice's axes must be short, and its
cell primitive.
"""

from itertools import product

import numpy as np

from percoseries.lattice.drawing import positions
from percoseries.lattice.periodic import Bond


def motions(lattice):
    """Each is a matrix, and for each site its image and that image's cell."""
    places, dim = positions(lattice), lattice.dim
    bonds = {bond for leaving in lattice.steps() for bond in leaving}
    vectors = np.array([places[b] + shift - places[a] for a, b, shift in bonds])
    spread = vectors.T @ vectors
    entries = range(-2, 3) if dim < 3 else range(-1, 2)
    matrices = np.reshape(list(product(entries, repeat=dim * dim)), (-1, dim, dim))
    keeps = np.abs(matrices @ spread @ matrices.transpose(0, 2, 1) - spread).max(axis=(1, 2)) < 1e-6
    found = set()
    for matrix, first in product(matrices[keeps], places):
        gaps = (places @ matrix.T + first)[:, None] - places
        cells = np.rint(gaps).astype(int)
        for sites in product(*map(np.flatnonzero, np.abs(gaps - cells).max(axis=2) < 1e-6)):
            own = cells[range(lattice.sites), sites]
            if len(set(sites)) == lattice.sites and all(
                Bond(sites[a], sites[b], tuple(matrix @ shift + own[b] - own[a])) in bonds
                for a, b, shift in lattice.bonds
            ):
                images = zip(map(int, sites), map(tuple, (own - own[0]).tolist()), strict=True)
                found.add((tuple(map(tuple, matrix.tolist())), tuple(images)))
    return sorted(found)


def _moved(cell, step, sign=1):
    return tuple(a + sign * b for a, b in zip(cell, step, strict=True))


def _normal(animal):
    """An animal is a set of cells. A cell is one vertex or two, and a vertex is (cell, site)."""
    origin = min(vertex for cell in animal for vertex in cell)[0]
    return frozenset(frozenset((_moved(x, origin, -1), s) for x, s in cell) for cell in animal)


def fixed_animals(lattice, model, size):
    steps = lattice.steps()

    def beside(vertex):
        for _, target, shift in steps[vertex[1]]:
            other = _moved(vertex[0], shift), target
            yield frozenset([other] if model == "site" else [vertex, other])

    first = [((0,) * lattice.dim, site) for site in range(lattice.sites)]
    cells = (
        [frozenset([x]) for x in first]
        if model == "site"
        else [cell for x in first for cell in beside(x)]
    )
    level = {_normal([cell]) for cell in cells}
    for _ in range(size - 1):
        yield level
        level = {
            _normal(animal | {cell})
            for animal in level
            for vertex in frozenset().union(*animal)
            for cell in beside(vertex)
            if cell not in animal
        }
    yield level


def count_shapes(lattice, model, size):
    """The order of the group, and the free, one-sided and achiral counts."""
    group = motions(lattice)
    proper = [np.linalg.det(matrix) > 0 for matrix, _ in group]

    def image(animal, matrix, images):
        def move(cell, site):
            turned = [sum(a * b for a, b in zip(row, cell, strict=True)) for row in matrix]
            return _moved(turned, images[site][1]), images[site][0]

        return _normal([[move(*vertex) for vertex in cell] for cell in animal])

    free, one_sided, achiral = {}, {}, {}
    for n, animals in enumerate(fixed_animals(lattice, model, size), 1):
        free[n] = one_sided[n] = achiral[n] = 0
        left = set(animals)
        while left:
            animal = next(iter(left))
            images = [image(animal, *motion) for motion in group]
            turned = {each for each, keeps in zip(images, proper, strict=True) if keeps}
            left -= set(images)
            free[n] += 1
            one_sided[n] += 1 if turned == set(images) else 2
            achiral[n] += turned == set(images) and not all(proper)
    return len(group), free, one_sided, achiral
