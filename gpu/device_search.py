"""One space's arrays on the device, and the launches of the kernels on them."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from ..cpu.redelmeier.frontier import Search, States
from ..cpu.work import Tally
from .errors import TooLargeError
from .source import KERNELS, MAX_CELLS, OPTIONS, cells_needed, kernel_source

_BLOCK = 128
_MOST_THREADS = 1 << 17
_MOST_ROWS = 1 << 22


class DeviceSearch:
    """Scalars go to kernels as NumPy scalars: CuPy passes each at its own width, unchecked."""

    def __init__(self, cupy: Any, search: Search, batch_rows: int | None = None) -> None:
        ball, width = search.ball, search.ball.neighbours.shape[1]
        if cells_needed(search.size, width) > MAX_CELLS:
            raise TooLargeError(f"(size + 1) x degree is past the GPU's limit of {MAX_CELLS - 1}")
        self.cupy, self.search = cupy, search
        module = cupy.RawModule(
            code=kernel_source(search.bond, search.size, width), options=OPTIONS
        )
        self.kernels = {name: module.get_function(name) for name in KERNELS}
        arrays = cupy.asarray(ball.neighbours), cupy.asarray(ball.degrees)
        self.board = (*arrays, np.int32(width), np.int32(ball.first_root))
        # One batch per level is alive at a time, each with its counts and their scan.
        free, _ = cupy.cuda.runtime.memGetInfo()
        levels = search.size + 1
        self.batch_rows = batch_rows or max(
            1, min(_MOST_ROWS, free // 4 // levels // (2 * levels + 16))
        )

    def _launch(self, name: str, threads: int, *arguments: Any) -> None:
        self.kernels[name]((-(-threads // _BLOCK),), (_BLOCK,), arguments)

    def _rows(self, states: Any) -> tuple[Any, np.int32, np.int64]:
        return states, np.int32(states.shape[1]), np.int64(states.shape[0])

    def _children(self, states: Any) -> Iterator[Any]:
        """Count, scan, write. A batch whose children would not fit is halved."""
        rows, length = states.shape
        counts = self.cupy.empty(rows, dtype=np.int64)
        self._launch("count_children", rows, *self.board, *self._rows(states), counts)
        ends = self.cupy.cumsum(counts)
        total = int(ends[-1:].get()[0])
        if total > self.batch_rows and rows > 1:
            del counts, ends
            yield from self._children(states[: rows // 2])
            yield from self._children(states[rows // 2 :])
        elif total:
            children = self.cupy.empty((total, length + 1), dtype=np.uint16)
            self._launch("write_children", rows, *self._rows(states), ends, children)
            yield children

    def _uploaded(self, states: States) -> Iterator[Any]:
        for first in range(0, len(states), self.batch_rows):
            yield self.cupy.asarray(states[first : first + self.batch_rows])

    def expand(self, states: States) -> States:
        """The same rows in the same order as the CPU's expansion."""
        parts = [part.get() for batch in self._uploaded(states) for part in self._children(batch)]
        return np.concatenate([np.zeros((0, states.shape[1] + 1), dtype=np.uint16), *parts])

    def _finish(self, states: Any, max_size: int, tally: Any) -> None:
        shape = map(np.int32, (max_size, self.search.cycles, self.search.perimeters))
        cursor = self.cupy.zeros(1, dtype=np.uint64)
        threads = min(states.shape[0], _MOST_THREADS)
        self._launch(
            "finish_subtrees", threads, *self.board, *self._rows(states), *shape, cursor, tally
        )

    def subtrees(
        self, states: States, poll: Callable[[], None], hand_off: int | None = None
    ) -> Tally:
        """Expand until there are states enough to fill the device, then go depth-first.

        `hand_off` fixes the size at which that happens. The last cell is never placed.
        """
        search = self.search
        tally = self.cupy.zeros(
            (search.size + 1) * search.cycles * search.perimeters, dtype=np.uint64
        )

        def descend(batch: Any) -> None:
            poll()
            size = search.size_of(batch.shape[1])
            deep = batch.shape[0] >= _MOST_THREADS or size + 2 >= search.size
            if deep if hand_off is None else size >= min(hand_off, search.size - 1):
                self._finish(batch, search.size, tally)
                return
            self._finish(batch, size + 1, tally)
            for children in self._children(batch):
                descend(children)

        for batch in self._uploaded(states):
            descend(batch)
        bins = tally.get().reshape(-1, search.cycles, search.perimeters)
        return {(*map(int, key), 0): int(bins[tuple(key)]) for key in np.argwhere(bins)}
