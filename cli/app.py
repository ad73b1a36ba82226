"""The Typer application."""

from collections.abc import Callable
from typing import Annotated

import typer

from ..kinds import KINDS
from ..version import __version__
from . import compute, confirming, options, tools
from .examples import epilog

# Plain help: Rich's would double the time that it takes to appear.
app = typer.Typer(
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)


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


# A kind that is not named here gets the usual command.
_COMMANDS: dict[str, Callable[..., None]] = {
    "series": compute.series,
    "cluster-size": compute.table_command("cluster-size", options.Order),
    "threshold": compute.threshold,
    "formula": compute.formula,
}
for _kind, _help in KINDS.items():
    if _help is not None:
        app.command(_kind, help=_help, epilog=epilog(_kind))(
            _COMMANDS.get(_kind) or compute.table_command(_kind)
        )
for _tool in (
    tools.evaluate,
    tools.plot,
    tools.export,
    tools.merge,
    tools.verify,
    confirming.confirm,
    tools.records,
    tools.calibrate,
    tools.bench,
    tools.info,
):
    app.command(epilog=epilog(_tool.__name__))(_tool)
