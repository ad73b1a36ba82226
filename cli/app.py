"""The Typer application."""

from typing import Annotated

import typer

from ..version import __version__
from . import compute, tools

# Plain help: Rich's would double the time that it takes to appear.
app = typer.Typer(add_completion=False, rich_markup_mode=None, pretty_exceptions_enable=False)


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"percoseries {__version__}")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Count lattice animals exactly, and derive the series of the percolation threshold."""


app.command()(compute.series)
for _kind, _help in (
    ("perimeter", "Perimeter polynomials, sizes 1 to N."),
    ("count", "Numbers of animals, sizes 1 to N."),
    ("cluster-size", "The mean cluster size S(p), and the paper's b_r."),
):
    app.command(_kind, help=_help)(compute.table_command(_kind))
app.command()(compute.growth)
for _tool in (
    tools.formula,
    tools.plot,
    tools.export,
    tools.merge,
    tools.verify,
    tools.bench,
    tools.info,
):
    app.command()(_tool)
