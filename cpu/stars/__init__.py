"""The star-graph engine: the threshold series directly. The method: docs/stars.md."""

from dataclasses import dataclass

from ...files import Json
from .. import _native
from ..work import NativeWork, Tally

# Raise this whenever a task's number comes to stand for other work, or its tally changes.
PLAN_VERSION = 1

# Set by the kernels' fixed arrays: 28 vertices, order 27 in p, and 192 pairs of vertices.
ORDER_LIMITS = {"bond": 14, "site": 11}

_MIB = 2**20


@dataclass(frozen=True)
class StarPlan:
    """The graphs that p_c needs through sigma^-size: those of excess below `size`."""

    model: str
    size: int

    def describe(self) -> Json:
        return {"engine": "stars", "version": PLAN_VERSION, **vars(self)}

    def least_memory(self, threads: int) -> int:
        """Bond: the states of the largest graphs. Site: the weights of subgraphs."""
        if self.model == "bond":
            return 40 * _MIB + min(threads, 4) * (50 * _MIB << 2 * max(0, self.size - 12))
        return 40 * _MIB + (10 * _MIB << 3 * max(0, self.size - 9))

    def prepare(self, memory: int, isa: str | None = None) -> "StarWork":
        return StarWork(self)


class StarWork(NativeWork):
    """A task is one part of the children of one stored graph, with their descendants."""

    def __init__(self, plan: StarPlan) -> None:
        super().__init__()
        self.expansion = _native.Expansion(plan.model == "bond", plan.size - 1)
        while self.expansion.grow():
            pass
        self.parts = 8 if plan.model == "bond" and plan.size > 10 else 1
        self.tasks = self.expansion.roots * self.parts

    def run(self, task: int) -> Tally:
        part, root = divmod(task, self.expansion.roots)
        return self.expansion.run(root, part, self.parts, self.stop)


def star_terms(tally: Tally) -> dict[tuple[int, int], int]:
    """What the 2-connected graphs add to binom(d, k) p^m in 1/chi, by (k, m)."""
    return {(axes, power): value for (axes, power, census, _), value in tally.items() if not census}


def graphs_used(tally: Tally, order: int) -> int:
    return sum(
        count for (excess, _, census, _), count in tally.items() if census and excess < order
    )
