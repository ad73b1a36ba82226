"""Reads a periodic lattice from a TOML or JSON file. The format: docs/formats.md."""

import os
import re
import tomllib
from pathlib import Path
from typing import Any, NoReturn

from ..base.files import FilePath, parse_json, read_text
from ..errors import InputError
from .periodic import MAX_DEGREE, Bond, Lattice

MAX_SITES = 1000
MAX_BONDS = 10_000
MAX_DIM = 12
MAX_SHIFT = 100

_BUILTIN = Path(__file__).parent / "builtin"
_TOKENS = re.compile(r""""(?:\\.|[^"\\\n])*"|'[^'\n]*'|#.*|[\[\]{},]|[^\s\[\]{},=:#"']+""")


def builtin_names() -> list[str]:
    return sorted(path.stem for path in _BUILTIN.glob("*.toml"))


def load_lattice(name: FilePath) -> Lattice:
    """The built-in lattice of this name, or else the one in this file."""
    if name in builtin_names():
        return _Reader(_BUILTIN / f"{name}.toml").lattice()
    if not Path(name).suffix and not os.path.exists(name):
        choices = ", ".join(builtin_names())
        raise InputError(f"unknown lattice {str(name)!r}: give a file, or one of {choices}")
    return _Reader(name).lattice()


class _Reader:
    def __init__(self, path: FilePath) -> None:
        self.path, self.text = path, read_text(path)

    def line_of(self, key: str, item: int | None) -> int:
        """Where a key, or one item of its list, begins. Neither parser keeps positions."""
        depth, found, number, fresh, start = 0, None, 0, True, 0
        for token in _TOKENS.finditer(self.text):
            word = token.group()
            if word.startswith("#"):
                continue
            if found is None:
                if word.strip("\"'") == key and depth <= 1:
                    found, start = depth, token.start()
                    if item is None:
                        break
            elif depth == found + 1 and word == ",":
                number, fresh = number + 1, True
            elif depth == found + 1 and fresh:
                start, fresh = token.start(), False
                if number == item:
                    break
            depth += (word in "[{") - (word in "]}")
        return self.text.count("\n", 0, start) + 1

    def fail(self, message: str, key: str, item: int | None = None) -> NoReturn:
        raise InputError(f"{self.path}, line {self.line_of(key, item)}: {message}")

    def parse(self) -> dict[str, Any]:
        suffix = Path(self.path).suffix.lower()
        if suffix == ".json" or self.text.lstrip().startswith("{"):
            data = parse_json(self.text, self.path)
        else:
            try:
                data = tomllib.loads(self.text)
            except (ValueError, RecursionError) as error:
                raise InputError(f"{self.path}: not TOML or JSON: {error}") from None
        if not isinstance(data, dict):
            raise InputError(f"{self.path}, line 1: a lattice needs the keys 'sites' and 'bonds'")
        for key in data:
            if key not in ("name", "sites", "bonds"):
                self.fail(f"unknown key {key!r}: a lattice has 'name', 'sites' and 'bonds'", key)
        for key, limit in (("sites", MAX_SITES), ("bonds", MAX_BONDS)):
            if not isinstance(data.get(key), list) or not data[key]:
                self.fail(f"'{key}' must be a list that is not empty", key)
            if len(data[key]) > limit:
                self.fail(f"the cell is past the limit of {limit} {key}", key, limit)
        return data

    def number_sites(self, names: list[Any]) -> dict[str, int]:
        numbers: dict[str, int] = {}
        for at, name in enumerate(names):
            if type(name) not in (str, int):
                self.fail(f"a site's name must be text or a whole number: {name!r}", "sites", at)
            if numbers.setdefault(str(name), at) != at:
                self.fail(f"the site {name!r} is listed twice", "sites", at)
        return numbers

    def bond(self, at: int, entry: Any, numbers: dict[str, int], dim: int | None) -> Bond:
        match entry:
            case [source, target, list(shift)] if shift and all(type(x) is int for x in shift):
                pass
            case _:
                self.fail('a bond must look like ["A", "B", [1, 0]]', "bonds", at)
        for name in (source, target):
            if str(name) not in numbers:
                self.fail(f"the bond names the unknown site {name!r}", "bonds", at)
        if dim not in (None, len(shift)):
            self.fail(f"this shift has {len(shift)} numbers, but the first has {dim}", "bonds", at)
        if len(shift) > MAX_DIM:
            self.fail(f"the lattice is past the limit of {MAX_DIM} dimensions", "bonds", at)
        if max(map(abs, shift)) > MAX_SHIFT:
            self.fail(f"the shift is past the limit of {MAX_SHIFT} cells", "bonds", at)
        bond = Bond(numbers[str(source)], numbers[str(target)], tuple(shift))
        if bond == bond.reversed():
            self.fail(f"a self-loop: the bond joins {source!r} to itself", "bonds", at)
        return bond

    def lattice(self) -> Lattice:
        data = self.parse()
        names = data["sites"]
        numbers = self.number_sites(names)
        bonds: list[Bond] = []
        for at, entry in enumerate(data["bonds"]):
            bonds.append(self.bond(at, entry, numbers, len(bonds[0].shift) if bonds else None))
        lattice = Lattice.of(len(names), bonds, str(data.get("name", Path(self.path).stem)))
        reached = lattice.spanning_cells()
        for site, leaving in enumerate(lattice.steps()):
            if site not in reached:
                message = f"no path joins {names[site]!r} to {names[0]!r}"
                self.fail(f"the lattice is disconnected: {message}", "sites", site)
            if len(leaving) > MAX_DEGREE:
                self.fail(f"{names[site]!r} is past the limit of {MAX_DEGREE} bonds", "sites", site)
        if (axis := lattice.unreached_axis()) is not None:
            message = f"no path leads from a site to its copy one cell along axis {axis + 1}"
            self.fail(f"the lattice is disconnected: {message}", "bonds")
        return lattice
