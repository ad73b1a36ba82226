"""What `confirm` found."""

import textwrap
from dataclasses import dataclass, field

from ..base.verification import Check


@dataclass
class Confirmation:
    title: str
    extent: str  # "size" or "order"
    reach: int  # of the result
    published: int
    passed: bool = True
    confirmed: int = 0  # through here every number is published, or agrees with the second method
    method: str | None = None
    shared: list[str] = field(default_factory=list)
    second_checks: list[str] = field(default_factory=list)  # that the second computation passed
    checks: list[Check] = field(default_factory=list)
    rest: list[str] = field(default_factory=list)  # what going further would take

    def add(self, check: Check) -> None:
        self.checks.append(check)
        self.passed &= check.passed

    def _verdict(self) -> str:
        if not self.passed:
            return "NOT CONFIRMED: a check failed. Do not use these numbers until you know why."
        if self.confirmed == self.reach:
            return f"Confirmed in full, through {self.extent} {self.reach}."
        first = self.confirmed + 1
        left = f" {first} stays" if first == self.reach else f"s {first} to {self.reach} stay"
        done = f"Confirmed through {self.extent} {self.confirmed}. " * bool(self.confirmed)
        return f"{done}{self.extent.title()}{left} provisional."

    def __str__(self) -> str:
        paragraphs = [self._verdict()]
        if self.method:
            paragraphs.append(f"The two computations share {'; '.join(self.shared) or 'no code'}.")
        if self.second_checks:
            paragraphs.append(f"The second passed its own checks: {', '.join(self.second_checks)}.")
        lines = (
            line
            for text in paragraphs + self.rest
            for line in textwrap.wrap(text, 100, break_on_hyphens=False)
        )
        return "\n".join([self.title, "", *map(str, self.checks), "", *lines])
