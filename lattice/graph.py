"""Finite graphs with a root."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field

from ..base.files import checksum
from ..exact.table import Cell


@dataclass(frozen=True)
class RootedGraph:
    """The root's component. Vertices are numbered by distance from the root, and then by name."""

    neighbours: tuple[tuple[int, ...], ...]
    name: str = field(default="", compare=False)
    root: str = field(default="", compare=False)

    @classmethod
    def of(cls, adjacent: Mapping[str, Collection[str]], root: str, name: str) -> "RootedGraph":
        numbers, layer = {root: 0}, [root]
        while layer:
            layer = sorted({far for near in layer for far in adjacent[near] if far not in numbers})
            numbers |= {vertex: number for number, vertex in enumerate(layer, len(numbers))}
        rows = tuple(tuple(sorted(numbers[far] for far in adjacent[near])) for near in numbers)
        return cls(rows, name, root)

    @property
    def cell(self) -> Cell:
        return Cell((len(self.neighbours[0]),), rooted=True)

    @property
    def fingerprint(self) -> str:
        return checksum(self.neighbours)
