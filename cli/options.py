"""The arguments and options that commands share."""

from typing import Annotated

from typer import Argument, Option

from ..cpu import ENGINES
from ..report.formats import FORMATS

Model = Annotated[str, Argument(metavar="MODEL", help="site or bond")]
Size = Annotated[int, Argument(metavar="N", help="The largest size: sites, or edges.")]
Order = Annotated[int, Argument(metavar="R", help="Through p^R.")]

Dim = Annotated[int | None, Option("--dim", metavar="D", help="Z^D, not every dimension at once.")]
Lattice = Annotated[
    str | None,
    Option(metavar="NAME|FILE", help="A built-in lattice (`info` lists them), or a lattice file."),
]
Graph = Annotated[str | None, Option(metavar="FILE", help="A finite graph, as an edge list.")]
Root = Annotated[str | None, Option(metavar="VERTEX", help="The vertex that the animals contain.")]
Header = Annotated[
    bool | None,
    Option("--header/--no-header", help="Whether the edge list has a header. [default: detect]"),
]

Engine = Annotated[str, Option(metavar="NAME", help=", ".join(["auto", *ENGINES]))]
Device = Annotated[str, Option(metavar="NAME", help="auto, cpu or gpu")]
Threads = Annotated[int | None, Option(metavar="N", help="[default: every usable core]")]
Format = Annotated[str | None, Option(metavar="F", help=", ".join(FORMATS))]
ReportFormat = Annotated[str | None, Option("--format", metavar="F", help="text or json")]
Output = Annotated[
    str | None,
    Option("-o", "--output", metavar="FILE", help="Write here; the name gives the format."),
]
Store = Annotated[str | None, Option(metavar="FILE", help="Keep finished work in this store.")]
NoStore = Annotated[bool, Option("--no-store", help="Neither read nor write a store.")]
Estimate = Annotated[bool, Option("--estimate", help="Predict time and memory, and stop.")]
Scheduler = Annotated[str | None, Option(metavar="ADDRESS", help="Run on a Dask cluster.")]
Shard = Annotated[str | None, Option(metavar="I/N", help="Compute share I of N, for `merge`.")]
Quiet = Annotated[bool, Option("--quiet", "-q", help="No progress or notices; warnings only.")]
Source = Annotated[
    str | None,
    Option("--from", metavar="FILE|RECORD", help="Derive it from a saved result; count nothing."),
]
Saved = Annotated[str, Argument(metavar="FILE|RECORD", help="A result saved as JSON, or a record.")]
