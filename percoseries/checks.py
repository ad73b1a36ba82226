"""`verify`: the checks that can be made on a result without computing it again."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import cache

from .cpu.redelmeier import fingerprint
from .errors import CheckError
from .exact.closed_forms import check_closed_forms
from .exact.identities import check_sum_rule, cluster_size, cluster_size_in_sigma, with_next_count
from .exact.polynomial import Poly
from .files import FilePath, Json
from .lattice.lattice_file import builtin_names, load_lattice
from .report import published
from .report.published import overlap
from .report.published.overlap import Overlap
from .report.result_file import read_result
from .report.results import ClusterSizeResult, GrowthResult, Result, SeriesResult, TableResult

_BLIND_SPOTS = {
    "perimeter": "The sum rule catches a change to any one count. It cannot see animals of the "
    "largest size moved between perimeters, unless the count one size beyond is known too.",
    "count": "Plain counts obey no sum rule: beyond the published values and closed forms, only "
    "the checksum guards them. Confirm them with a perimeter table or another engine.",
    "series": "Beyond the published terms, only the checksum guards a series. Confirm new terms "
    "with another method.",
    "cluster-size": "Beyond the published values, little but the checksum guards S(p). The table "
    "behind it passed the sum rule when it was computed.",
    "growth": "The estimates are extrapolations, and no check shows how near the truth they are.",
    "formula": "The values are compared with this installation's own closed forms.",
}


@dataclass(frozen=True)
class Check:
    name: str
    passed: bool
    detail: str = ""


@dataclass
class Verification:
    """The checks that ran, and what they cannot show."""

    passed: bool = True
    checks: list[Check] = field(default_factory=list)
    limits: list[str] = field(default_factory=list)

    def add(self, name: str, passed: bool, detail: str = "") -> None:
        self.checks.append(Check(name, passed, detail))
        self.passed &= passed

    def attempt(self, name: str, check: Callable[[], object]) -> bool:
        try:
            check()
        except CheckError as error:
            self.add(name, False, str(error))
        else:
            self.add(name, True)
        return self.checks[-1].passed

    def compare(self, overlaps: Iterable[Overlap]) -> None:
        for source, ours, theirs in overlaps:
            wrong = next((key for key in theirs if ours[key] != theirs[key]), None)
            detail = f"{len(theirs)} values"
            if wrong is not None:
                detail = f"at {wrong}: {ours[wrong]} here, but {theirs[wrong]} is published"
            self.add(source, wrong is None, detail)

    def __str__(self) -> str:
        lines = [
            ("ok    " if check.passed else "FAIL  ")
            + check.name
            + (check.detail and ": ")
            + check.detail
            for check in self.checks
        ]
        failed = sum(not check.passed for check in self.checks)
        verdict = (
            f"{failed} of {len(lines)} checks FAILED."
            if failed
            else f"All {len(lines)} checks hold."
        )
        return "\n".join(
            [*lines, "", verdict, "", "What this cannot show:", *(f"- {x}" for x in self.limits)]
        )


@cache
def _builtin_by_fingerprint() -> dict[str, str]:
    return {fingerprint(load_lattice(name)): name for name in builtin_names()}


def _where(problem: Json) -> overlap.Where:
    """A lattice is known by its bonds: a user's file may carry any name."""
    return problem.get("dim") or _builtin_by_fingerprint().get(str(problem.get("fingerprint")))


def _check_table(result: TableResult, report: Verification) -> None:
    table, where = result.table, _where(result.problem)
    report.add("every count is positive", all(count > 0 for count in table.rows.values()))
    if table.cell is None:
        report.attempt("closed forms", lambda: check_closed_forms(table))
    counts = table.counts()
    if table.perimeters:
        report.compare(overlap.of_perimeters(table, where))
        sound = report.attempt("sum rule", lambda: check_sum_rule(table))
        if sound and report.attempt(
            "a whole count one size beyond", lambda: with_next_count(table)
        ):
            counts = with_next_count(table)
            if table.cell is None:
                report.attempt("closed forms one size beyond", lambda: check_closed_forms(counts))
            mean, b = cluster_size_in_sigma(table) if table.cell is None else cluster_size(table)
            report.compare(overlap.of_cluster_size(table.model, mean, b, where))
    report.compare(overlap.of_counts(counts, where))


def _check_cluster_size(result: ClusterSizeResult, report: Verification) -> None:
    if result.b:
        expected = result.S
        if result.model == "bond":
            symbolic = isinstance(result.S[0], Poly)
            dim = Poly(["1/2", "1/2"]) if symbolic else result.problem.get("dim", 0)
            expected = (dim * 0, *(each * dim for each in result.S))
        report.add("b_r follows from S", result.b == expected)
    report.compare(
        overlap.of_cluster_size(result.model, result.S, result.b, _where(result.problem))
    )


def check_result(result: Result, report: Verification) -> None:
    if isinstance(result, TableResult):
        _check_table(result, report)
    elif isinstance(result, ClusterSizeResult):
        _check_cluster_size(result, report)
    elif isinstance(result, GrowthResult):
        report.compare(overlap.of_totals(result.model, (0, *result.counts), _where(result.problem)))
    elif isinstance(result, SeriesResult):
        ours = {f"sigma^-{order}": value for order, value in enumerate(result.coefficients, 1)}
        theirs = dict(zip(ours, published.series(result.model), strict=False))
        report.compare([Overlap("published series", ours, theirs)])


def verify(file: FilePath | None = None) -> Verification:
    """Check a saved result or, with no file, this installation."""
    if file is None:
        from .self_test import self_test

        return self_test()
    result, intact = read_result(file)
    report = Verification(limits=[_BLIND_SPOTS[result.kind]])
    report.limits.append("The checksum shows damage, not who wrote the file or how.")
    report.add("checksum", intact, "" if intact else "the numbers were changed or damaged")
    check_result(result, report)
    return report
