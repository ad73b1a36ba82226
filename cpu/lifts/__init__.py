"""The animals that a symmetry keeps, one by one: the second method. See docs/symmetry.md."""

from itertools import product

from percoseries.base.files import Json
from percoseries.cpu import _native, parts
from percoseries.cpu.engine import Counted, Engine
from percoseries.cpu.symmetry_needs import Kept, LiftsNeed, SearchPlan, TermsNeed
from percoseries.cpu.work import NativeWork, Tally
from percoseries.errors import InputError

# Raise this whenever a task's number comes to stand for other work, or its tally changes.
PLAN_VERSION = 1

SIZE_LIMIT = 100


class LiftsWork(NativeWork):
    """A task is a term, the site of the animals' least cell, and a share of those animals."""

    def __init__(self, need: TermsNeed) -> None:
        from percoseries.lattice.symmetry_classes import classes_of, symmetries_of

        super().__init__()
        self.size, self.group = need.size, symmetries_of(need.lattice, need.model)
        self.classes, self.shares = classes_of(self.group), max(need.size - 10, 1)
        sites = range(self.group.cells.sites)
        self.listed = list(product(need.terms, sites, range(self.shares)))
        self.tasks = len(self.listed)

    def run(self, task: int) -> Tally:
        term, site, share = self.listed[task]
        kind, steps = self.classes[term], self.group.cells.steps()
        motion = self.group.motion(kind.first)
        try:
            return _native.unchanged_by(
                steps, term, motion, kind.order, site, self.size, share, self.shares, self.stop
            )
        except ValueError:
            raise InputError(
                f"animals of size {self.size} reach more than the limit of 2^22 cells"
            ) from None


class Lifts(Engine[LiftsNeed]):
    name = "lifts"
    versions = (PLAN_VERSION,)
    groundwork = (parts.CONTAINERS, parts.POINT_GROUP)

    def limit(self, need: LiftsNeed) -> int:
        return SIZE_LIMIT

    def plan(self, need: LiftsNeed) -> SearchPlan:
        return SearchPlan(need, self.name, PLAN_VERSION, LiftsWork)

    def parts(self, need: LiftsNeed) -> list[str]:
        return [parts.LIFTS]

    def finish(self, plan: Json, tally: Tally) -> Counted:
        return Counted(Kept({(term, size): count for (term, size, *_), count in tally.items()}), [])


ENGINE = Lifts()
