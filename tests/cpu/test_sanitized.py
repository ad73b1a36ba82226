"""The kernels under sanitizers, with AVX-512's 64-byte vectors in portable instructions.

CXX, KERNEL_FLAGS and EMULATOR let this run for another architecture: see docs/code.md.
"""

import os
import subprocess
from collections import Counter

from percoseries.cpu import _native
from percoseries.cpu.redelmeier import RedelmeierPlan
from percoseries.cpu.redelmeier.frontier import Search
from percoseries.cpu.stars import StarPlan
from percoseries.cpu.sublattice import SublatticePlan
from percoseries.lattice.lattice_file import load_lattice
from support import ROOT

DEFAULT_FLAGS = "-fsanitize=address,undefined -fno-sanitize-recover=all -DPERCO_PORTABLE_WIDTH=64"


def test_the_tallies_equal_those_of_the_installed_build():
    expected, fcc = Counter(), load_lattice("fcc")
    plans = {
        "site-tables": SublatticePlan("site", 10, True, 10),
        "bond-tables": SublatticePlan("bond", 11, True, 11),
        "site-stars": StarPlan("site", 6),
        "bond-stars": StarPlan("bond", 9),
    }
    for name, plan in plans.items():
        work = plan.prepare(2**30)
        for task in range(work.tasks):
            expected.update({(name, *key): value for key, value in work.run(task).items()})
    for model in ("site", "bond"):
        search = Search(RedelmeierPlan(model, 6, True, fcc), fcc)
        tally = search.engine.finish(search.roots(), 6, _native.Stop())
        expected.update({(f"{model}-search", *key): value for key, value in tally.items()})

    sources = [ROOT / "tests/cpu/sanitized.cpp", ROOT / "cpu/simd/portable.cpp"]
    for engine in ("sublattice", "redelmeier", "stars"):
        sources += [p for p in (ROOT / "cpu" / engine).glob("*.cpp") if p.name != "bindings.cpp"]
    flags = ["-std=c++20", "-O1", "-Wno-psabi", f"-I{ROOT / 'cpu'}"]
    flags += os.environ.get("KERNEL_FLAGS", DEFAULT_FLAGS).split()
    subprocess.run([os.environ.get("CXX", "c++"), *flags, *sources, "-o", "kernels"], check=True)
    ball = search.ball
    numbers = [*ball.neighbours.shape, len(ball.degrees), ball.first_root, *ball.neighbours.flat]
    program = [*os.environ.get("EMULATOR", "").split(), "./kernels"]
    output = subprocess.check_output(program, input=" ".join(map(str, numbers)), text=True)
    found = Counter()
    for name, *key, value in map(str.split, output.splitlines()):
        found[name, *map(int, key)] += int(value)
    assert found == expected
