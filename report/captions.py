"""What a result is, in words. Users' text enters exports only through here."""

import re

from .results import FormulaResult, Result

_SUBJECTS = {
    "series": "Threshold series of {} percolation",
    "perimeter": "Perimeter polynomials of {} animals",
    "count": "Numbers of {} animals",
    "cluster-size": "Mean cluster size in {} percolation",
    "growth": "Growth of {} animals",
    "formula": "Closed forms for {} animals",
}

_ASSUMPTIONS = {
    "stars": "Method: star graphs. Nothing is fitted; the expansion in 1/sigma is formal.",
    "pade": "Method: Pade approximants (l-1,1). "
    "It assumes that the coefficient of sigma^-j settles at l = 2j - 1.",
    "pade2": "Method: Pade approximants (l-2,2). "
    "It assumes that the coefficient of sigma^-j settles at l = max(2j, 6).",
    "classical": "Method: classical. It assumes that the coefficient of sigma^-j in b_r / sigma^r "
    "is a polynomial in r for r >= 2j, of degree {}.",
}


def plain(text: object) -> str:
    """Text that no language reads as code, even inside a comment.

    >>> plain("my lattice*)\\n")
    'my lattice<U+002A><U+0029><U+000A>'
    """
    return re.sub(r"[^A-Za-z0-9 _.,+-]", lambda found: f"<U+{ord(found.group()):04X}>", str(text))


def title(result: Result) -> str:
    problem, subject = result.problem, _SUBJECTS[result.kind].format(result.model)
    if "graph" in problem:
        return (
            f"{subject} on the graph {plain(problem['graph'])}, root {plain(problem.get('root'))}"
        )
    if "lattice" in problem:
        return f"{subject} on the lattice {plain(problem['lattice'])}"
    if "dim" in problem and result.kind != "series":
        return f"{subject} on Z^{problem['dim']}"
    return f"{subject} on Z^d"


def notes(result: Result) -> list[str]:
    """What a reader needs in order to use the numbers."""
    problem, kind = result.problem, result.kind
    every_dim = not {"dim", "degrees"} & set(problem)
    lines = (
        ["sigma = 2d - 1."] if kind == "series" or (kind == "cluster-size" and every_dim) else []
    )
    if kind == "series":
        method = problem["method"] + ("2" if problem.get("denominator") == 2 else "")
        lines.append(_ASSUMPTIONS[method].format("j" if result.model == "site" else "floor(j/2)"))
    if kind in ("perimeter", "count"):
        cells = "sites" if result.model == "site" else "edges"
        which = "that contain the root" if "graph" in problem else "up to translation"
        lines.append(f"Fixed animals {which}, by their number of {cells}.")
    if kind == "cluster-size" and result.model == "bond":
        if "graph" in problem:
            lines.append("S is the mean number of edges in the root's cluster.")
        elif "lattice" not in problem:
            lines.append("b_r is the coefficient of p^r in d p S.")
    if kind in ("series", "cluster-size"):
        term = f"{'sigma^-' if kind == 'series' else 'p^'}{problem['order']}"
        lines.append(f"Terms beyond {term} are left out.")
    if isinstance(result, FormulaResult):
        e = problem["edges"] if isinstance(problem["edges"], str) else "e"
        lines += [
            f"G0, G1 and G2 count the animals of {e} edges that are proper in "
            f"{e}, {e}-1 and {e}-2 dimensions.",
            f"They hold for {e} >= 1, {e} >= 2 and {e} >= 3, "
            "and so do their parts in the perimeter polynomial:",
            f"q^(2({e}+1)d-2{e}) (trees C(d,{e}) + (alpha0 + alpha1/q) C(d,{e}-1) "
            f"+ (beta0 + beta1/q + beta2/q^2 + beta2d/q^(2d)) C(d,{e}-2) + ...)",
        ]
    return lines
