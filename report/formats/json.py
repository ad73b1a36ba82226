"""The result file, with each item of a list on a line of its own."""

import json

from ..document import Document, Format


def _laid_out(value: object) -> str:
    if isinstance(value, list) and value:
        return "[\n" + ",\n".join(f"  {json.dumps(item)}" for item in value) + "\n ]"
    return json.dumps(value)


def _render(document: Document) -> str:
    entries = (f' "{key}": {_laid_out(value)}' for key, value in document.data().items())
    return "{\n" + ",\n".join(entries) + "\n}\n"


FORMAT = Format(_render, "data", (".json",))
