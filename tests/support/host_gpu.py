"""A stand-in for CuPy that runs the real kernels on the host, under sanitizers.

Each source becomes a small program. A launch sends it a copy of every argument, each in an
allocation of exactly its size, so AddressSanitizer sees any access out of bounds. Or the program is
NVRTC's own PTX, translated, and ThreadSanitizer watches it run on several threads.
"""

import atexit
import os
import re
import shutil
import struct
import subprocess
import tempfile
import threading
import weakref
from functools import cache
from pathlib import Path
from types import SimpleNamespace

import numpy as np

from .ptx import ptx_of, translated

DTYPES = {
    "int": np.int32,
    "long long": np.int64,
    "unsigned": np.uint32,
    "unsigned char": np.uint8,
    "unsigned short": np.uint16,
    "unsigned long long": np.uint64,
}

PRELUDE = """
#include <pthread.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#define __global__
thread_local struct { unsigned x; } threadIdx, blockIdx, blockDim;
static unsigned long long atomicAdd(unsigned long long* to, unsigned long long term) {
  return __atomic_fetch_add(to, term, __ATOMIC_RELAXED);
}
namespace std {
template <class T> T min(T a, T b) { return a < b ? a : b; }
template <class T> T max(T a, T b) { return a < b ? b : a; }
}
"""

MAIN = """
long long head[4];
void* args[16];

void* run_share(void* share) {
  blockDim.x = head[2];
  for (long long at = head[1] * head[2] - 1 - (long)share; at >= 0; at -= THREADS)
    blockIdx.x = at / head[2], threadIdx.x = at % head[2], call(head[0], args);
  return nullptr;
}

int main() {
  for (; fread(head, 8, 4, stdin) == 4; fflush(stdout)) {
    long long sizes[16];
    for (int i = 0; i < head[3]; ++i) {
      if (fread(sizes + i, 8, 1, stdin) != 1) return 1;
      args[i] = malloc(sizes[i]);
      if (fread(args[i], 1, sizes[i], stdin) != size_t(sizes[i])) return 1;
    }
    pthread_t threads[THREADS];
    for (long i = 1; i < THREADS; ++i) pthread_create(threads + i, nullptr, run_share, (void*)i);
    run_share(nullptr);
    for (long i = 1; i < THREADS; ++i) pthread_join(threads[i], nullptr);
    for (int i = 0; i < head[3]; ++i) fwrite(args[i], 1, sizes[i], stdout), free(args[i]);
  }
}
"""


def signatures(source):
    """For each kernel, its parameters as (type, whether a pointer)."""
    found = re.findall(r'extern "C" __global__ void (\w+)\((.*?)\)', source, re.DOTALL)
    parameter = r"(?:const )?([a-z ]+?)(\*?) \w+"
    return {
        name: [
            re.fullmatch(parameter, " ".join(each.split())).groups() for each in listed.split(",")
        ]
        for name, listed in found
    }


def _call(name, kinds, through_ptx):
    if through_ptx:
        values = (f"args + {i}" if star else f"args[{i}]" for i, (_, star) in enumerate(kinds))
        return f"{{ void* values[] = {{{', '.join(values)}}}; {name}(values); }}"
    values = (f"{'' if star else '*'}({kind}*)args[{i}]" for i, (kind, star) in enumerate(kinds))
    return f"{name}({', '.join(values)});"


@cache
def _program(source, options, through_ptx):
    calls = "".join(
        f"if (kernel == {number}) {_call(name, kinds, through_ptx)}\n"
        for number, (name, kinds) in enumerate(signatures(source).items())
    )
    folder = Path(tempfile.mkdtemp())
    atexit.register(shutil.rmtree, folder)
    kernels = translated(ptx_of(source, options)) if through_ptx else source
    text = f"{PRELUDE}{kernels}\nvoid call(int kernel, void** args) {{\n{calls}}}\n{MAIN}"
    (folder / "kernels.cpp").write_text(text)
    flags = ["-fsanitize=address,undefined", "-fno-sanitize-recover=all", "-DTHREADS=1"]
    if through_ptx:
        flags = ["-fsanitize=thread", "-fno-strict-aliasing", "-DTHREADS=4", "-pthread"]
    subprocess.run(["c++", *options, "-Og", *flags, "kernels.cpp"], cwd=folder, check=True)
    # ThreadSanitizer's shadow memory does not fit every layout that the kernel may draw.
    fixed = ["setarch", "-R"] * (through_ptx and os.system("setarch -R true 2>/dev/null") == 0)
    process = subprocess.Popen(
        [*fixed, folder / "a.out"],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env=os.environ | {"TSAN_OPTIONS": "halt_on_error=1 atexit_sleep_ms=0"},
    )
    atexit.register(process.communicate)
    return process, threading.Lock()


