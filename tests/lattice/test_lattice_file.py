import json
from math import comb
from pathlib import Path

import pytest

from percoseries.lattice.ball import lattice_ball
from percoseries.lattice.lattice_file import load_lattice
from percoseries.lattice.periodic import Lattice
from support import refused

BONDS = [["A", "B", [0, 0]], ["B", "A", [1, 0]], ["A", "B", [0, -1]]]


def toml(bonds, sites=("A", "B")):
    lines = "".join(f"  {json.dumps(bond)},  # a bond, [sic]\n" for bond in bonds)
    return f"# A lattice\nsites = {json.dumps(sites)}\nbonds = [\n{lines}]\n"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be"])
@pytest.mark.parametrize("newline", ["\n", "\r\n"])
def test_both_formats_in_every_encoding(encoding, newline):
    both_ways = [*BONDS, ["B", "A", [0, 0]]]
    texts = {
        "a.toml": toml(BONDS),
        "a.json": json.dumps({"sites": ["A", "B"], "bonds": both_ways}, indent=1),
    }
    for name, text in texts.items():
        Path(name).write_text(text, encoding=encoding, newline=newline)
        assert load_lattice(name) == load_lattice("honeycomb")


@pytest.mark.parametrize(
    ("text", "phrases"),
    [
        (toml([*BONDS, ["B", "B", [0, 0]]]), ["line 7", "self-loop"]),
        (toml([BONDS[0], ["A", "C", [1, 0]]]), ["line 5", "unknown site 'C'"]),
        (toml([BONDS[0], ["A", "B", [1]]]), ["line 5", "the first has 2"]),
        (toml([["A", "B", [0.5, 0]]]), ["line 4", "must look like"]),
        (toml([["A", "B", [101, 0]]]), ["line 4", "limit of 100"]),
        (toml(BONDS, ["A", "B", "C"]), ["line 2", "disconnected", "'C'"]),
        (toml(BONDS[:2]), ["line 3", "disconnected", "axis 2"]),
        (toml([["A", "A", [1, 1]], ["A", "A", [1, -1]]], ["A"]), ["disconnected"]),
        (toml(BONDS, ["A", "A"]), ["line 2", "listed twice"]),
        (toml(BONDS, list(range(1001))), ["line 2", "limit of 1000 sites"]),
        (toml(BONDS) + "edges = 3\n", ["line 8", "unknown key 'edges'"]),
        ("sites = [\n", ["not TOML or JSON"]),
        (
            '{"sites": ["A"],\n"bonds": [\n["A", "A", [1]],\n["A", "A", [0]]]}',
            ["line 4", "self-loop"],
        ),
        ('{"sites": ["A"], "sites": ["B"]}', ["given twice"]),
    ],
)
def test_faults_name_the_cause_and_the_line(cli, text, phrases):
    Path("bad.toml").write_text(text)
    refused(cli("count", "site", 3, "--lattice", "bad.toml"), *phrases)


def test_the_hypercubic_lattice_is_held_as_half_an_l1_ball():
    ball = lattice_ball(Lattice.hypercubic(5), 4)
    volume = sum(2**k * comb(5, k) * comb(4, k) for k in range(6))
    assert ball.rows - ball.first_root == (volume + 1) // 2
