"""From a whole tally to a checked result. A run, the store and a merge all end here."""

from .cpu.stars import graphs_used, star_terms
from .engines import table_of
from .errors import CheckError
from .exact import threshold
from .exact.closed_forms import check_closed_forms
from .exact.identities import check_sum_rule, cluster_size, cluster_size_in_sigma
from .exact.table import Table
from .files import Json
from .report import published
from .report.result_file import exact_text
from .report.results import ClusterSizeResult, CountResult, PerimeterResult, Result, SeriesResult
from .runs.tasks import Tally


class BadTallyError(CheckError):
    """The tally itself is wrong, and not just an assumption made about it later."""


def table_size(kind: str, model: str, problem: Json) -> int:
    """The size of the table that a request needs."""
    if kind != "series":
        return int(problem["order" if kind == "cluster-size" else "size"])
    if problem["method"] == "classical":
        last_b = threshold.fit_range(model, problem["order"] - 1)[-1]
    else:
        last_b = threshold.pade_length(model, problem["order"], problem["denominator"])
    return threshold.table_size_for(model, last_b)


def check_table(table: Table) -> list[str]:
    """Raise unless the table passes every identity that applies. Returns their names."""
    if any(count < 0 for count in table.rows.values()):
        raise CheckError("a count is negative")
    passed = []
    if table.perimeters:
        check_sum_rule(table)
        passed.append("sum rule")
    if table.cell is None:
        check_closed_forms(table)
        passed.append("closed forms")
    return passed


def _series_from_table(table: Table, problem: Json) -> tuple[threshold.Series, Json]:
    b = cluster_size_in_sigma(table)[1]
    if problem["method"] == "classical":
        fit = threshold.classical(table.model, b, problem["order"])
        parts = {"polynomials": fit.polynomials, "logarithm": fit.logarithm}
        return fit.series, {name: list(map(exact_text, polys)) for name, polys in parts.items()}
    settling = threshold.pade(table.model, b, problem["order"], problem["denominator"])
    rows = [{"l": length, "terms": list(map(str, terms))} for length, terms in settling.items()]
    return settling[max(settling)], {"settling": rows}


def _series_result(
    model: str, problem: Json, provenance: Json, series: threshold.Series, working: Json
) -> Result:
    """The text calls some terms published, so they must be the published ones."""
    for order, (ours, theirs) in enumerate(zip(series, published.series(model), strict=False), 1):
        if ours != theirs:
            raise CheckError(
                f"the coefficient of sigma^-{order} is {ours}, but {theirs} is published"
            )
    checks = [*provenance["checks"], "published terms"]
    return SeriesResult(model, problem, {**provenance, "checks": checks}, series, working)


def derive(request: Json, plan: Json, tally: Tally, provenance: Json) -> Result:
    """`plan` may reach further than the request."""
    kind, model, problem = request["kind"], request["model"], request["problem"]
    if plan["engine"] == "stars":
        series = threshold.from_stars(star_terms(tally), problem["order"])
        working = {"graphs": graphs_used(tally, problem["order"])}
        provenance = {**provenance, "checks": ["order of every graph's weight"]}
        return _series_result(model, problem, provenance, series, working)

    try:
        table = table_of(plan, tally)
        provenance = {**provenance, "checks": check_table(table)}
    except CheckError as error:
        raise BadTallyError(str(error)) from None
    table = table.up_to(table_size(kind, model, problem))
    if kind == "series":
        return _series_result(model, problem, provenance, *_series_from_table(table, problem))
    if "dim" in problem and table.cell is None:
        table = table.in_dimension(problem["dim"])
    if kind == "perimeter":
        return PerimeterResult(model, problem, provenance, table)
    if kind == "count":
        return CountResult(model, problem, provenance, table.counts())
    if kind == "growth":
        from .report.growth import growth_result

        return growth_result(model, problem, provenance, table.totals()[1:])
    mean, b = cluster_size_in_sigma(table) if table.cell is None else cluster_size(table)
    on_hypercubic = table.cell is None or "dim" in problem
    return ClusterSizeResult(
        model, problem, provenance, tuple(mean), tuple(b) if on_hypercubic else ()
    )
