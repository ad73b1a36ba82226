"""The command `confirm`."""

from typing import Annotated, Any

from typer import Exit, Option

from ..base.files import check_writable
from . import options as o
from .compute import estimate_or_shard, refuse_overwriting, store_choice
from .output import emit_report, report_format, show_notices


def confirm(
    file: o.Saved,
    method: Annotated[str | None, o.named("The second method. [default: the cheapest]")] = None,
    through: Annotated[
        int | None, Option(metavar="N", help="Reach this size or order, however long that takes.")
    ] = None,
    minutes: Annotated[
        float, Option(metavar="M", help="Otherwise, go as far as this time allows.")
    ] = 2,
    source: Annotated[
        str | None,
        Option("--from", metavar="FILE|RECORD", help="Compare with this saved second computation."),
    ] = None,
    keep: Annotated[
        str | None, Option(metavar="FILE", help="Save the second computation's result as JSON.")
    ] = None,
    lattice: Annotated[
        str | None, Option(metavar="FILE", help="The lattice file that it was counted on.")
    ] = None,
    graph: Annotated[
        str | None, Option(metavar="FILE", help="The graph that it was counted on.")
    ] = None,
    net: o.Net = None,
    graph_format: o.GraphFormat = None,
    columns: o.Columns = None,
    header: o.Header = None,
    engine: o.Engine = "auto",
    device: o.Device = "auto",
    threads: o.Threads = None,
    format: o.ReportFormat = None,
    output: o.Output = None,
    store: o.Store = None,
    no_store: o.NoStore = False,
    estimate: o.Estimate = False,
    scheduler: o.Scheduler = None,
    shard: o.Shard = None,
    quiet: o.Quiet = False,
) -> None:
    """Compute a result again by a second method, and compare every number."""
    from .. import confirming

    show_notices(quiet)
    inputs: dict[str, object] = {"`confirm`": file, "--from": source, "--store": store}
    inputs |= {"--lattice": lattice, "--graph": graph}
    refuse_overwriting(output, {**inputs, "--keep": keep})
    refuse_overwriting(keep, inputs)
    options: dict[str, Any] = {
        "method": method,
        "through": through,
        "source": source,
        "lattice": lattice,
        "graph": graph,
        "net": net,
        "graph_format": graph_format,
        "columns": columns,
        "header": header,
        "engine": engine,
        "device": device,
        "threads": threads,
        "store": store_choice(store, no_store),
        "scheduler": scheduler,
        "progress": not quiet,
    }
    if estimate_or_shard(
        lambda: confirming.second_job(file, **options), estimate, shard, format, output
    ):
        return
    format = report_format(format, output)
    if keep is not None:
        check_writable(keep)
    report = confirming.confirm(file, minutes=minutes, keep=keep, **options)
    emit_report(report, format, output)
    if not report.passed:
        raise Exit(1)
