"""Compiles the exact source that CuPy is given. NVRTC needs no driver and no device."""

import re
from importlib.util import find_spec

import pytest

from percoseries.gpu.source import BUILDS, KERNELS, OPTIONS, kernel_source
from support import need, ptx


@pytest.fixture(scope="module")
def nvrtc():
    need(find_spec("cupy"), "CuPy (the nvrtc extra)")
    return ptx.nvrtc()


# Each build, and each architecture. The slow tests take every pair.
QUICK = list(zip(["sm_75", "sm_80", "sm_90", "sm_75"], BUILDS, strict=True))
PAIRS = [
    pytest.param(name, cells, marks=[] if (name, cells) in QUICK else pytest.mark.slow)
    for name in ("sm_75", "sm_80", "sm_90")
    for cells in BUILDS
]


@pytest.mark.parametrize(("architecture", "cells"), PAIRS)
def test_the_kernels_compile_without_spills(nvrtc, model, architecture, cells, record_property):
    program = nvrtc.createProgram(kernel_source(model == "bond", cells), "kernels.cu", [], [])
    try:
        nvrtc.compileProgram(program, [*OPTIONS, f"-arch={architecture}", "--ptxas-options=-v"])
    except nvrtc.NVRTCError:
        pytest.fail(nvrtc.getProgramLog(program))
    log = nvrtc.getProgramLog(program)
    assert nvrtc.getCUBIN(program) and "warning" not in log
    usage = r"entry function '(\w+)'.*?(\d+) bytes stack frame, (\d+) bytes spill.*?Used (\d+) reg"
    kernels = sorted(re.findall(usage, log, re.DOTALL))
    assert [name for name, *_ in kernels] == sorted(KERNELS)
    for name, stack, spills, registers in kernels:
        problem = f"{architecture} {model} {cells} cells {name}"
        record_property(
            "nvrtc", f"{problem}: {registers} registers, {spills} B spilled, {stack} B local"
        )
        assert spills == "0"
