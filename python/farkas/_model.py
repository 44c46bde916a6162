"""What an adapter makes of a library's model, and of its solver's answer."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from math import inf
from typing import Any, Literal

from ._errors import UnsupportedError
from ._numbers import Number

Status = Literal["optimal", "feasible", "infeasible", "unbounded", "infeasible or unbounded"]


@dataclass
class Claimed:
    """What the user's solver says. Without a status, it has no answer."""

    status: Status | None
    point: Sequence[float | None] = ()
    objective: float | None = None
    digits: int | None = None
    """How many significant digits of the point reach Python, where that is not all."""


@dataclass
class Program:
    """A mixed-integer program. The extension reads these fields by their names."""

    columns: list[str] = field(default_factory=list)
    lower: list[Number] = field(default_factory=list)
    upper: list[Number] = field(default_factory=list)
    integer: list[bool] = field(default_factory=list)
    semi: list[int] = field(default_factory=list)
    """The columns that may also be zero."""

    rows: list[str] = field(default_factory=list)
    row_lower: list[Number] = field(default_factory=list)
    row_upper: list[Number] = field(default_factory=list)
    starts: list[int] = field(default_factory=lambda: [0])
    """Where each row begins in `indices` and `values`, and where the last ends."""
    indices: list[int] = field(default_factory=list)
    values: list[Number] = field(default_factory=list)
    by_column: bool = False
    """The matrix is transposed: `starts` has an entry for each column."""
    guards: dict[int, tuple[int, bool]] = field(default_factory=dict)
    """For each row that is an indicator, the binary column and its value at which the row holds."""
    sets: list[tuple[str, int, list[int]]] = field(default_factory=list)
    """The name, the type and the ordered columns of each SOS."""

    costs: dict[int, Number] = field(default_factory=dict)
    constant: Number = 0
    maximize: bool = False
    notes: list[str] = field(default_factory=list)

    def add_column(self, name: str, lower: Number | None, upper: Number | None, integer: bool) -> int:
        self.columns.append(name)
        self.lower.append(-inf if lower is None else lower)
        self.upper.append(inf if upper is None else upper)
        self.integer.append(integer)
        return len(self.columns) - 1

    def add_row(self, name: str, indices: Iterable[int], values: Iterable[Number], lower: Number | None, upper: Number | None) -> int:
        self.rows.append(name)
        self.row_lower.append(-inf if lower is None else lower)
        self.row_upper.append(inf if upper is None else upper)
        self.indices += indices
        self.values += values
        self.starts.append(len(self.indices))
        return len(self.rows) - 1

    def make_binary(self, column: int) -> None:
        self.lower[column], self.upper[column] = max(self.lower[column], 0), min(self.upper[column], 1)
        self.integer[column] = True

    def add_guard(self, row: int, column: int, value: bool) -> None:
        self.make_binary(column)
        self.guards[row] = (column, value)

    def add_set(self, name: str, kind: int, weighted: Iterable[tuple[int, Any]]) -> None:
        members = sorted(weighted, key=lambda member: member[1])
        if kind not in (1, 2):
            raise unsupported(f"the set {name}", f"has type {kind}")
        if kind == 2 and any(one[1] == other[1] for one, other in pairwise(members)):
            raise unsupported(f"the set {name}", "has equal weights, and so no order")
        if len({column for column, _ in members}) < len(members):
            raise unsupported(f"the set {name}", "has a variable twice")
        self.sets.append((name, kind, [column for column, _ in members]))


def sides(sense: str, limit: Number) -> tuple[Number, Number]:
    return {"<": (-inf, limit), ">": (limit, inf), "=": (limit, limit)}[sense]


def unsupported(part: str, fault: str) -> UnsupportedError:
    return UnsupportedError(f"farkas cannot express {part}, which {fault}")
