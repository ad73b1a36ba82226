"""Polynomials and truncated power series with rational coefficients."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise, zip_longest
from typing import Any, TypeAlias

from gmpy2 import mpq

Rational: TypeAlias = Any  # gmpy2.mpq, or an integer


@dataclass(frozen=True, init=False)
class Poly:
    """A polynomial in one variable, from its constant term up.

    >>> square = Poly([1, "1/2"]) * Poly([1, "1/2"])
    >>> square
    Poly(['1', '1', '1/4'])
    >>> str(square(4))
    '9'
    """

    coefficients: tuple[Rational, ...]

    def __init__(self, coefficients: Iterable[Rational | str] = ()) -> None:
        terms = [mpq(value) for value in coefficients]
        while terms and not terms[-1]:
            terms.pop()
        object.__setattr__(self, "coefficients", tuple(terms))

    @classmethod
    def through(cls, first: Rational, step: Rational, values: Sequence[Rational]) -> "Poly":
        """The polynomial of least degree with these values at first, first + step, ..."""
        total, basis, differences = cls(), cls([1]), list(values)
        for order in range(len(values)):
            total += basis * differences[0]
            basis *= cls([-first - order * step, 1]) * mpq(1, step * (order + 1))
            differences = [right - left for left, right in pairwise(differences)]
        return total

    @property
    def degree(self) -> int:
        return len(self.coefficients) - 1

    def __getitem__(self, power: int) -> Rational:
        return self.coefficients[power] if 0 <= power <= self.degree else mpq(0)

    __iter__ = None  # indexing never ends, so iteration must not fall back on it

    def __call__(self, point: Rational) -> Rational:
        value = mpq(0)
        for coefficient in reversed(self.coefficients):
            value = value * point + coefficient
        return value

    def __add__(self, other: "Poly") -> "Poly":
        pairs = zip_longest(self.coefficients, other.coefficients, fillvalue=0)
        return Poly(left + right for left, right in pairs)

    def __sub__(self, other: "Poly") -> "Poly":
        return self + other * -1

    def __mul__(self, other: "Poly | Rational") -> "Poly":
        if not isinstance(other, Poly):
            return Poly(value * other for value in self.coefficients)
        return self.times(other, self.degree + other.degree + 1)

    def __repr__(self) -> str:
        return f"Poly({[str(value) for value in self.coefficients]})"

    def times(self, other: "Poly", terms: int) -> "Poly":
        """The first `terms` terms of the product."""
        product = [mpq(0)] * max(terms, 0)
        for power, left in enumerate(self.coefficients[:terms]):
            for offset, right in enumerate(other.coefficients[: terms - power]):
                product[power + offset] += left * right
        return Poly(product)

    def over(self, other: "Poly", terms: int) -> "Poly":
        """The first `terms` terms of the quotient as a power series."""
        quotient: list[Rational] = []
        for power in range(terms):
            known = sum(quotient[lower] * other[power - lower] for lower in range(power))
            quotient.append((self[power] - known) / other[0])
        return Poly(quotient)

    def exp(self, terms: int) -> "Poly":
        """The first `terms` terms of the exponential. The constant term must be zero."""
        series = [mpq(1)]
        for power in range(1, terms):
            series.append(sum(k * self[k] * series[power - k] for k in range(1, power + 1)) / power)
        return Poly(series)

    def reflected(self, degree: int) -> "Poly":
        """x^degree P(1/x): a polynomial in sigma, over sigma^degree, as one in 1/sigma."""
        return Poly(self[degree - power] for power in range(degree + 1))

    def head(self, terms: int) -> tuple[Rational, ...]:
        return tuple(self[power] for power in range(terms))


def binomial_in_sigma(proper_dim: int) -> Poly:
    """binom(d, k) as a polynomial in sigma = 2d - 1."""
    return Poly.through(-1, 2, [0] * proper_dim + [1])
