"""The exact text and options that CuPy is given to compile."""

from pathlib import Path

from ..cpu import redelmeier

OPTIONS = ("--std=c++17",)
KERNELS = ("count_children", "write_children", "finish_subtrees")

# A thread needs 14 bytes of local memory per cell, and the device reserves that for every thread.
MAX_CELLS = 1024


def _rounded_up(value: int, least: int) -> int:
    return max(least, 1 << (value - 1).bit_length())


def cells_needed(capacity: int) -> int:
    """`capacity` is the most that the degrees of an animal's vertices sum to."""
    return _rounded_up(capacity + 1, 128)


def kernel_source(bond: bool, size: int, capacity: int) -> str:
    """Capacities are powers of two, so that similar problems share one entry in CuPy's cache."""
    return "\n".join(
        [
            f"#define PERCO_BOND {int(bond)}",
            f"#define PERCO_LEVELS {_rounded_up(size + 1, 16)}",
            f"#define PERCO_CELLS {cells_needed(capacity)}",
            (Path(redelmeier.__file__).parent / "step.hpp").read_text(),
            (Path(__file__).parent / "kernels.cu").read_text(),
        ]
    )
