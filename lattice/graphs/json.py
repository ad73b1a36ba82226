"""JSON or a Python literal: pairs, a matrix, lists of neighbours, or nodes and links."""

import ast
import json
import warnings
from typing import Any

from ..graph_object import of_object, of_pairs
from ..network import Network
from .format import GraphFormat, GraphText

_MOST_LITERAL = 2**20  # characters: Python's parser takes hundreds of bytes for each


def _parsed(text: GraphText) -> Any:
    """None if it is neither."""
    try:
        return json.loads(text.content)
    except (ValueError, RecursionError):
        if len(text.content) > _MOST_LITERAL:
            return None
    try:
        with warnings.catch_warnings(action="ignore"):
            return ast.literal_eval(text.content.strip())
    except (SyntaxError, ValueError, TypeError, RecursionError, MemoryError):
        return None


def _recognises(text: GraphText) -> bool:
    if text.suffix == ".json":
        return True
    data = _parsed(text) if text.opening().startswith(("[", "{")) else None
    return isinstance(data, list | dict | set) and all(
        isinstance(data, dict) or isinstance(x, list | tuple | dict) for x in data
    )


def _nodes_and_links(text: GraphText, nodes: Any, links: Any) -> Network:
    """D3 lets a link give a node's place in the list, where NetworkX gives its id."""
    try:
        named = [
            x.get("id", x.get("name", at)) if isinstance(x, dict) else x
            for at, x in enumerate(nodes)
        ]
        pairs = [(x["source"], x["target"]) if isinstance(x, dict) else x for x in links]
        placed = all(type(end) is int for pair in pairs for end in pair[:2])
        if placed and all(type(name) is str for name in named) and named:
            network = of_pairs(pairs, text.name, range(len(named)))
            if len(network.names) > len(named):
                text.fail(None, "a link names a node that is not listed")
            return network.labelled(named)
    except (KeyError, TypeError):
        text.fail(None, "each link needs a source and a target")
    return of_pairs(pairs, text.name, named)


def _read(text: GraphText) -> Network:
    data = _parsed(text)
    if not isinstance(data, list | dict | set):
        text.fail(None, "not a list or an object in JSON, or cut short")
    if not isinstance(data, dict):
        linked = all(isinstance(each, dict) for each in data)
        return _nodes_and_links(text, [], data) if linked else of_object(data, text.name)
    if "edges" in data or "links" in data:
        links = data.get("edges", data.get("links"))
        network = _nodes_and_links(text, data.get("nodes", data.get("vertices", [])), links)
        network.directed = data.get("directed") is True
        return network
    if data.keys() & {"nodes", "elements", "graph", "bonds"}:
        text.fail(None, "a graph in JSON needs `edges` or `links`; a lattice goes to --lattice")
    # JSON writes every key as text.
    lists = {
        str(near): list(map(str, fars)) if isinstance(fars, list | tuple | set | dict) else None
        for near, fars in data.items()
    }
    return of_object(lists, text.name)


FORMAT = GraphFormat("JSON", _recognises, _read)
