"""Compiles the exact source that CuPy is given. NVRTC needs no driver and no device."""

import ctypes
import re
import sysconfig
from importlib.util import find_spec
from pathlib import Path

import pytest

from percoseries.gpu.source import KERNELS, OPTIONS, kernel_source
from support import need


@pytest.fixture(scope="module")
def nvrtc():
    need(find_spec("cupy"), "CuPy (the nvrtc extra)")
    for library in sorted(Path(sysconfig.get_path("purelib")).glob("nvidia/*/lib/libnvrtc*.so.*")):
        if ".alt." not in library.name:
            ctypes.CDLL(str(library), ctypes.RTLD_GLOBAL)
    from cupy_backends.cuda.libs import nvrtc

    return nvrtc


@pytest.mark.parametrize("architecture", ["sm_75", "sm_80", "sm_90"])
@pytest.mark.parametrize(("size", "width"), [(11, 16), (30, 32)])
def test_the_kernels_compile_without_spills(
    nvrtc, model, architecture, size, width, record_property
):
    program = nvrtc.createProgram(
        kernel_source(model == "bond", size, (size + 1) * width), "kernels.cu", [], []
    )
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
        problem = f"{architecture} {model} size {size} degree {width} {name}"
        record_property(
            "nvrtc", f"{problem}: {registers} registers, {spills} B spilled, {stack} B local"
        )
        assert spills == "0"
