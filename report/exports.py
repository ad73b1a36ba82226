"""Chooses a result's output format, and writes it."""

import re
from pathlib import Path

from ..errors import InputError, one_of
from ..files import FilePath, Json, write_atomically
from . import algebra, latex, tabular
from .result_file import load, to_json
from .results import Result
from .text import render_text

_RENDERERS = {
    "text": render_text,
    "json": to_json,
    "csv": tabular.csv_text,
    "latex": latex.document,
    "sympy": algebra.sympy_source,
    "mathematica": algebra.mathematica_source,
    "pari": algebra.pari_source,
    "bfile": tabular.bfile_text,
}
FORMATS = tuple(_RENDERERS)

_SUFFIXES = {
    "": "text",
    ".txt": "text",
    ".json": "json",
    ".csv": "csv",
    ".tex": "latex",
    ".py": "sympy",
    ".m": "mathematica",
    ".wl": "mathematica",
    ".gp": "pari",
    ".b": "bfile",
}


def choose_format(format: str | None, path: FilePath | None) -> str:
    if format is not None:
        return one_of("format", format, FORMATS)
    name = Path(path or "")
    if re.fullmatch(r"b\d{6}\.txt", name.name):
        return "bfile"
    if name.suffix.lower() not in _SUFFIXES:
        endings = " ".join(filter(None, _SUFFIXES))
        raise InputError(f"the name {name.name} gives no format: use --format, or one of {endings}")
    return _SUFFIXES[name.suffix.lower()]


def check_format(format: str, kind: str, problem: Json) -> None:
    """Refuse a format that makes no sense for a kind of result. This needs no numbers yet."""
    if kind == "growth" and format not in ("text", "json", "csv"):
        raise InputError(f"growth estimates are not exact: use text, json or csv, not {format}")
    one_lattice = "dim" in problem or "degrees" in problem
    if format == "bfile" and not (kind == "count" or (kind == "cluster-size" and one_lattice)):
        raise InputError("a b-file holds integers: it suits count, and cluster-size on one lattice")


def render(result: Result, format: str) -> str:
    check_format(choose_format(format, None), result.kind, result.problem)
    return _RENDERERS[format](result)


def save(result: Result, path: FilePath, format: str | None = None) -> None:
    write_atomically(path, render(result, choose_format(format, path)).encode())


def export(path: FilePath, format: str = "text") -> str:
    """A saved result in another format."""
    return render(load(path), format)
