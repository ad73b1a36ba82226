"""The computing verbs, as on the command line. docs/api.md lists the options that they share."""

from typing import Any, Unpack, cast

from .base.files import FilePath
from .base.signatures import spelled_out
from .errors import InputError, one_of
from .exact.table import MODELS
from .jobs import JobOptions, PlaceOptions, RunOptions, job, provenance, series_job
from .kinds.cluster_size import ClusterSizeResult
from .kinds.count import CountResult
from .kinds.formula import FormulaResult, check_edges
from .kinds.growth import GrowthResult
from .kinds.judging import judged
from .kinds.perimeter import PerimeterResult
from .kinds.threshold import ThresholdResult
from .thresholds import threshold_job


@spelled_out
def series(
    model: str,
    order: int | None = None,
    *,
    of: str = "threshold",
    method: str | None = None,
    dim: int | None = None,
    denominator: int = 1,
    source: FilePath | None = None,
    **options: Unpack[RunOptions],
) -> Any:
    """The percolation threshold of Z^d through sigma^-order, where sigma = 2d - 1.

    The method is "stars" unless it is named, or a source implies another. With of="growth" the
    series is that of ln lambda - ln sigma - 1, and each coefficient is a polynomial in 1/e.

    >>> [str(coefficient) for coefficient in series("site", order=7).coefficients[:5]]
    ['1', '3/2', '15/4', '83/4', '6577/48']
    >>> series("bond", order=4, method="pade").to_sympy()
    1/sigma + 5/(2*sigma**3) + 15/(2*sigma**4)
    >>> series("bond", order=2, of="growth").coefficients
    (Poly(['-1/2']), Poly(['-8/3', '1/2']))
    """
    own: JobOptions = {"method": method, "dim": dim, "denominator": denominator, "source": source}
    return series_job(model, order, of, **cast(JobOptions, own | options)).run()


@spelled_out
def threshold(
    model: str,
    order: int | None = None,
    *,
    method: str | None = None,
    **options: Unpack[PlaceOptions],
) -> ThresholdResult:
    """p_c with an error, from S(p) through p^order: by default, as far as a few seconds allow.

    >>> value, error = threshold("site", 10, lattice="triangular").pc
    >>> abs(value - 1 / 2) < error < 0.02
    True
    """
    return cast(ThresholdResult, threshold_job(model, order, method=method, **options).run())


@spelled_out
def perimeter(model: str, size: int, **options: Unpack[PlaceOptions]) -> PerimeterResult:
    """The perimeter polynomials D_n(q) of sizes 1 to `size`.

    >>> perimeter("site", 3, dim=2).to_sympy()[3]
    2*q**8 + 4*q**7
    >>> perimeter("bond", 4).rows[-4]
    {'size': 4, 'dim': 2, 'vertices': 5, 'perimeter': 12, 'count': 53}
    """
    return cast(PerimeterResult, job("perimeter", model, size, **options).run())


@spelled_out
def count(model: str, size: int, **options: Unpack[PlaceOptions]) -> CountResult:
    """The numbers of animals of sizes 1 to `size`.

    >>> count("site", 5, lattice="triangular").counts()
    {1: 1, 2: 3, 3: 11, 4: 44, 5: 186}
    >>> every = count("bond", 3)
    >>> every.counts(dim=1000)[3], every.to_sympy()[3]
    (5327335000, 16*d*(d - 2)*(d - 1)/3 + 10*d*(d - 1) + d)
    """
    return cast(CountResult, job("count", model, size, **options).run())


@spelled_out
def cluster_size(model: str, order: int, **options: Unpack[PlaceOptions]) -> ClusterSizeResult:
    """The mean cluster size S(p) through p^order, and on Z^d the paper's b_r.

    >>> cluster_size("site", 3, dim=2).to_sympy()
    24*p**3 + 12*p**2 + 4*p + 1
    >>> cluster_size("site", 3).b[3]
    Poly(['3/2', '0', '-1/2', '1'])
    """
    return cast(ClusterSizeResult, job("cluster-size", model, order, **options).run())


@spelled_out
def growth(model: str, size: int, **options: Unpack[PlaceOptions]) -> GrowthResult:
    """Estimates of lambda and theta in A(n) ~ C lambda^n n^-theta, from the counts through `size`.

    >>> result = growth("bond", 12, dim=8)
    >>> round(result.rate.value), round(result.ln_lambda, 2)
    (39, 3.66)
    """
    return cast(GrowthResult, job("growth", model, size, **options).run())


@spelled_out
def formula(
    edges: int | str,
    *,
    model: str = "bond",
    codim: int | None = None,
    source: FilePath | None = None,
    **options: Unpack[RunOptions],
) -> Any:
    """The animals of a size, a number or a letter, that are proper in `codim` dimensions fewer.

    With no `codim`, the paper's closed forms for bond animals.

    >>> formula(4).values["G2"]
    86
    >>> formula("e").values["G0"]
    2**e*(e + 1)**(e - 2)
    >>> formula("n", model="site", codim=2).value
    2**(n - 3)*n**(n - 5)*(n - 2)*(2*n**2 - 6*n + 9)
    """
    if codim is not None:
        return job("closed-form", model, codim, of_size=edges, source=source, **options).run()
    if model != "bond" or source is not None:
        one_of("model", model, MODELS)
        raise InputError("the paper's forms are for bond animals, and need no source: give --codim")
    return judged(FormulaResult("bond", {"edges": check_edges(edges)}, provenance()))[0]
