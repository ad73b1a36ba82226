"""Results as a LaTeX document, and as mathematics in a notebook."""

import re
from collections.abc import Iterator

from .captions import notes, title
from .expressions import LATEX, Sum
from .results import GrowthResult, Result

_ESCAPES = {
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater\allowbreak{}",
    "_": r"\_",
}


def _escaped(caption: str) -> str:
    """Captions hold no other special character: captions.plain() sees to that."""
    return re.sub("[_^<>]", lambda found: _ESCAPES[found.group()], caption)


def _equations(result: Result) -> Iterator[tuple[str, Sum]]:
    for family in result.families():
        symbol = family.symbol
        if numbered := re.fullmatch(r"(G|alpha|beta)(\d\w*)", symbol):
            symbol = "\\" * (numbered[1] != "G") + f"{numbered[1]}_{{{numbered[2]}}}"
        elif symbol.isalpha() and len(symbol) > 1:
            symbol = rf"\mathrm{{{symbol}}}"
        for index, member in family.members.items():
            yield symbol + ("" if index is None else f"_{{{index}}}"), member


def _breakable(number: re.Match[str]) -> str:
    return "\\allowbreak\n".join(re.findall(r"\d{1,20}", number.group()))


def document(result: Result) -> str:
    """Each formula is inline mathematics in a ragged paragraph, so TeX itself breaks its lines."""
    lines = [
        r"\documentclass{article}",
        r"\usepackage{amsmath}",
        r"\begin{document}",
        r"\raggedright \setlength{\parskip}{1ex} \setlength{\lineskip}{3pt} \binoppenalty=0",
        rf"\textbf{{{_escaped(title(result))}}}",
        "",
        *map(_escaped, notes(result)),
    ]
    for left, right in _equations(result):
        body = re.sub(r"(?<![{\d])\d{41,}", _breakable, "\n  ".join(LATEX.lines(right, 90)))
        lines += ["", rf"\hangindent=2em ${left} = {body}$"]
    return "\n".join([*lines, "", r"\end{document}"]) + "\n"


def notebook(result: Result) -> str:
    """MathJax does not break lines, so they are broken here."""
    if isinstance(result, GrowthResult):
        return (
            rf"$\ln\lambda \approx {result.ln_lambda:.4f},\quad \theta \approx {result.theta:.3f}$"
        )
    rows = [
        f"{left} &= " + r" \\ &\quad ".join(LATEX.lines(right, 130))
        for left, right in _equations(result)
    ]
    return r"$$\begin{aligned}" + r" \\ ".join(rows) + r"\end{aligned}$$"
