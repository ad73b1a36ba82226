"""Polynomials and truncated power series with rational coefficients."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise, zip_longest
from math import prod
from numbers import Real
from typing import NamedTuple, TypeAlias, TypeVar

from gmpy2 import mpq

Rational: TypeAlias = mpq | int

_Value = TypeVar("_Value")


@dataclass(frozen=True, init=False, eq=False)
class Poly:
    """A polynomial in one variable, from its constant term up. A number counts as a constant.

    >>> x = Poly([0, 1])
    >>> square = (1 + x / 2) ** 2
    >>> square
    Poly(['1', '1', '1/4'])
    >>> str(square(4)), divmod(square, x), bool(square - square)
    ('9', (Poly(['1', '1/4']), Poly(['1'])), False)
    """

    coefficients: tuple[mpq, ...]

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

    def __getitem__(self, power: int) -> mpq:
        return self.coefficients[power] if 0 <= power <= self.degree else mpq(0)

    __iter__ = None  # indexing never ends, so iteration must not fall back on it

    def __call__(self, point: Rational) -> mpq:
        value = mpq(0)
        for coefficient in reversed(self.coefficients):
            value = value * point + coefficient
        return value

    def __bool__(self) -> bool:
        return bool(self.coefficients)

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Poly):
            return self.coefficients == other.coefficients
        return self.degree < 1 and self[0] == other if isinstance(other, Real) else NotImplemented

    def __hash__(self) -> int:
        return hash(self[0] if self.degree < 1 else self.coefficients)

    def __pos__(self) -> "Poly":
        return self

    def __neg__(self) -> "Poly":
        return Poly(-value for value in self.coefficients)

    def __add__(self, other: "Poly | Rational") -> "Poly":
        pairs = zip_longest(self.coefficients, _poly(other).coefficients, fillvalue=mpq(0))
        return Poly(left + right for left, right in pairs)

    __radd__ = __add__

    def __sub__(self, other: "Poly | Rational") -> "Poly":
        return self + -_poly(other)

    def __rsub__(self, other: Rational) -> "Poly":
        return -self + other

    def __mul__(self, other: "Poly | Rational") -> "Poly":
        factor = _poly(other)
        return self.times(factor, self.degree + factor.degree + 1)

    __rmul__ = __mul__

    def __pow__(self, exponent: int) -> "Poly":
        if exponent < 0:
            raise ValueError("a negative power of a polynomial is no polynomial: use over()")
        return prod([self] * exponent, start=Poly([1]))

    def __divmod__(self, other: "Poly | Rational") -> tuple["Poly", "Poly"]:
        divisor = _poly(other)
        if not divisor:
            raise ZeroDivisionError("division by the zero polynomial")
        degree = self.degree - divisor.degree
        backwards = self.reflected(self.degree).over(divisor.reflected(divisor.degree), degree + 1)
        quotient = backwards.reflected(degree)
        return quotient, self - quotient * divisor

    def __floordiv__(self, other: "Poly | Rational") -> "Poly":
        return divmod(self, other)[0]

    def __mod__(self, other: "Poly | Rational") -> "Poly":
        return divmod(self, other)[1]

    def __truediv__(self, other: "Poly | Rational") -> "Poly":
        quotient, remainder = divmod(self, other)
        if remainder:
            raise ValueError("the division leaves a remainder: use divmod() or over()")
        return quotient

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
        quotient: list[mpq] = []
        for power in range(terms):
            known = sum(quotient[lower] * other[power - lower] for lower in range(power))
            quotient.append((self[power] - known) / other[0])
        return Poly(quotient)

    def exp(self, terms: int) -> "Poly":
        """The first `terms` terms of the exponential. The constant term must be zero."""
        series = [mpq(1)]
        for power in range(1, terms):
            series.append(mpq(sum(k * self[k] * series[-k] for k in range(1, power + 1)), power))
        return Poly(series)

    def log(self, terms: int) -> "Poly":
        """The first `terms` terms of the logarithm. The constant term must be one."""
        slope = Poly(k * self[k] for k in range(terms)).over(self, terms)
        return Poly(slope[k] / max(k, 1) for k in range(terms))

    def reflected(self, degree: int) -> "Poly":
        """x^degree P(1/x): a polynomial in sigma, over sigma^degree, as one in 1/sigma."""
        return Poly(self[degree - power] for power in range(degree + 1))

    def head(self, terms: int) -> tuple[mpq, ...]:
        return tuple(self[power] for power in range(terms))


class Monomial(NamedTuple):
    """Names a term of a series."""

    order: int
    pattern: str  # with {} for the order

    def __str__(self) -> str:
        return self.pattern.format(self.order)


def by_monomial(values: Iterable[_Value], pattern: str, first: int) -> dict[Monomial, _Value]:
    return {Monomial(order, pattern): value for order, value in enumerate(values, first)}


def _poly(value: Poly | Rational) -> Poly:
    if not isinstance(value, Poly | Real):
        raise TypeError(f"a polynomial does not combine with a {type(value).__name__}")
    return value if isinstance(value, Poly) else Poly([value])


def binomial_in_sigma(proper_dim: int) -> Poly:
    """binom(d, k) as a polynomial in sigma = 2d - 1."""
    return Poly.through(-1, 2, [0] * proper_dim + [1])
