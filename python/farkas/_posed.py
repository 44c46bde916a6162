"""A problem as the extension takes it, with the way back to the user's own names."""

from __future__ import annotations

import errno
import gzip
import os
import time
import zlib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from . import _adapters, _native
from ._errors import InputError
from ._model import Program
from ._numbers import Number, decimal, exact, spelled

if TYPE_CHECKING:
    from ._adapters.z3 import Script

Data = str | bytes | os.PathLike[str]
"""A path, or the content itself: bytes, or a text with a line break."""
Input = Path | tuple[str, bytes]


def as_input(data: Data, name: str) -> Input:
    if isinstance(data, bytes):
        try:
            return name, gzip.decompress(data) if data.startswith(b"\x1f\x8b") else data
        except (OSError, EOFError, zlib.error) as error:
            raise InputError(f"{name}: {error}") from None
    if isinstance(data, str) and "\n" in data:
        return name, data.encode()
    if not os.path.exists(data):
        raise FileNotFoundError(errno.ENOENT, "No such file (a text is told from a path by a line break)", os.fspath(data))
    # To the programs, - is standard input.
    return Path(data).absolute() if os.fspath(data) == "-" else Path(data)


def size(option: str, value: Number | str | None) -> str | None:
    """A tolerance, as the option of that name takes it."""
    try:
        number = None if value is None else exact(value)
    except (ArithmeticError, ValueError, TypeError):
        raise InputError(f"{option} must be a number, not {value!r}") from None
    if number is not None and number < 0:
        raise InputError(f"{option} cannot be negative")
    return None if number is None else decimal(number) if exact(decimal(number)) == number else spelled(number)


@dataclass(frozen=True)
class Settings:
    """How a problem is read, and within what. One deadline holds for all that a call does."""

    timeout: float | None = None
    limits: Mapping[str, int] | None = None
    sense: str | None = None
    dialect: Mapping[str, str] | None = None
    loosen: str | None = None
    start: float = field(default_factory=time.monotonic)

    def __post_init__(self) -> None:
        if self.timeout is not None and not self.timeout >= 0:
            raise InputError("timeout is a number of seconds")

    def reading(self) -> list[tuple[str, str]]:
        dialect = [("dialect", f"{name}={value}") for name, value in (self.dialect or {}).items()]
        return [(option, value) for option, value in [("sense", self.sense), *dialect, ("loosen", self.loosen)] if value is not None]

    def limit_list(self) -> list[str]:
        return [f"{name}={value}" for name, value in (self.limits or {}).items()]

    def native(self) -> dict[str, Any]:
        left = None if self.timeout is None else max(0, self.start + self.timeout - time.monotonic())
        return {"timeout": left, "reading": self.reading(), "limits": self.limit_list()}


def distinct(own: Iterable[str], assigned: Sequence[str]) -> list[str]:
    """The second `x` is `x#2`, and what has no name takes that of the file."""
    names = [name or other for name, other in zip(own, assigned)]
    taken, counts = set(names), dict[str, int]()
    for at, name in enumerate(names if len(taken) < len(names) else []):
        counts[name] = counts.get(name, 0) + 1
        while counts[name] > 1 and f"{name}#{counts[name]}" in taken:
            counts[name] += 1
        if counts[name] > 1:
            names[at] = f"{name}#{counts[name]}"
    return names


class Posed:
    """A file or a text, whose names are the user's."""

    def __init__(self, source: Input) -> None:
        self.source = source

    def noted(self, notes: list[str]) -> list[str]:
        return notes

    def own(self, name: str) -> str:
        return name


class PosedProgram(Posed):
    def __init__(self, program: Program) -> None:
        text, *self.assigned = _native.write(program)
        super().__init__(("model.lp", text))
        self.program = program

    def noted(self, notes: list[str]) -> list[str]:
        """The reader's notes are about a text that the user did not write."""
        return list(self.program.notes)

    @cached_property
    def columns(self) -> list[str]:
        return distinct(self.program.columns, self.assigned[0])

    @cached_property
    def rows(self) -> list[str]:
        return distinct(self.program.rows, self.assigned[1])

    @cached_property
    def sets(self) -> list[str]:
        return distinct((name for name, _, _ in self.program.sets), self.assigned[2])

    @cached_property
    def _own(self) -> dict[str, str]:
        return {name: own for each in zip(self.assigned, [self.columns, self.rows, self.sets]) for name, own in zip(*each)}

    def own(self, name: str) -> str:
        return self._own.get(name, name)


class PosedScript(Posed):
    def __init__(self, script: Script) -> None:
        super().__init__(("model.smt2", script.text().encode()))
        self.script = script


def pose(problem: object, assuming: Iterable[Any] | None = None) -> Posed:
    is_data = isinstance(problem, (str, bytes, os.PathLike))
    if not is_data and _adapters.owner_of(problem) == "z3":
        from ._adapters import z3

        posed = PosedScript(z3.read(problem, assuming or []))
        if assuming is None and (guards := z3.guards(problem)):
            raise InputError(f"z3 does not tell whether {guards[0]} is tracked, and so true; list what holds as assuming=[...]")
        return posed
    if assuming is not None:
        raise TypeError("assuming is for a model of z3")
    if isinstance(problem, (str, bytes, os.PathLike)):
        return Posed(as_input(problem, "problem"))
    return PosedProgram(_adapters.read(problem)[0])
