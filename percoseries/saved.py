"""`load`, `export` and `records`: results that were saved."""

from copy import deepcopy
from dataclasses import dataclass

from .base.columns import columns
from .base.files import FilePath, Json
from .errors import CheckError
from .kinds.judging import judged
from .kinds.registry import kind_named, read_result
from .kinds.result import Result
from .results import ledger


def load(path: FilePath) -> Result:
    """Read a result file or a record. One whose numbers do not match its checksum is refused."""
    result, intact = read_result(path)
    if not intact:
        raise CheckError(f"{path}: the checksum does not match, so the file was changed or damaged")
    return judged(result)[0]


def export(path: FilePath, format: str = "text") -> str:
    """A saved result in another format."""
    return load(path).export(format)


@dataclass(frozen=True)
class Records:
    """Each row is a record's entry in the ledger, with its name."""

    rows: list[Json]

    def __str__(self) -> str:
        lines: list[list[object]] = [
            ["name", "command", "reach", "published", "confirmed", "provisional"]
        ]
        for row in self.rows:
            extent = kind_named(row["kind"]).extent
            last, first = row["problem"][extent], row["confirmed"] + 1
            rest = "none" if first > last else str(last) if first == last else f"{first} to {last}"
            lines.append(
                [
                    row["name"],
                    row["command"],
                    f"{extent} {last}",
                    row["published"],
                    row["confirmed"],
                    rest,
                ]
            )
        hint = "`export`, `verify`, `confirm` and `--from` take these names."
        return "\n".join([*columns(lines, "<<<>>>"), "", hint])


def records() -> Records:
    """The records that ship with the package, and how far each is confirmed.

    >>> {row["name"]: row["confirmed"] for row in records().rows}["count-site-23-d3"] >= 22
    True
    """
    return Records([{"name": name, **deepcopy(entry)} for name, entry in ledger().items()])
