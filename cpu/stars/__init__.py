"""The star-graph engine: the threshold series directly. The method: docs/stars.md."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from ...base.files import Json
from ...exact.threshold import StarSums
from .. import _native
from ..engine import Counted, Engine, StarNeed, Trial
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
        return {"engine": Stars.name, "version": PLAN_VERSION, **vars(self)}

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


class Stars(Engine[StarNeed]):
    name = "stars"
    counts = StarNeed
    versions = (PLAN_VERSION,)
    extent = "order"

    def refusal(self, need: StarNeed, device: str) -> str | None:
        return "star graphs have their own CPU engine" if device == "gpu" else None

    def limit(self, need: StarNeed) -> int:
        return ORDER_LIMITS[need.model]

    def limits(self) -> dict[str, int]:
        return {f"stars, {model}": limit for model, limit in ORDER_LIMITS.items()}

    def plan(self, need: StarNeed) -> StarPlan:
        return StarPlan(need.model, need.size)

    def parts(self, need: StarNeed) -> list[str]:
        return ["the star-graph expansion"]

    def finish(self, plan: Json, tally: Tally) -> Counted:
        graphs = {excess: count for (excess, _, census, _), count in tally.items() if census}
        checks = ["order of every graph's weight"] * bool(graphs)
        return Counted(StarSums(star_terms(tally), graphs), checks)

    def trials(self, model: str, isas: Sequence[str], gpu: str | None) -> Iterator[Trial]:
        order = 9 if model == "bond" else 6
        yield Trial(f"{model}, stars: published", [("series", model, order, {})])


ENGINE = Stars()
