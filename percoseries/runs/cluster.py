"""Runs tasks on a Dask distributed cluster."""

import contextlib
import logging
import math
import queue
import threading
import time
from collections import Counter
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from percoseries.base.files import canonical_json
from percoseries.errors import PercoseriesError, RunError
from percoseries.runs.scheduler import address_of, client_of, dask
from percoseries.runs.tasks import Source, Tally, Work
from percoseries.runs.threads import Record, supervise
from percoseries.runs.workers import Roster
from percoseries.version import __version__

_GREETING_SECONDS = 3
_FETCH_SECONDS = 2.0  # for a finished task's tally to arrive, at the first try
_TRIES = 3
_LOUD = ("distributed", "tornado", "asyncio")

# On a worker: the work that was last prepared, which its threads share.
_prepared: dict[tuple[str, str], Work] = {}
_preparing = threading.Lock()


def worker_version() -> str:
    return __version__


def hold(source: Source) -> Source:
    """Gives the problem a key in the cluster, so that it crosses the network once per worker."""
    return source


def _worker_memory() -> int | None:
    """Dask pauses a worker at four fifths of its limit, so the caches must stay well below that."""
    from distributed import get_worker

    try:
        return int((get_worker().memory_manager.memory_limit or 0) * 0.6) or None
    except ValueError:  # not on a worker
        return None


def _worker_threads() -> int:
    from distributed import get_worker

    try:
        return int(get_worker().state.nthreads)
    except ValueError:  # not on a worker
        return 1


@contextlib.contextmanager
def _dask_silenced() -> Iterator[None]:
    """It logs a traceback for each message that a lost scheduler did not get."""
    levels = {name: logging.getLogger(name).level for name in (*_LOUD, "distributed.client")}
    for name in levels:
        logging.getLogger(name).setLevel(logging.CRITICAL + 1)
    try:
        yield
    finally:
        for name, level in levels.items():
            logging.getLogger(name).setLevel(level)


def run_task(
    source: Source, expected: tuple[str, str, int], task: int, folder: Path | None = None
) -> tuple[Tally, str]:
    """Runs on a worker. One that joins late is checked here, like the others.

    It keeps checkpoints in the client's `folder` if it can see the store that this lies beside.
    """
    version, plan, tasks = expected
    if version != __version__:
        raise RunError(f"a worker has percoseries {__version__}, but the client has {version}")
    with _preparing:
        key = (plan, repr(source))
        if key not in _prepared:
            if canonical_json(source.describe()) != plan:
                raise RunError("a worker makes a different plan from the client's")
            _prepared.clear()
            _prepared[key] = source.prepare(memory=_worker_memory())
        work = _prepared[key]
    if work.tasks != tasks:
        raise RunError(f"a worker's plan has {work.tasks} tasks, but the client's has {tasks}")
    work.threads = _worker_threads()
    work.folder = folder if folder and folder.parent.parent.is_dir() else None
    return work.run(task), work.device


class _Session:
    def __init__(self, scheduler: object, source: Source, work: Work) -> None:
        self.scheduler, self.address, self.source = scheduler, address_of(scheduler), source
        self.expected = (__version__, canonical_json(source.describe()), work.tasks)
        self.long_tasks, self.folder = work.costs is not None, work.folder
        self.devices: set[str] = set()
        self.cancelled = threading.Event()

    def check_workers(self, client: Any) -> None:
        """Those that are slow to answer are checked by their first task instead."""
        versions: dict[str, object] = {}

        def ask() -> None:
            with contextlib.suppress(Exception):
                versions.update(client.run(worker_version, on_error="return"))

        asking = threading.Thread(target=ask, daemon=True)
        asking.start()
        asking.join(_GREETING_SECONDS)
        for worker, version in dict(versions).items():
            # A worker that has just died gives an OSError, and will not be given a task.
            if version != __version__ and not isinstance(version, OSError):
                has = (
                    f"percoseries {version}"
                    if isinstance(version, str)
                    else "no usable percoseries"
                )
                raise RunError(f"the worker {worker} has {has}, but the client has {__version__}")

    def feed(self, client: Any, pending: Iterator[int], record: Record) -> None:
        """Keep a few tasks per worker thread in flight, so that a kill loses little."""
        roster, counted = Roster(client, self.address), -math.inf
        flying: dict[Any, int] = {}
        landed: queue.SimpleQueue[Any] = queue.SimpleQueue()
        failures: Counter[int] = Counter()
        overdue: Counter[Any] = Counter()  # tasks that are done, but whose tallies have not come

        def send(function: Callable[..., Any], *arguments: object) -> Any:
            return client.submit(function, *arguments, pure=False, **roster.placement())

        def launch(task: int) -> None:
            future = send(run_task, held, self.expected, task, self.folder)
            flying[future] = task
            future.add_done_callback(landed.put)

        held = send(hold, self.source)
        while not self.cancelled.is_set():
            if client.status != "running":
                raise ConnectionError
            if time.monotonic() - counted > 2:
                counted = time.monotonic()
                if roster.refresh():
                    held = send(hold, self.source)
                    for future in [x for x in flying if not x.done() or x in overdue]:
                        launch(flying.pop(future))
                        future.cancel()
                    overdue.clear()
            slots = 3 * sum(roster.sound.values()) + 2
            if self.long_tasks:  # each takes a whole worker
                slots = max(len(roster.sound), 1)
            while len(flying) < slots and (task := next(pending, None)) is not None:
                launch(task)
            if not flying:
                return
            try:
                future = landed.get(timeout=0.1)
            except queue.Empty:
                continue
            if (task := flying.pop(future, None)) is None:
                continue
            try:
                tally, device = future.result(_FETCH_SECONDS * (1 + overdue[future]))
            except TimeoutError:  # if its worker is stuck, the roster will soon say so
                flying[future] = task
                overdue[future] += 1
                landed.put(future)
            except dask().KilledWorker:
                failures[task] += 1
                if failures[task] == _TRIES:
                    raise RunError(f"workers keep dying on task {task}; is memory short?") from None
                held = send(hold, self.source)
                launch(task)
            else:
                overdue.pop(future, None)
                self.devices.add(device)
                record(task, tally)

    def run(self, pending: Iterator[int], record: Record) -> None:
        with client_of(self.scheduler) as client:
            try:
                self.check_workers(client)
                self.feed(client, pending, record)
            except PercoseriesError:
                raise
            except Exception as error:
                if client.status != "running" or isinstance(error, OSError):
                    raise RunError(
                        f"lost the scheduler at {self.address}; "
                        "with a store, the same command resumes"
                    ) from None
                reason = f"{type(error).__name__}: {error}"
                raise RunError(f"the run on {self.address} failed ({reason})") from None


def run_on_cluster(
    scheduler: object,
    source: Source,
    work: Work,
    pending: Iterator[int],
    record: Record,
    tick: Callable[[], bool],
) -> str:
    """Returns the devices that the workers used."""
    session = _Session(scheduler, source, work)
    with _dask_silenced():
        supervise([lambda: session.run(pending, record)], session.cancelled.set, tick, patience=0.5)
    return f"Dask workers ({', '.join(sorted(session.devices)) or 'none needed'})"
