"""Predicts a run's time and memory from a sample of its own tasks."""

import time
from collections.abc import Sequence
from dataclasses import dataclass

from percoseries.runs.progress import duration
from percoseries.runs.resources import memory_text, peak_bytes
from percoseries.runs.runner import Share
from percoseries.runs.tasks import Source, Tally, Work, spread
from percoseries.runs.threads import run_on_threads

SAMPLE_SECONDS = 6.0
_LONGEST_SECONDS = 30.0
# Of tasks that are few and long, those are run that should take under this, or cost under that.
_LONG_TASK_SECONDS, _LEAST_COST = 2.0, 10**6


@dataclass(frozen=True)
class Estimate:
    """For a run from the start on this machine. With nothing `sampled`, these are lower bounds."""

    seconds: float
    memory_bytes: int
    threads: int
    tasks: int
    sampled: int
    by_smaller: bool = False  # if so, it is judged from smaller sizes, and needs no sample

    def __str__(self) -> str:
        about = "about" if self.sampled or self.by_smaller else "more than"
        sample = "smaller sizes, for its" if self.by_smaller else f"{self.sampled:,} of"
        return (
            f"time:   {about} {duration(self.seconds)} on {self.threads} thread(s)\n"
            f"memory: {about} {memory_text(self.memory_bytes)} at the peak\n"
            f"sample: {sample} {self.tasks:,} tasks"
        )


def _of_long_tasks(
    work: Work, costs: Sequence[int], mine: range, threads: int
) -> tuple[float, int | None]:
    """Seconds, by the work's own speed or by its cheapest tasks. Also how many of those it ran."""
    work.threads, rate = threads, 0.0
    if speed := work.cost_per_second():
        return sum(costs[each] for each in mine) / speed, None
    for task, cost in enumerate(costs):
        if cost > _LEAST_COST and cost * rate > _LONG_TASK_SECONDS:
            return rate * sum(costs[each] for each in mine), task
        start = time.monotonic()
        work.run(task)
        rate = (time.monotonic() - start) / cost
    return rate * sum(costs[each] for each in mine), len(costs)


def estimate(
    source: Source, share: Share, threads: int, least_memory: int, seconds: float | None = None
) -> Estimate:
    """It samples the tasks for about `seconds`."""
    start = time.monotonic()
    work = source.prepare()
    mine = share.of(work.tasks)
    if work.costs is not None:
        whole, tried = _of_long_tasks(work, work.costs, mine, threads)
        memory = max(least_memory, peak_bytes())
        return Estimate(whole, memory, threads, len(mine), tried or 0, by_smaller=tried is None)
    ready = time.monotonic()
    finishes: list[float] = []

    def record(task: int, tally: Tally) -> None:
        finishes.append(time.monotonic())

    def tick() -> bool:
        enough = len(finishes) >= (4 if seconds else 20) * threads
        return time.monotonic() - ready < (
            (seconds or SAMPLE_SECONDS) if enough else _LONGEST_SECONDS
        )

    run_on_threads(work, spread(mine), threads, record, tick)
    end, sampled, peak = time.monotonic(), len(finishes), peak_bytes()
    if sampled == len(mine):
        return Estimate(end - start, peak, threads, len(mine), sampled)

    # The first tasks fill caches, and so run slower than the rest will.
    warm = sampled // 4
    since = finishes[warm - 1] if warm else ready
    per_task = (end - since) / max(sampled - warm, 1)
    memory = max(least_memory, peak + work.cache_bytes)
    return Estimate(
        end - start + per_task * (len(mine) - sampled), memory, threads, len(mine), sampled
    )
