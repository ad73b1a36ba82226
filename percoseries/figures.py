"""`plot`: computes what each of the paper's figures needs, and has it drawn."""

from pathlib import Path
from typing import TYPE_CHECKING, Unpack

from .base.files import FilePath, check_writable, write_atomically
from .errors import InputError, one_of, whole_number
from .exact.table import MODELS
from .exact.threshold import fit_range, table_size_for
from .jobs import RunOptions
from .report.shapes import proper_shapes
from .verbs import cluster_size, growth, series

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# For each figure, the choices that apply to it besides the model.
FIGURES = {
    "coefficients": ("size", "order"),
    "lambda": ("size", "dim"),
    "theta": ("size", "dim"),
    "lambda-vs-d": ("size", "dim"),
    "errors": ("order",),
    "animals": ("size",),
}

_DEFAULT_ORDERS = {"site": 8, "bond": 11}
_MOST_DRAWN = {"site": 8, "bond": 6}


def _draw(figure: str, model: str | None, chosen: dict[str, int], options: RunOptions) -> "Figure":
    from .report import plots

    if figure == "errors":
        panels = {}
        for each in [model] if model else MODELS:
            found = series(each, chosen.get("order", _DEFAULT_ORDERS[each]), **options)
            panels[each] = (
                found.coefficients,
                [found.standing.mark(n + 1) for n in range(found.reach)],
            )
        return plots.series_errors(panels)
    model = model or "bond"
    if figure == "animals":
        least = 2 if model == "bond" else 3
        size = whole_number(
            "the size", chosen.get("size", 4), least, _MOST_DRAWN[model], "for a drawing"
        )
        return plots.animals(proper_shapes(model, size))
    if figure == "coefficients":
        power = whole_number("the order", chosen.get("order", 4 if model == "bond" else 3), 1, None)
        least = table_size_for(model, fit_range(model, power)[-1])
        size = whole_number(
            f"the size, for order {power},", chosen.get("size", max(least, 12)), least, None
        )
        return plots.coefficients(model, cluster_size(model, size, **options).b, power)
    size = chosen.get("size", 14)
    if figure == "lambda-vs-d":
        last = whole_number("the dimension", chosen.get("dim", 12), 3, 50, "for this figure")
        # From the top down, so that one run in the store serves all the rest.
        return plots.growth_against_dimension(
            model, {d: growth(model, size, dim=d, **options).ln_lambda for d in range(last, 1, -1)}
        )
    result = growth(model, size, dim=chosen.get("dim", 5), **options)
    rows = [row for row in result.local if row["size"] >= result.estimate["first"]]
    quantity = "ln_lambda" if figure == "lambda" else "theta"
    return plots.extrapolation(model, result.problem["dim"], rows, quantity)


def plot(
    figure: str,
    output: FilePath | None = None,
    *,
    model: str | None = None,
    size: int | None = None,
    dim: int | None = None,
    order: int | None = None,
    **options: Unpack[RunOptions],
) -> "Figure":
    """One of the paper's figures, as a Matplotlib figure. It is saved if `output` is given.

    >>> plot("lambda", size=10).axes[0].get_title()
    'bond animals, $d = 5$'
    """
    one_of("figure", figure, tuple(FIGURES))
    if model is not None:
        one_of("model", model, MODELS)
    given = {"size": size, "dim": dim, "order": order}
    chosen = {name: value for name, value in given.items() if value is not None}
    if unused := chosen.keys() - set(FIGURES[figure]):
        raise InputError(f"--{min(unused)} does not apply to the figure {figure!r}")
    if output is None:
        return _draw(figure, model, chosen, options)
    format = one_of("picture format", Path(output).suffix.lower()[1:], ("png", "svg", "pdf"))
    check_writable(output)
    drawn = _draw(figure, model, chosen, options)
    from .report.plots import image_bytes

    write_atomically(output, image_bytes(drawn, format))
    return drawn
