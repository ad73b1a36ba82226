"""Reads a finite graph from an edge list. The format: docs/formats.md."""

import os
from collections import Counter
from typing import NamedTuple, NoReturn

from ..errors import InputError
from ..files import FilePath, read_text
from .fields import NUMBER, split_fields, vertex_name
from .graph import RootedGraph
from .periodic import MAX_DEGREE

MAX_LINES = 1_000_000
MAX_LINE_LENGTH = 2000

_HEADER_WITHIN = 20  # rows
_COLUMN_NAMES = (
    ("source", "target"),
    ("source", "destination"),
    ("origin", "destination"),
    ("from", "to"),
    ("src", "dst"),
    ("src", "dest"),
)
_CHOOSE = "pass --header to skip it, or --no-header to read it as an edge"


class Line(NamedTuple):
    number: int
    fields: list[str]

    @property
    def ends(self) -> list[str]:
        """Its first two names. A table may be indented by empty columns."""
        first = next(at for at, field in enumerate(self.fields) if field)
        return self.fields[first : first + 2]


def _numeric(names: list[str]) -> bool:
    return all(NUMBER.fullmatch(name) for name in names)


def _named_columns(line: Line) -> tuple[int, int] | None:
    names = [field.lower() for field in line.fields]
    for first, second in _COLUMN_NAMES:
        if first in names and second in names:
            return names.index(first), names.index(second)
    return None


