"""Finds a result's standing, by comparing it with the published numbers and the records."""

from dataclasses import replace
from functools import cache

from ..errors import CheckError
from ..lattice.place import includes
from ..results import FOLDER, ledger
from .registry import read_result
from .result import Numbers, Result
from .standing import Standing


def first_difference(ours: Numbers, theirs: Numbers) -> tuple[int, str, object, object] | None:
    """Its size or order, its name, and both values."""
    for name in sorted({*ours, *theirs}):
        if ours.get(name, 0) != theirs.get(name, 0):
            return name[0], str(name), ours.get(name, 0), theirs.get(name, 0)
    return None


@cache
def _confirmed_part(name: str) -> Result:
    record, intact = read_result(FOLDER / f"{name}.json")
    if not intact:
        raise CheckError(f"the record {name} is damaged: install percoseries again")
    return record.from_source(
        record.problem | {record.extent: ledger()[name]["confirmed"]}, {}, record
    )


def judged(result: Result) -> tuple[Result, str | None]:
    """The result with its standing, and how it contradicts a confirmed record, if it does."""
    kind, published, conflict = type(result), result.published(), None
    confirmed = published
    for name, entry in ledger().items():
        if (
            confirmed < result.reach
            and entry["confirmations"]
            and entry["model"] == result.model
            and includes(entry["problem"], result.counted_at())
        ):
            record = _confirmed_part(name)
            problem = kind.adapt(result.problem, record, {})
            reach = min(kind.reach_from(problem, record), result.reach)
            if reach > confirmed and reach >= result.least_extent():
                theirs = kind.from_source(problem | {kind.extent: reach}, {}, record).numbers()
                if difference := first_difference(result.through(reach), theirs):
                    _, where, here, there = difference
                    conflict = (
                        f"at {where}: {here} here, but the confirmed record {name} has {there}"
                    )
                    reach = difference[0] - 1
                confirmed = max(confirmed, reach)
    return replace(result, standing=Standing(published, confirmed)), conflict
