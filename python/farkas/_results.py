"""What the calls return, and how it prints."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from pathlib import Path
from typing import Any, Literal

from ._numbers import Value, exact, scale, shown

LISTED = 20
"""Lines of one kind in a report. The attributes hold them all."""


@dataclass(frozen=True)
class Conflict:
    members: list[str]
    irreducible: bool = True

    def lines(self) -> list[str]:
        title = "these conflict, and no longer do if any one is left out:" if self.irreducible else "these conflict, and not all may be needed:"
        return listed(title, self.members)


def listed(title: str, items: Iterable[str]) -> list[str]:
    lines = [f"  {item}" for item in items]
    return [title, *lines[:LISTED], *[f"  and {len(lines) - LISTED} more"] * (len(lines) > LISTED)] if lines else []


def assignments(values: Mapping[str, Value]) -> list[str]:
    return [f"{name} = {shown(value)}" for name, value in values.items()]


def headline(claims: list[str], loosened: Fraction | None) -> str:
    """A long fraction is shown as a decimal."""

    def short(match: re.Match[str]) -> str:
        return match[0] if len(match[0]) <= 12 else shown(exact(match[0]))

    return re.sub(r"-?\d+/\d+", short, ", ".join(claims)) + (f" (loosened by {shown(loosened)})" if loosened else "")


class Printed:
    def _lines(self) -> list[str]:
        raise NotImplementedError

    def __str__(self) -> str:
        # A name can neither start a line nor steer a terminal.
        return "\n".join(re.sub(r"[\x00-\x1f\x7f-\x9f]", lambda match: repr(match[0])[1:-1], line) for line in self._lines())

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(str(self))


@dataclass(repr=False, eq=False)
class Answer(Printed):
    """What `solve` found. The checker has accepted each claim. Of a script, the values are those of the last query."""

    claims: list[str]
    """Such as `sat`, `infeasible`, `optimal 21/2`, `bounds 3 inf` or `unknown`, for each query and objective."""
    objective: Value | None
    values: dict[str, Value]
    ray: dict[str, Value]
    duals: dict[str, Value]
    reduced: dict[str, Value]
    reason: str | None
    """Why there is no full answer."""
    loosened: Fraction | None
    notes: list[str]
    certificate: str
    _find_conflict: Callable[[], Conflict]
    kept: Path | None = None

    @cached_property
    def _conflict(self) -> Conflict:
        return self._find_conflict() if self.claims[-1:] in (["infeasible"], ["unsat"]) else Conflict([])

    @property
    def conflict(self) -> list[str]:
        """If there is no solution, an irreducible set of constraints that conflict. It is sought on first use."""
        return self._conflict.members

    def _lines(self) -> list[str]:
        parts = {"values:": self.values, "ray:": self.ray, "duals:": self.duals}
        lines = [line for title, values in parts.items() for line in listed(title, assignments(values))]
        notes = [f"note: {note}" for note in self.notes]
        return [headline(self.claims, self.loosened), *filter(None, [self.reason]), *lines, *self._conflict.lines(), *notes]

    def __repr__(self) -> str:
        return f"<Answer {headline(self.claims, self.loosened)}>"


@dataclass(repr=False, eq=False)
class Verdict(Printed):
    """What `check` and `verify` found. It is true only if it is valid, and printing it says why."""

    verdict: Literal["valid", "invalid", "incomplete"]
    claims: list[str] = field(default_factory=list)
    """What the checker has accepted, if the verdict is valid."""
    details: list[str] = field(default_factory=list)
    loosened: Fraction | None = None
    """By how much the limits of the problem were moved outward."""
    violations: dict[str, Fraction] = field(default_factory=dict)
    """By how much the solver's point misses each constraint, bound or integer that it misses by more than is allowed."""
    better: dict[str, Value] = field(default_factory=dict)
    """A solution that is better than the solver's, or one where it found none."""
    notes: list[str] = field(default_factory=list)
    kept: Path | None = None
    _find_conflict: Callable[[], Conflict] = lambda: Conflict([])

    def __bool__(self) -> bool:
        return self.verdict == "valid"

    @property
    def gap(self) -> Fraction | None:
        """How far apart the proved bounds on the optimum are, as a share of its size or of 1."""
        word, *ends = (self.claims or [""])[-1].split(" ")
        if word not in ("optimal", "bounds") or {"inf", "-inf"} & {*ends}:
            return None
        low, high = exact(ends[0]), exact(ends[-1])
        return (high - low) / max(scale(low), scale(high))

    @cached_property
    def _conflict(self) -> Conflict:
        return self._find_conflict()

    @property
    def conflict(self) -> list[str]:
        """If the model has no solution, an irreducible set of constraints that conflict. It is sought on first use."""
        return self._conflict.members

    def _first_line(self) -> str:
        return f"valid {headline(self.claims, self.loosened)}" if self else self.verdict

    def _lines(self) -> list[str]:
        kept = [f"kept in {self.kept}"] if self.kept else []
        return [self._first_line(), *self.details, *self._conflict.lines(), *(f"note: {note}" for note in self.notes), *kept]

    def __repr__(self) -> str:
        text = ": ".join([self._first_line(), *(self.details[:1] if not self else [])])
        return f"<Verdict {ascii(text)[1:-1]:.200}>"


@dataclass(repr=False, eq=False)
class Explanation(Printed):
    """A worked solution. A notebook shows it as a page, with its pictures."""

    claims: list[str]
    text: str
    markdown: str
    latex: str
    html: str
    svg: str | None

    def __str__(self) -> str:
        return self.text

    def __repr__(self) -> str:
        return f"<Explanation {headline(self.claims, None)}>"

    def _repr_html_(self) -> str:
        """The page's style is nested in one class, so that it leaves the rest of the notebook alone."""
        style, _, rest = self.html.partition("<style>")[2].partition("</style>")
        style = re.sub(r"(?<![\w.-])body(?=\s*\{)", "&", style)
        content = re.sub(r"</?(head|body|html)\b[^>]*>", "", rest)
        return f"<div class=farkas><style>.farkas{{{style}}}</style>{content}</div>"