class _Reader:
    def __init__(self, path: FilePath, root: str) -> None:
        self.path, self.root = path, root
        texts = read_text(path).rstrip().split("\n", MAX_LINES)
        if len(texts) > MAX_LINES:
            self.fail(MAX_LINES + 1, f"the file is past the limit of {MAX_LINES:,} lines")
        self.lines: list[Line] = []
        for number, text in enumerate(texts, 1):
            if len(text) > MAX_LINE_LENGTH:
                self.fail(number, f"the line is past the limit of {MAX_LINE_LENGTH} characters")
            if fields := split_fields(text):
                self.lines.append(Line(number, fields))
        self.uses = Counter(name for line in self.lines for name in line.ends)

    def fail(self, number: int, message: str) -> NoReturn:
        raise InputError(f"{self.path}, line {number}: {message}")

    def stands_alone(self, line: Line) -> bool:
        """Whether its names are no other row's, nor the root. As an edge it would not matter."""
        return all(self.uses[x] == line.ends.count(x) <= 1 and x != self.root for x in line.fields)

    def find_header(self, told: bool) -> int | None:
        """The header's place among the rows. Rows above it are a title."""
        top = self.lines[:_HEADER_WITHIN]
        for at, line in enumerate(top):
            if _named_columns(line) is None:
                continue
            as_vertices = any(
                other.fields != line.fields and set(other.ends) & set(line.ends)
                for other in self.lines[at + 1 :]
            )
            edges_above = any(
                len(other.ends) == 2 and all(self.uses[name] > 1 for name in other.ends)
                for other in top[:at]
            )
            if edges_above:
                break
            if as_vertices and not told:
                self.fail(
                    line.number, f"this may be a header, but its words are vertices too: {_CHOOSE}"
                )
            return at
        found = 0 if told else None
        for at, line in enumerate(top):
            if self.stands_alone(line) and not _numeric(line.ends):
                found = at if len(line.ends) == 2 else found
            elif len(line.fields) == 2 or _numeric(line.ends) or self.uses[line.ends[0]] > 1:
                break
        return found

    def check_not_a_caption(self, rows: list[Line]) -> None:
        """A title such as `Graph 1`, a total, or a row of counts would read as an edge."""
        if len(rows) < 3:
            return
        odd = [row for row in rows if not _numeric(row.ends)]
        first, last = rows[0], rows[-1]
        if odd and odd == rows[: len(odd)] and len(odd) <= 2 < len(rows) - len(odd) + 1:
            self.fail(
                first.number, f"this may be a title, as the other vertices are numbers: {_CHOOSE}"
            )
        if odd == [last] and not self.stands_alone(last):
            advice = "delete it, or pass --no-header to read it as an edge"
            self.fail(
                last.number, f"this may be a total, as the other vertices are numbers: {advice}"
            )
        if first.fields[1:] == [str(len(rows) - 1)]:
            vertices = len({name for row in rows[1:] for name in row.ends})
            if first.fields[0] == str(vertices):
                self.fail(
                    first.number, f"this may give the numbers of vertices and edges: {_CHOOSE}"
                )

    def check_extra_fields(self, rows: list[Line]) -> None:
        """With no header to name the columns, only one weight may follow the two vertices."""
        extras = [row.fields[row.fields.index(row.ends[0]) + 2 :] for row in rows]
        advice = "add a header such as `source target weight`"
        for row, extra in zip(rows, extras, strict=True):
            if len(extra) > 1 or not _numeric(extra) or len(extra) != len(extras[0]):
                self.fail(
                    (row if extra else rows[0]).number,
                    "extra fields may be a weight, an adjacency list, or names with spaces: "
                    f"use commas between names, or {advice}",
                )
        if extras and extras[0] and len({row.ends[0] for row in rows}) == len(rows):
            listed = {row.ends[0]: row.fields[-2:] for row in rows}
            if all(near in listed.get(far, ()) for near, ends in listed.items() for far in ends):
                self.fail(
                    rows[0].number, f"the third field may be a weight or a neighbour: {advice}"
                )
            counted = all(row.ends[0] in (str(at), str(at + 1)) for at, row in enumerate(rows))
            if (
                counted
                and len(rows) > 2
                and any(self.uses[extra[0]] for extra in extras)
                and len(set(map(tuple, extras))) > 1
            ):
                self.fail(
                    rows[0].number, f"the first field may be a row number or a vertex: {advice}"
                )

    def edges(self, header: bool | None) -> list[tuple[int, list[str]]]:
        at = None if header is False else self.find_header(told=bool(header))
        rows, columns = self.lines, None
        if at is not None and self.lines:
            heading = self.lines[at]
            rows = [row for row in self.lines[at + 1 :] if row.fields != heading.fields]
            columns = _named_columns(heading)
            if columns is None:
                # Columns with no heading, such as a data frame's index, come before the vertices.
                indent = heading.fields.index(heading.ends[0])
                rows = [Line(row.number, row.fields[indent:] or row.fields) for row in rows]
        elif header is None:
            self.check_not_a_caption(rows)
        if columns is None:
            self.check_extra_fields(rows)
            return [(row.number, row.ends) for row in rows]
        return [
            (number, [fields[c] for c in columns if c < len(fields)]) for number, fields in rows
        ]

    def adjacency(self, header: bool | None) -> dict[str, set[str]]:
        adjacent: dict[str, set[str]] = {}
        spellings: dict[str, str] = {}
        for number, ends in self.edges(header):
            if len(ends) < 2 or not all(ends):
                self.fail(number, "an edge needs two vertices")
            if ends[0] == ends[1]:
                self.fail(number, f"a self-loop: the edge joins {ends[0]!r} to itself")
            for near, far in (ends, ends[::-1]):
                if near not in adjacent:
                    adjacent[near] = set()
                    if " " in near and _numeric(near.split()):
                        self.fail(number, f"{near!r} may be one name or several: use one delimiter")
                    if (
                        near.isdigit()
                        and (other := spellings.setdefault(near.lstrip("0"), near)) != near
                    ):
                        self.fail(number, f"{near!r} and {other!r} may be one vertex or two")
                adjacent[near].add(far)
                if len(adjacent[near]) > MAX_DEGREE:
                    self.fail(
                        number, f"the vertex {near!r} is past the limit of {MAX_DEGREE} edges"
                    )
        return adjacent


def load_graph(path: FilePath, root: str, header: bool | None = None) -> RootedGraph:
    """`header` says whether the list has a header row. By default that is worked out."""
    root = vertex_name(root)
    reader = _Reader(path, root)
    adjacent = reader.adjacency(header)
    if not adjacent:
        raise InputError(f"{path} lists no edge")
    if root not in adjacent:
        lines = f"lines {reader.lines[0].number} to {reader.lines[-1].number}"
        some = ", ".join(map(repr, list(adjacent)[:3]))
        raise InputError(f"{path}, {lines}: unknown root {root!r}; the first vertices are {some}")
    return RootedGraph.of(adjacent, root, os.path.basename(path))