class DeviceArray:
    """Like CuPy's, it does not turn into a NumPy array unasked."""

    def __init__(self, data):
        self.data, self.shape = data, data.shape

    def __getitem__(self, rows):
        assert isinstance(rows, slice)
        return DeviceArray(self.data[rows])

    def get(self):
        return self.data.copy()


class OutOfMemoryError(MemoryError):
    pass


class HostCupy:
    """`fail_at` makes that launch fail once it has run, and `no_memory_at` that allocation."""

    def __init__(self, fail_at=None, no_memory_at=None, through_ptx=False):
        self.launches, self.allocations, self.through_ptx = [], 0, through_ptx
        self.alive, self.sources = weakref.WeakSet(), set()
        self.fail_at, self.no_memory_at = fail_at, no_memory_at
        runtime = SimpleNamespace(
            getDeviceCount=lambda: 1,
            getDeviceProperties=lambda device: {"name": b"host harness"},
            memGetInfo=lambda: (2**26, 2**27),
        )
        self.cuda = SimpleNamespace(runtime=runtime)

    def _allocate(self, data):
        self.allocations += 1
        if self.allocations == self.no_memory_at:
            raise OutOfMemoryError("Out of memory allocating")
        self.alive.add(array := DeviceArray(data))
        return array

    def asarray(self, a):
        return self._allocate(np.array(a))

    def empty(self, shape, dtype):
        return self._allocate(np.full(shape, 0x5A5A, dtype=dtype))

    def zeros(self, shape, dtype):
        return self._allocate(np.zeros(shape, dtype=dtype))

    def cumsum(self, a):
        return self._allocate(np.cumsum(a.data))

    def RawModule(self, *, code, options):
        program = _program(code, options, self.through_ptx)
        self.sources.add(code)
        return SimpleNamespace(
            get_function=lambda name: lambda *launch: self._launch(program, code, name, *launch)
        )

    def _launch(self, program, source, name, grid, block, arguments):
        kernels = signatures(source)
        assert type(grid[0]) is type(block[0]) is int and grid[0] >= 1 and 1 <= block[0] <= 1024
        assert isinstance(arguments, tuple)
        buffers = []
        for argument, (kind, pointer) in zip(arguments, kernels[name], strict=True):
            if pointer:
                assert isinstance(argument, DeviceArray), f"{name} got a host value for a {kind}*"
                assert argument.data.dtype == DTYPES[kind], f"{name} wants a {kind}*"
                assert argument.data.flags.c_contiguous
            else:
                assert type(argument) is DTYPES[kind], f"{name} wants a scalar {kind}"
            buffers.append(argument.data if pointer else np.array(argument))
        process, lock = program
        with lock:
            process.stdin.write(
                struct.pack("4q", list(kernels).index(name), *grid, *block, len(buffers))
            )
            for buffer in buffers:
                process.stdin.write(struct.pack("q", buffer.nbytes) + buffer.tobytes())
            process.stdin.flush()
            for buffer in buffers:
                returned = process.stdout.read(buffer.nbytes)
                assert len(returned) == buffer.nbytes, f"a sanitizer stopped {name}"
                buffer[...] = np.frombuffer(returned, buffer.dtype).reshape(buffer.shape)
        self.launches.append(name)
        if len(self.launches) == self.fail_at:
            raise RuntimeError("cudaErrorLaunchFailure: unspecified launch failure")
