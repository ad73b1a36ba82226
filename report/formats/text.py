"""Readable text."""

import textwrap

from ...base.columns import columns
from ..document import Block, Columns, Document, Format
from ..expressions import Dialect

_WIDTH = 100
_TEXT = Dialect(" ", "{}^{}", "{}/{}", "C(d,{})")


def _lines(block: Block) -> list[str]:
    if isinstance(block, str):
        return [block]
    if isinstance(block, Columns):
        return columns(*block)
    margin = len(block.left) + 3
    first, *rest = _TEXT.lines(block.right, _WIDTH - margin)
    return [f"{block.left} = {first}", *(" " * margin + line for line in rest)]


def _render(document: Document) -> str:
    paragraphs = [" ".join(document.notes), *document.cautions]
    wrapped = [line for paragraph in paragraphs for line in textwrap.wrap(paragraph, _WIDTH)]
    head = [document.title, *wrapped, *document.remarks]
    return "\n".join([*head, "", *(x for block in document.body() for x in _lines(block))]) + "\n"


FORMAT = Format(_render, "body", ("", ".txt"))
