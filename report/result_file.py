"""Result files: one JSON object each. The format: docs/formats.md."""

import json
import re
from typing import Any

from gmpy2 import mpq

from ..errors import CheckError, InputError, one_of, whole_number
from ..exact.polynomial import Poly, Rational
from ..exact.table import MODELS, Row, Table
from ..files import FilePath, Json, checksum, read_document
from .results import (
    MAX_DIM,
    ClusterSizeResult,
    CountResult,
    FormulaResult,
    GrowthResult,
    PerimeterResult,
    Result,
    SeriesResult,
    TableResult,
    cell_of,
    table_columns,
)

FORMAT = 1
MAX_EDGES = 1000

_UNCHECKED = ("format", "provenance", "checksum")
_LARGEST_SIZE = 64


def exact_text(value: Any) -> str | list[str]:
    """A number as a string; a polynomial as a list of them, in rising powers."""
    if isinstance(value, Poly):
        return [str(coefficient) for coefficient in value.coefficients] or ["0"]
    return str(value)


def payload(result: Result) -> Json:
    if isinstance(result, SeriesResult):
        return {"coefficients": [str(c) for c in result.coefficients], "working": result.working}
    if isinstance(result, TableResult):
        return {"rows": [{**row, "count": str(row["count"])} for row in result.rows]}
    if isinstance(result, ClusterSizeResult):
        series = {"S": result.S, "b": result.b}
        return {name: list(map(exact_text, values)) for name, values in series.items() if values}
    if isinstance(result, GrowthResult):
        counts = [str(count) for count in result.counts]
        return {
            "counts": counts,
            "local": result.local,
            "fits": result.fits,
            "estimate": result.estimate,
        }
    assert isinstance(result, FormulaResult)
    return {
        "rows": [
            {"name": f.name, "holds_from": f.least, "value": str(v)} for f, v in result.formulas
        ]
    }


def checksum_of(document: Json) -> str:
    """Covers everything but the format, the provenance and the checksum itself."""
    return checksum({key: value for key, value in document.items() if key not in _UNCHECKED})


def to_json(result: Result) -> str:
    document = {
        "format": FORMAT,
        "kind": result.kind,
        "model": result.model,
        "problem": result.problem,
        **payload(result),
        "provenance": result.provenance,
    }
    document["checksum"] = checksum_of(document)

    def laid_out(value: Any) -> str:
        if isinstance(value, list) and value:
            return "[\n" + ",\n".join(f"  {json.dumps(item)}" for item in value) + "\n ]"
        return json.dumps(value)

    return "{\n" + ",\n".join(f' "{key}": {laid_out(v)}' for key, v in document.items()) + "\n}\n"


def _rational(text: Any) -> Rational:
    if not isinstance(text, str) or not re.fullmatch(r"-?[0-9]+(/[1-9][0-9]*)?", text):
        raise ValueError(f"{text!r} is not an exact number in a string")
    return mpq(text)


def _count(text: Any) -> int:
    if _rational(text).denominator != 1:
        raise ValueError(f"{text!r} is not a whole number")
    return int(_rational(text))


def _sized(values: Any, length: int, name: str) -> list[Any]:
    if not isinstance(values, list) or len(values) != length:
        raise ValueError(f"'{name}' should be a list of {length}")
    return values


def _table(document: Json, size: int) -> Table:
    perimeters, cell = document["kind"] == "perimeter", cell_of(document["problem"])
    limits = {"size": size, "dim": size, "vertices": size + 1, "perimeter": 2**53}
    columns = table_columns(perimeters, cell)
    rows = {}
    for entry in document["rows"]:
        fields = {
            name: whole_number(name, entry[name], name == "size", limits[name]) for name in columns
        }
        if Row(**fields) in rows:
            raise ValueError(f"the row {fields} is given twice")
        rows[Row(**fields)] = _count(entry["count"])
    return Table(document["model"], size, perimeters, rows, cell)


def _working(working: Json) -> Json:
    """A method's own tables are printed, so they too must hold numbers alone."""
    for row in working.get("settling", ()):
        whole_number("l", row["l"], 1, None)
    tables = [row["terms"] for row in working.get("settling", ())]
    for terms in (*tables, *working.get("polynomials", []), *working.get("logarithm", [])):
        Poly(map(_rational, _sized(terms, len(terms), "working")))
    return working


