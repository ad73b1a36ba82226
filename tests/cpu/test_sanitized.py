"""The kernels under sanitizers, with AVX-512's 64-byte vectors in portable instructions.

CXX, KERNEL_FLAGS and EMULATOR let this run for another architecture: see docs/code.md.
"""

import os
import subprocess
from collections import Counter
from pathlib import Path

from percoseries.cpu import _native
from percoseries.cpu.bipartite.plan import BipartitePlan
from percoseries.cpu.heights import HeightsPlan
from percoseries.cpu.redelmeier import RedelmeierPlan
from percoseries.cpu.redelmeier.frontier import Search
from percoseries.cpu.stars import StarPlan
from percoseries.cpu.sublattice import SublatticePlan
from percoseries.lattice.ball import lattice_ball
from percoseries.lattice.lattice_file import load_lattice
from percoseries.lattice.periodic import Lattice
from support import ROOT

DEFAULT_FLAGS = "-fsanitize=address,undefined -fno-sanitize-recover=all -DPERCO_PORTABLE_WIDTH=64"


def expected_tallies(lattice):
    plans = {
        "site-tables": SublatticePlan("site", 10, True, 10),
        "bond-tables": SublatticePlan("bond", 11, True, 11),
        "site-stars": StarPlan("site", 6),
        "bond-stars": StarPlan("bond", 9),
        "site-heights": HeightsPlan("site", 5),
        "bond-heights": HeightsPlan("bond", 8),
    }
    for model, perimeters in (("site", True), ("site", False), ("bond", True)):
        plan = BipartitePlan("", 1, model, 9, perimeters, load_lattice("bcc"))
        plans[f"bcc-{model}-{'tables' if perimeters else 'counts'}"] = plan
    expected = Counter()
    for name, plan in plans.items():
        work = plan.prepare(2**30)
        for task in range(work.tasks):
            expected.update({(name, *key): value for key, value in work.run(task).items()})
    for model in ("site", "bond"):
        for name, perimeters in (("search", True), ("counts", False)):
            search = Search(RedelmeierPlan(model, 6, perimeters, lattice), lattice)
            tally = search.engine.finish(search.roots(), 6, _native.Stop())
            expected.update({(f"{model}-{name}", *key): value for key, value in tally.items()})
    return expected


def test_the_tallies_equal_those_of_the_installed_build():
    sources = [ROOT / "tests/cpu/sanitized.cpp", ROOT / "cpu/simd/portable.cpp"]
    for engine in ("sublattice", "bipartite", "redelmeier", "stars", "heights"):
        sources += [p for p in (ROOT / "cpu" / engine).glob("*.cpp") if p.name != "bindings.cpp"]
    # One translation unit, so that the standard headers are compiled once.
    Path("all.cpp").write_text("".join(f'#include "{source}"\n' for source in sources))
    flags = ["-std=c++20", "-Wno-psabi", f"-I{ROOT / 'cpu'}"]
    flags += os.environ.get("KERNEL_FLAGS", DEFAULT_FLAGS).split()
    subprocess.run([os.environ.get("CXX", "c++"), *flags, "all.cpp"], check=True)
    for lattice in (load_lattice("fcc"), Lattice.hypercubic(8)):
        ball = lattice_ball(lattice, 5)
        head = [ball.rows, len(ball.degrees), ball.first_root]
        text = " ".join(map(str, [*head, *ball.starts, *ball.neighbours]))
        program = [*os.environ.get("EMULATOR", "").split(), "./a.out"]
        found = Counter()
        for line in subprocess.check_output(program, input=text, text=True).splitlines():
            name, *key, value = line.split()
            found[name, *map(int, key)] += int(value)
        assert found == expected_tallies(lattice)
