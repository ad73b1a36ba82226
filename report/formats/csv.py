"""Comma-separated values."""

import csv
import io

from ..document import Document, Format


def _render(document: Document) -> str:
    stream = io.StringIO()
    csv.writer(stream, lineterminator="\n").writerows(document.grid())
    return stream.getvalue()


FORMAT = Format(_render, "grid", (".csv",))
