"""Reads a finite graph from an edge list. The format: docs/formats.md."""

import logging
import os
import unicodedata

from ..base.files import FilePath
from ..errors import InputError
from .edge_table import EdgeTable, numeric
from .fields import vertex_name
from .graph import RootedGraph
from .periodic import MAX_DEGREE

log = logging.getLogger("percoseries")


def _check_names(table: EdgeTable, first_lines: dict[str, int]) -> None:
    """Names that look like one another, or like several, may be slips."""
    spellings: dict[str, str] = {}
    for name, number in first_lines.items():
        if " " in name and numeric(name.split()):
            table.fail(number, f"{name!r} may be one name or several: use one delimiter")
        loose = unicodedata.normalize("NFKC", name).casefold().rstrip(".")
        other = spellings.setdefault(name.lstrip("0") if name.isdigit() else loose, name)
        if other != name and name.isdigit():
            table.fail(number, f"{name!r} and {other!r} may be one vertex or two")
        if other != name and len(loose) > 1:
            log.warning(
                "%s, line %d: %r and %r count as two vertices", table.path, number, name, other
            )


def load_graph(path: FilePath, root: str, header: bool | None = None) -> RootedGraph:
    """`header` says whether the list has a header row. By default that is worked out."""
    root = vertex_name(root)
    table = EdgeTable(path, root)
    adjacent: dict[str, set[str]] = {}
    first_lines: dict[str, int] = {}
    for number, ends in table.edges(header):
        if len(ends) < 2 or not all(ends):
            table.fail(number, "an edge needs two vertices")
        if ends[0] == ends[1]:
            table.fail(number, f"a self-loop: the edge joins {ends[0]!r} to itself")
        for near, far in (ends, ends[::-1]):
            first_lines.setdefault(near, number)
            adjacent.setdefault(near, set()).add(far)
            if len(adjacent[near]) > MAX_DEGREE:
                table.fail(number, f"the vertex {near!r} is past the limit of {MAX_DEGREE} edges")
    if not adjacent:
        raise InputError(f"{path} lists no edge")
    _check_names(table, first_lines)
    if root not in adjacent:
        lines = f"lines {table.lines[0].number} to {table.lines[-1].number}"
        some = ", ".join(map(repr, list(adjacent)[:3]))
        raise InputError(f"{path}, {lines}: unknown root {root!r}; the first vertices are {some}")
    return RootedGraph.of(adjacent, root, os.path.basename(path))
