"""Runs tasks on a Dask distributed cluster."""

import contextlib
import logging
import queue
import threading
import time
from collections import Counter
from collections.abc import Callable, Iterator
from typing import Any

from ..base.files import canonical_json
from ..errors import InputError, PercoseriesError, RunError
from ..version import __version__
from .tasks import Source, Tally, Work
from .threads import Record, supervise

_CONNECT_SECONDS = 10
_TRIES = 3

log = logging.getLogger("percoseries")

# On a worker: the work that was last prepared, which its threads share.
_prepared: dict[tuple[str, str], Work] = {}
_preparing = threading.Lock()


def worker_version() -> str:
    return __version__


def hold(source: Source) -> Source:
    """Gives the problem a key in the cluster, so that it crosses the network once per worker."""
    return source


def run_task(source: Source, expected: tuple[str, str, int], task: int) -> tuple[Tally, str]:
    """Runs on a worker. One that joins late is checked here, like the others."""
    version, plan, tasks = expected
    if version != __version__:
        raise RunError(f"a worker has percoseries {__version__}, but the client has {version}")
    with _preparing:
        key = (plan, repr(source))
        if key not in _prepared:
            if canonical_json(source.describe()) != plan:
                raise RunError("a worker makes a different plan from the client's")
            _prepared.clear()
            _prepared[key] = source.prepare()
        work = _prepared[key]
    if work.tasks != tasks:
        raise RunError(f"a worker's plan has {work.tasks} tasks, but the client's has {tasks}")
    return work.run(task), work.device


class _Session:
    def __init__(self, address: str, source: Source, tasks: int) -> None:
        try:
            import distributed
        except ImportError:
            raise InputError(
                "--scheduler needs Dask: install percoseries with its 'cluster' extra"
            ) from None
        self.distributed, self.address, self.source = distributed, address, source
        self.expected = (__version__, canonical_json(source.describe()), tasks)
        self.devices: set[str] = set()
        self.cancelled = threading.Event()

    def connect(self) -> Any:
        try:
            return self.distributed.Client(
                self.address, timeout=_CONNECT_SECONDS, set_as_default=False
            )
        except (ValueError, TypeError) as error:
            raise InputError(f"bad scheduler address {self.address!r}: {error}") from None
        except (OSError, RuntimeError) as error:
            raise RunError(f"no Dask scheduler answers at {self.address}: {error}") from None

    def check_workers(self, client: Any) -> None:
        for worker, version in client.run(worker_version, on_error="return").items():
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
        held = client.submit(hold, self.source, pure=False)
        flying: dict[Any, int] = {}
        landed: queue.SimpleQueue[Any] = queue.SimpleQueue()
        failures: Counter[int] = Counter()
        slots, counted = -1, 0.0

        def launch(task: int) -> None:
            future = client.submit(run_task, held, self.expected, task, pure=False)
            flying[future] = task
            future.add_done_callback(landed.put)

        while not self.cancelled.is_set():
            if time.monotonic() - counted > 2:
                before, slots, counted = slots, sum(client.nthreads().values()), time.monotonic()
                if before and not slots:
                    log.info("waiting for workers at %s", self.address)
            while len(flying) < 3 * slots + 2 and (task := next(pending, None)) is not None:
                launch(task)
            if not flying:
                return
            try:
                future = landed.get(timeout=0.1)
            except queue.Empty:
                continue
            task = flying.pop(future)
            try:
                tally, device = future.result()
            except self.distributed.KilledWorker:
                failures[task] += 1
                if failures[task] == _TRIES:
                    raise RunError(f"workers keep dying on task {task}; is memory short?") from None
                held = client.submit(hold, self.source, pure=False)
                launch(task)
            else:
                self.devices.add(device)
                record(task, tally)

    def run(self, pending: Iterator[int], record: Record) -> None:
        client = self.connect()
        try:
            self.check_workers(client)
            self.feed(client, pending, record)
        except PercoseriesError:
            raise
        except Exception as error:
            reason = f"{type(error).__name__}: {error}"
            raise RunError(f"the run on {self.address} failed ({reason})") from None
        finally:
            with contextlib.suppress(OSError):
                client.close(timeout=2)


def run_on_cluster(
    address: str,
    source: Source,
    tasks: int,
    pending: Iterator[int],
    record: Record,
    tick: Callable[[], bool],
) -> str:
    """Returns the devices that the workers used."""
    session = _Session(address, source, tasks)
    supervise([lambda: session.run(pending, record)], session.cancelled.set, tick, patience=0.5)
    return f"Dask workers ({', '.join(sorted(session.devices)) or 'none needed'})"
