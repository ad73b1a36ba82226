"""What a run needs from an engine, and the sum of the tasks that have finished."""

import threading
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from math import gcd, isqrt
from pathlib import Path
from typing import Any, Protocol

from percoseries.base.files import Json

Tally = dict[tuple[int, ...], int]


@dataclass(frozen=True)
class Checkpoint:
    """A set of finished tasks, as the bits of an integer, and the sum of their tallies."""

    tasks: int
    done: int
    tally: Tally


# From a stored plan and its work, the part of that which serves another plan.
Carry = Callable[[Json, Checkpoint], Checkpoint | None]


class Work(Protocol):
    """A plan made ready on this machine. A task gives the same tally wherever it runs."""

    tasks: int
    device: str
    extra_threads: int  # beyond those for the CPU's cores
    cache_bytes: int
    # Tasks that are few and long say what each costs, in any unit. They run one at a time and in
    # order, and `threads` is set to how many each may use.
    costs: Sequence[int] | None
    threads: int
    folder: Path | None  # set if there is a store: where such a task may keep checkpoints

    def run(self, task: int) -> Tally: ...

    def cost_per_second(self, careful: bool = True) -> float | None:
        """How fast those tasks run here, or None if only timing them will tell.

        Unless `careful`, it answers at once, from what it learnt of the costs.
        """

    def cancel(self) -> None:
        """Make running tasks raise soon."""


class Source(Protocol):
    """A small object that can be pickled, from which any machine can prepare the same tasks."""

    def describe(self) -> Json:
        """Equal descriptions mean equal tasks."""

    def old_plans_with_same_tasks(self) -> list[tuple[Json, Callable[[Tally], Tally]]]:
        """Older descriptions of the same tasks, each with what converts its tallies."""

    def carry(self) -> Carry | None:
        """For a plan that a run of another size has tasks in common with."""

    def prepare(self, planning_only: bool = False, memory: int | None = None) -> Work:
        """With `planning_only` no task will run here. `memory` is less than the machine has."""


def add_tally(total: Tally, part: Tally) -> None:
    for key, value in part.items():
        total[key] = total.get(key, 0) + value


def tally_to_json(tally: Tally) -> list[list[Any]]:
    return [[*key, str(value)] for key, value in sorted(tally.items()) if value]


def tally_from_json(rows: list[list[Any]]) -> Tally:
    return {tuple(map(int, row[:-1])): int(row[-1]) for row in rows}


def spread(tasks: range) -> Iterator[int]:
    """The tasks in an order of which every start is a fair sample: steps of the golden ratio."""
    count = len(tasks)
    step = max(1, (isqrt(5 * count * count) - count) // 2)
    while gcd(step, count) > 1:
        step += 1
    return (tasks[(at + 1) * step % count] for at in range(count))


def in_turn(work: Work, tasks: range) -> Iterator[int]:
    return spread(tasks) if work.costs is None else iter(tasks)


class FinishedTasks:
    """Adds each task's tally once.

    Only worker threads call record(). Python raises KeyboardInterrupt in the main thread alone, so
    an interrupt can never leave a task half added.
    """

    def __init__(self, start: Checkpoint) -> None:
        self._lock = threading.Lock()
        self._tasks, self._tally = start.tasks, dict(start.tally)
        self._done = bytearray(start.done.to_bytes(start.tasks // 8 + 1, "little"))
        self.count = start.done.bit_count()

    def has(self, task: int) -> bool:
        return bool(self._done[task // 8] >> task % 8 & 1)

    def record(self, task: int, tally: Tally) -> None:
        with self._lock:
            if not self.has(task):
                add_tally(self._tally, tally)
                self._done[task // 8] |= 1 << task % 8
                self.count += 1

    def checkpoint(self) -> Checkpoint:
        with self._lock:
            return Checkpoint(self._tasks, int.from_bytes(self._done, "little"), dict(self._tally))
