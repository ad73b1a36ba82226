"""Recomputes the paper from nothing, checks it, and goes on past it. Usage: demo.py FOLDER"""

import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import percoseries

# What the paper has, a file name for it, and the request. The tables serve the rows below them.
PAPER: list[tuple[str, str, tuple[str, str, int], dict[str, Any]]] = [
    ("Bond perimeter polynomials to D_11", "bond-tables", ("perimeter", "bond", 11), {}),
    ("Site perimeter polynomials to D_12", "site-tables", ("perimeter", "site", 12), {}),
    ("Bond counts to 13, every d", "bond-counts", ("count", "bond", 13), {}),
    ("Site counts to 13, every d", "site-counts", ("count", "site", 13), {}),
    ("Bond counts to 24, d = 2", "bond-counts-d2", ("count", "bond", 24), {"dim": 2}),
    ("Bond counts to 18, d = 3", "bond-counts-d3", ("count", "bond", 18), {"dim": 3}),
    ("Bond counts to 15, d = 4", "bond-counts-d4", ("count", "bond", 15), {"dim": 4}),
    ("Bond b_r to r = 12", "bond-b", ("cluster-size", "bond", 11), {}),
    ("Site b_r to r = 12", "site-b", ("cluster-size", "site", 12), {}),
    (
        "Bond series to sigma^-6, classical",
        "bond-fit",
        ("series", "bond", 6),
        {"method": "classical"},
    ),
    (
        "Site series to sigma^-5, classical",
        "site-fit",
        ("series", "site", 5),
        {"method": "classical"},
    ),
    ("Bond series to sigma^-6, Pade", "bond-pade", ("series", "bond", 6), {"method": "pade"}),
    ("Site series to sigma^-6, Pade", "site-pade", ("series", "site", 6), {"method": "pade"}),
]
# For each model: the last order published anywhere that we know of, and the order to reach.
BEYOND = {"bond": (9, 11), "site": (6, 8)}


def computed(path: Path, request: tuple[str, str, int], options: dict[str, Any]) -> tuple[Any, str]:
    """The result, saved and then compared with every published number, and the time it took."""
    start = time.monotonic()
    result = percoseries.job(*request, **options).run()
    seconds = time.monotonic() - start
    for suffix in (".json", ".txt"):
        result.save(path.with_suffix(suffix))
    if not (report := percoseries.verify(path.with_suffix(".json"))).passed:
        sys.exit(f"{path.name} is NOT as published:\n{report}")
    return result, f"{seconds:5.2f} s"


def main(folder: Path) -> None:
    folder.mkdir(exist_ok=True)
    print("Mertens & Moore (2018), computed afresh and checked just now:")
    with tempfile.TemporaryDirectory() as empty:
        for title, name, request, options in PAPER:
            _, took = computed(folder / name, request, {**options, "store": Path(empty, "store")})
            print(f"  {title:36} equal to the paper  {took}", flush=True)
    print("New terms of p_c, past the best published that we know of:")
    for model, (published, order) in BEYOND.items():
        result, took = computed(
            folder / f"{model}-stars", ("series", model, order), {"store": False}
        )
        for line in str(result).splitlines()[published - order :]:
            print(f"  {model} {line}")
        print(
            f"  {f'{model.title()} series to sigma^-{order}, by star graphs':56} {took}", flush=True
        )
    print(f"The full results are in {folder}/, as text and JSON.")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
