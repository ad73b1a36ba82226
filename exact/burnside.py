"""Burnside's lemma: shapes are the mean, over the symmetries, of the animals that each keeps."""

from collections.abc import Sequence
from typing import NamedTuple

from percoseries.errors import CheckError


class Term(NamedTuple):
    """For a class of symmetries, the fixed animals that one of them takes to their own translates.

    They are per primitive cell, from size 1 on.
    """

    name: str
    members: int
    keeps_orientation: bool
    counts: tuple[int, ...]

    def up_to(self, size: int) -> "Term":
        return self._replace(counts=self.counts[:size])


def shapes(terms: Sequence[Term], one_sided: bool) -> list[int]:
    """From size 1 on. Raises CheckError unless each mean is a whole number.

    >>> line = [Term("identity", 1, True, (1, 1)), Term("mirror", 1, False, (1, 1))]
    >>> shapes(line, one_sided=False)
    [1, 1]
    """
    used = [term for term in terms if term.keeps_orientation or not one_sided]
    order, means = sum(term.members for term in used), []
    for at in range(len(terms[0].counts)):
        mean, rest = divmod(sum(term.members * term.counts[at] for term in used), order)
        if rest:
            which = "one-sided" if one_sided else "free"
            raise CheckError(f"the mean for {which} animals of size {at + 1} is no whole number")
        means.append(mean)
    return means


def achiral(terms: Sequence[Term]) -> list[int]:
    """The free animals that a symmetry which turns orientation keeps. None may do so."""
    free, one_sided = shapes(terms, False), shapes(terms, True)
    if all(term.keeps_orientation for term in terms):
        return [0] * len(free)
    return [2 * a - b for a, b in zip(free, one_sided, strict=True)]
