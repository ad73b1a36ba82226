"""Splits one line of an edge list into fields, however it was delimited."""

import re
import unicodedata
from decimal import Decimal

NUMBER = re.compile(r"[+-]?([0-9]+[.,]?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?")

_PLAIN = re.compile(r"([0-9A-Za-z_]+)([ \t,;])([0-9A-Za-z_]+)")
_COMMENT_LINE = re.compile(r"""["']?(#|%|//)|sep=.$""")
# Inside these, a delimiter is part of a name. NetworkX writes a grid's vertices as tuples.
_PROTECTED = re.compile(
    r""""(?:[^"]|"")*"|(?<![^\s,;])'[^']*'(?![^\s,;])|\((?:[^()]|\([^()]*\))*\)|\[[^\[\]]*\]"""
)
# A comment, or the dictionary of attributes that NetworkX appends.
_TAIL = re.compile(r"[\s,;](#|x*\{.*\}x*[\s,;]*(#.*)?$)")
_WHOLE_FLOAT = re.compile(r"-?[0-9]+\.(0+|[0-9]+e\+[0-9]{2})")


def vertex_name(field: str) -> str:
    """One spelling for each name. Tools that hold numbers as floats write vertex 3 as 3.0."""
    name = unicodedata.normalize("NFC", field.replace("\xa0", " ").strip(" \t\ufeff\u200b"))
    if len(name) > 1 and name[0] == name[-1] and name[0] in "\"'":
        name = name[1:-1].replace('""', '"').strip()
    if name[:1] in ("(", "["):
        return re.sub(r",\s+", ",", name)
    if _WHOLE_FLOAT.fullmatch(name) and (value := Decimal(name)) == value.to_integral_value():
        return str(int(value))
    return name


def split_fields(line: str) -> tuple[list[str], str]:
    """A line's fields, less empty ones at its end, and their delimiter. A comment has no field."""
    if plain := _PLAIN.fullmatch(line):
        return [plain[1], plain[3]], plain[2]
    line = line.strip(" \ufeff\x1a").rstrip()
    if _COMMENT_LINE.match(line.lstrip()):
        return [], " "
    masked = _PROTECTED.sub(lambda found: "x" * len(found.group()), line)
    if tail := _TAIL.search(masked):
        masked = masked[: tail.start()].rstrip()
    # A comma may be a decimal mark, and a space part of a name, so those two come last.
    delimiter = " "
    if ";" in masked:
        delimiter = ";"
    elif "\t" in masked.strip() and not re.search(r",\s*\t|\t\s*,", masked):
        delimiter = "\t"
    elif "," in masked:
        delimiter = ","
    pattern = {" ": r"\s+", "\t": r"\t+"}.get(delimiter, delimiter)
    cuts = [at for found in re.finditer(pattern, masked) for at in found.span()]
    bounds = [0, *cuts, len(masked)]
    fields = [vertex_name(line[a:b]) for a, b in zip(bounds[::2], bounds[1::2], strict=True)]
    while fields and not fields[-1]:
        fields.pop()
    if len(fields) == 1 and re.fullmatch(r"\(.*,.*\)|\[.*,.*\]", fields[0]):
        return split_fields(fields[0][1:-1])
    return fields, delimiter
