"""The cores and memory that this process may use, as a batch system or container allows."""

import os
import resource
import sys
from collections.abc import Iterator
from pathlib import Path

_CGROUPS = Path("/sys/fs/cgroup")


def _cgroup_values(*names: str) -> Iterator[list[str]]:
    """The words of each named limit file, in this process's control group and those above it."""
    try:
        lines = Path("/proc/self/cgroup").read_text().splitlines()
    except OSError:
        return
    for line in lines:
        _, controllers, group = line.split(":", 2)
        own = Path(group.lstrip("/"))
        for folder in (own, *own.parents):
            for name in names:
                try:
                    yield (_CGROUPS / controllers / folder / name).read_text().split()
                except OSError:
                    continue


def usable_cores() -> int:
    cores = os.cpu_count() or 1
    if sys.platform == "linux":
        cores = len(os.sched_getaffinity(0))
    for quota, period in _cgroup_values("cpu.max"):
        if quota.isdigit():
            cores = min(cores, -(-int(quota) // int(period)))
    return cores


def usable_memory() -> int:
    limits = [os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")]
    values = _cgroup_values("memory.max", "memory.limit_in_bytes")
    limits += [int(words[0]) for words in values if words[0].isdigit()]
    limits += [resource.getrlimit(kind)[0] for kind in (resource.RLIMIT_AS, resource.RLIMIT_DATA)]
    return min(limit for limit in limits if limit > 0)


def peak_bytes(usage: resource.struct_rusage | None = None) -> int:
    """The peak resident memory of this process, or in a child's record."""
    peak = (usage or resource.getrusage(resource.RUSAGE_SELF)).ru_maxrss
    return peak if sys.platform == "darwin" else peak * 1024


def memory_text(size: int) -> str:
    return f"{size / 1e9:,.1f} GB" if size >= 1e9 else f"{size / 1e6:.0f} MB"
