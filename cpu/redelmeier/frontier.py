"""Builds the frontier of Redelmeier's search, and deals its states into tasks."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Callable
from itertools import accumulate

import numpy as np
from numpy.typing import NDArray

from ...lattice.ball import Ball, graph_ball, lattice_ball
from ...lattice.graph import RootedGraph
from ...lattice.place import Space
from .. import _native
from ..work import NativeWork, Tally, chosen_isa
from .problem import SearchProblem

# One row per state: a root's number, then the place in the untried list of each cell chosen.
States = NDArray[np.uint16]

_MOST_STATES = 1 << 22
_ANIMALS_PER_TASK = 10**8
_STATES_PER_TASK = 64


class Search:
    """The search on one space: its arrays, the shape of its tally, and the CPU engine."""

    def __init__(self, plan: SearchProblem, space: Space, isa: str | None = None) -> None:
        self.bond, self.size = plan.model == "bond", plan.size
        self.ball: Ball = (
            graph_ball(space, plan.radius)
            if isinstance(space, RootedGraph)
            else lattice_ball(space, plan.radius)
        )
        # Plain counts have one bin per size. The vertices' degrees bound an animal's perimeter.
        self.cycles = self.perimeters = 1
        if plan.perimeters:
            self.cycles = plan.size + 1 if self.bond else 1
            self.perimeters = (
                int(np.sort(self.ball.degrees)[-plan.size - 1 :].sum(dtype=np.int64)) + 2
            )
        ball = self.ball
        self.engine = _native.Searcher(
            ball.neighbours,
            ball.degrees,
            ball.first_root,
            plan.radius,
            isinstance(space, RootedGraph) or space.has_triangles(),
            self.bond,
            self.cycles,
            self.perimeters,
            chosen_isa(isa),
        )

    def roots(self) -> States:
        return np.arange(self.ball.roots, dtype=np.uint16).reshape(-1, 1)

    def size_of(self, length: int) -> int:
        """The size of the animals whose states have this length."""
        return length - self.bond


def build_frontier(
    search: Search, expand: Callable[[Search, States], States]
) -> tuple[States, int]:
    """The states that tasks start from, and the number of tasks.

    Both follow from the sizes of the levels alone, so every device arrives at the same plan.
    """
    states, before, tasks = search.roots(), 1, 1
    while (left := search.size - search.size_of(states.shape[1])) > 3 and len(states):
        if states.shape[1] > 4 and len(states) >= max(_STATES_PER_TASK * tasks, 1024):
            break
        # Levels grow by a ratio that rises slowly; the degree bounds the first ones.
        if len(states) * max(len(states) // before, search.ball.neighbours.shape[1]) > _MOST_STATES:
            break
        before, states = len(states), expand(search, states)
        animals = len(states) ** left // before ** (left - 1)
        tasks = max(1, min(animals // 10**5, 32), animals // _ANIMALS_PER_TASK)
    return states, max(1, min(tasks, len(states)))


class RedelmeierWork(NativeWork):
    """Each space has a run of tasks. One takes every n-th state of that space's frontier."""

    def __init__(self, plan: SearchProblem, isa: str | None) -> None:
        super().__init__()
        self.searches = [Search(plan, space, isa) for space in plan.spaces]
        for search in self.searches:
            self.adopt(search)
        self.frontiers = [build_frontier(search, self.expand) for search in self.searches]
        self.starts = [0, *accumulate(tasks for _, tasks in self.frontiers)]
        self.tasks = self.starts[-1]

    def adopt(self, search: Search) -> None:
        """A subclass for another device readies it here, and overrides the next two methods."""

    def expand(self, search: Search, states: States) -> States:
        return search.engine.expand(states)

    def subtrees(self, search: Search, states: States) -> Tally:
        return search.engine.finish(states, search.size, self.stop)

    def run(self, task: int) -> Tally:
        space = bisect_right(self.starts, task) - 1
        search, (frontier, tasks) = self.searches[space], self.frontiers[space]
        offset = task - self.starts[space]
        tally = Counter(self.subtrees(search, np.ascontiguousarray(frontier[offset::tasks])))
        if offset == 0:
            depth = search.size_of(frontier.shape[1])
            tally.update(search.engine.finish(search.roots(), depth, self.stop))
        return {(space, *key[:3]): count for key, count in tally.items()}
