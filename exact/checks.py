"""The identities that a table must satisfy. One is listed only where it could fail."""

from collections.abc import Callable

from ..errors import CheckError
from .closed_forms import check_closed_forms, least_closed_dim
from .identities import check_sum_rule
from .table import Table


def identities_of(table: Table) -> dict[str, Callable[[Table], None]]:
    """Those that some counted row enters, by name."""
    counted = list(filter(table.was_counted, table.rows))
    found: dict[str, Callable[[Table], None]] = {}
    if table.perimeters and counted:
        found["sum rule"] = check_sum_rule
    if table.cell is None:
        met = [row.size for row in counted if row.dim >= least_closed_dim(table.model, row.size)]
        if table.size in met:
            found["closed forms"] = check_closed_forms
        elif met:
            found[f"known formulas, through size {max(met)}"] = check_closed_forms
    return found


def check_table(table: Table) -> list[str]:
    """Raise unless the table passes them all. Returns their names."""
    if any(count < 0 for count in table.rows.values()):
        raise CheckError("a count is negative")
    checks = identities_of(table)
    for check in checks.values():
        check(table)
    return list(checks)
