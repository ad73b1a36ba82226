"""Finds which rows and columns of an edge list hold edges, or says why it cannot tell."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple, NoReturn

from ..base.files import FilePath, read_text
from ..errors import InputError
from .fields import NUMBER, split_fields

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
_NAME_COLUMNS = "head the two columns of vertices `source` and `target`"


class Line(NamedTuple):
    number: int
    fields: list[str]
    delimiter: str

    @property
    def filled(self) -> list[str]:
        """Its fields but the empty ones: a table may be indented, or have a blank column."""
        return [field for field in self.fields if field]

    @property
    def ends(self) -> list[str]:
        return self.fields[:2] if all(self.fields) else self.filled[:2]


def numeric(names: list[str]) -> bool:
    return all(NUMBER.fullmatch(name) for name in names)


def _named_columns(line: Line) -> tuple[int, int] | None:
    names = [field.lower() for field in line.fields]
    for first, second in _COLUMN_NAMES:
        if first in names and second in names:
            return names.index(first), names.index(second)
    return None


def _picked(rows: list[Line], columns: Sequence[int]) -> list[tuple[int, list[str]]]:
    return [(number, [fields[c] for c in columns if c < len(fields)]) for number, fields, _ in rows]


class EdgeTable:
    def __init__(self, path: FilePath, root: str) -> None:
        self.path, self.root = path, root
        texts = read_text(path).rstrip().split("\n", MAX_LINES)
        if len(texts) > MAX_LINES:
            self.fail(MAX_LINES + 1, f"the file is past the limit of {MAX_LINES:,} lines")
        self.lines: list[Line] = []
        for number, text in enumerate(texts, 1):
            if len(text) > MAX_LINE_LENGTH:
                self.fail(number, f"the line is past the limit of {MAX_LINE_LENGTH} characters")
            if (line := Line(number, *split_fields(text))).fields:
                self.lines.append(line)
        self.uses = Counter(name for line in self.lines for name in line.ends)

    def fail(self, number: int, message: str) -> NoReturn:
        raise InputError(f"{self.path}, line {number}: {message}")

    def _stands_alone(self, line: Line) -> bool:
        """Whether its names are no other row's, nor the root. As an edge it would not matter."""
        return all(self.uses[x] == line.ends.count(x) <= 1 and x != self.root for x in line.fields)

    def _find_header(self, told: bool) -> int | None:
        """The header's place among the rows. Rows above it are a title."""
        top = self.lines[:_HEADER_WITHIN]
        for at, line in enumerate(top):
            if _named_columns(line) is not None:
                below = (other for other in self.lines[at + 1 :] if other.fields != line.fields)
                if not told and any(set(other.ends) & set(line.ends) for other in below):
                    self.fail(line.number, f"this header's words are vertices too: {_CHOOSE}")
                return at
            if len(line.ends) == 2 and all(self.uses[name] > 1 for name in line.ends):
                break
        found = 0 if told else None
        for at, line in enumerate(top):
            if self._stands_alone(line) and not numeric(line.ends):
                found = at if len(line.ends) == 2 else found
            elif numeric(line.ends) or any(self.uses[x] > 1 or x == self.root for x in line.ends):
                break
        return found

    def _check_not_a_caption(self, rows: list[Line]) -> None:
        """A title such as `Graph 1`, a total, or a row of counts would read as an edge."""
        if len(rows) < 3:
            return
        odd = [row for row in rows if not numeric(row.ends)]
        first, last, why = rows[0], rows[-1], "as the other vertices are numbers"
        if 0 < len(odd) <= min(2, len(rows) - 2) and odd == rows[: len(odd)]:
            self.fail(first.number, f"this may be a title, {why}: {_CHOOSE}")
        if odd == [last] and not self._stands_alone(last):
            self.fail(last.number, f"this may be a total, {why}: delete it, or pass --no-header")
        if first.fields[1:] == [str(len(rows) - 1)]:
            vertices = {name for row in rows[1:] for name in row.ends}
            if first.fields[0] == str(len(vertices)):
                self.fail(first.number, f"this may be the numbers of vertices and edges: {_CHOOSE}")

    def _check_delimiters(self, rows: list[Line]) -> None:
        for usual, _ in Counter(row.delimiter for row in rows).most_common(1):
            for row in rows:
                if row.delimiter != usual and any(usual in name for name in row.ends):
                    self.fail(
                        row.number,
                        f"this may split at {row.delimiter!r} or at {usual!r}: quote its names",
                    )

    def _check_extra_fields(self, rows: list[Line], heading: Line | None) -> None:
        """Where no heading names the columns of vertices, they must plainly be the first two."""
        extras = [row.filled[2:] for row in rows]
        if not any(extras):
            return
        firsts = [row.ends[0] for row in rows]
        listed = {row.ends[0]: row.filled[1:] for row in rows}
        for row, extra in zip(rows, extras, strict=True):
            weight = len(extra) == len(extras[0]) == 1 and numeric(extra)
            notes = heading is not None and len(row.filled) <= len(heading.filled)
            if not weight and (not notes or any(self.uses[field] for field in extra)):
                self.fail(
                    (row if extra else rows[0]).number,
                    "extra fields may be a weight, an adjacency list, or names with spaces: "
                    f"use commas between names, and {_NAME_COLUMNS}",
                )
        if len(listed) < len(rows):
            return
        if all(near in listed.get(far, ()) for near, ends in listed.items() for far in ends):
            self.fail(rows[0].number, f"a field may be a weight or a neighbour: {_NAME_COLUMNS}")
        counting = all(first in (str(at), str(at + 1)) for at, first in enumerate(firsts))
        varied = len(set(map(tuple, extras))) > 1 and any(self.uses[x] for e in extras for x in e)
        if len(rows) > 2 and ((counting and varied) or all(self.uses[x] == 1 for x in firsts)):
            self.fail(rows[0].number, f"the first field may be a row number: {_NAME_COLUMNS}")

    def edges(self, header: bool | None) -> list[tuple[int, list[str]]]:
        """Each edge's line, and the names at its ends."""
        at = None if header is False or not self.lines else self._find_header(told=bool(header))
        rows, heading = self.lines, None
        if at is not None:
            heading = self.lines[at]
            rows = [row for row in self.lines[at + 1 :] if row.fields != heading.fields]
        elif header is None:
            self._check_not_a_caption(rows)
        self._check_delimiters(rows)
        if heading is not None:
            if columns := _named_columns(heading):
                return _picked(rows, columns)
            # Columns with no heading, such as a data frame's index, come before the vertices.
            indent = heading.fields.index(heading.ends[0])
            rows = [row._replace(fields=row.fields[indent:] or row.fields) for row in rows]
        self._check_extra_fields(rows, heading)
        used = {column for row in rows for column, field in enumerate(row.fields) if field}
        return _picked(rows, sorted(used)[:2])