def _estimates(rows: list[Json], *keys: str) -> list[Json]:
    for row in rows:
        for key in (*keys, "ln_lambda", "theta"):
            if type(row[key]) not in (int, float) or not abs(row[key]) < 700:
                raise ValueError(f"{row[key]!r} is not a likely value of {key}")
    return rows


def check_edges(edges: Any) -> int | str:
    """What `formula` takes: a number of edges, or one letter."""
    if isinstance(edges, str):
        if re.fullmatch(r"[+-]?[0-9]{1,20}", edges):
            return check_edges(int(edges))
        if not re.fullmatch("[A-Za-z]", edges) or edges in "dq":
            raise InputError(
                f"give a number of edges, or one letter other than d and q, not {edges!r}"
            )
        return edges
    return whole_number("the number of edges", edges, 1, MAX_EDGES)


def _build(document: Json) -> Result:
    kind, problem = document["kind"], dict(document["problem"])
    head = (
        one_of("model", document["model"], MODELS),
        problem,
        dict(document.get("provenance") or {}),
    )
    if "dim" in problem:
        whole_number("dim", problem["dim"], 1, MAX_DIM)
    for degree in problem.get("degrees", ()):
        whole_number("a degree", degree, 0, 2 * MAX_DIM)
    if kind == "formula":
        check_edges(problem["edges"])
        formulas = FormulaResult(*head)
        if document["rows"] != payload(formulas)["rows"]:
            raise CheckError("its values differ from the closed forms")
        return formulas
    extent = "order" if kind in ("series", "cluster-size") else "size"
    size = whole_number(extent, problem[extent], 1, _LARGEST_SIZE)
    if kind == "series":
        one_of("method", problem["method"], ("stars", "pade", "classical"))
        coefficients = _sized(document["coefficients"], size, "coefficients")
        return SeriesResult(
            *head, tuple(map(_rational, coefficients)), _working(dict(document.get("working", {})))
        )
    if kind == "cluster-size":

        def coefficient(value: Any) -> Any:
            return (
                _rational(value)
                if cell_of(problem)
                else Poly(map(_rational, _sized(value, len(value), "S")))
            )

        mean, b = _sized(document["S"], size + 1, "S"), document.get("b", [])
        return ClusterSizeResult(*head, tuple(map(coefficient, mean)), tuple(map(coefficient, b)))
    if kind == "growth":
        counts = tuple(map(_count, _sized(document["counts"], size, "counts")))
        spreads = ("ln_lambda_spread", "theta_spread")
        return GrowthResult(
            *head,
            counts,
            _estimates(document["local"], "size"),
            _estimates(document["fits"], "first", "last"),
            _estimates([document["estimate"]], "first", "last", *spreads)[0],
        )
    return (PerimeterResult if kind == "perimeter" else CountResult)(*head, _table(document, size))


def read_result(path: FilePath) -> tuple[Result, bool]:
    """The result in a file, and whether the file's checksum matches it."""
    document = read_document(path, FORMAT)
    if document["kind"] == "shard":
        raise InputError(f"{path} is one shard of a run: join the set with `percoseries merge`")
    kinds = ("series", "perimeter", "count", "cluster-size", "growth", "formula")
    if document["kind"] not in kinds:
        raise InputError(f"{path} is not a percoseries result: its kind is {document['kind']!r}")
    try:
        return _build(document), document["checksum"] == checksum_of(document)
    except CheckError as error:
        raise CheckError(f"{path}: {error}") from None
    except KeyError as error:
        raise InputError(f"{path} is not a whole result file: it lacks {error}") from None
    except (TypeError, ValueError) as error:
        raise InputError(f"{path} is not a sound result file: {error}") from None


def load(path: FilePath) -> Result:
    """Read a result file. One whose numbers do not match its checksum is refused."""
    result, intact = read_result(path)
    if not intact:
        raise CheckError(f"{path}: the checksum does not match, so the file was changed or damaged")
    return result
