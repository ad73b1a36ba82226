"""Tables as aligned text."""

from collections.abc import Sequence


def columns(rows: Sequence[Sequence[object]], align: str) -> list[str]:
    """`align` has a < or > for each column."""
    cells = [[str(cell) for cell in row] for row in rows]
    widths = [max(len(row[at]) for row in cells) for at in range(len(align))]
    return [
        "  ".join(f"{c:{side}{w}}" for c, side, w in zip(row, align, widths, strict=True)).rstrip()
        for row in cells
    ]
