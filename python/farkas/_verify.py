"""`verify`: what the user's own solver says about a model, proved or refuted."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from typing import Any

from . import _adapters, _keep
from ._keep import Folder
from ._numbers import Number, exact
from ._posed import PosedProgram, Settings, size
from ._results import Verdict
from ._verify_program import Trial


def verify(
    model: object,
    answer: object = None,
    *,
    loosen: Number = 1e-6,
    gap: Number = 1e-4,
    assuming: Iterable[Any] | None = None,
    timeout: float | None = None,
    limits: Mapping[str, int] | None = None,
    keep: Folder = None,
) -> Verdict:
    """Proves the status, the point and the objective that a model's solver gave. The verdict is true only if they are right.

    `answer` is what the solver returned, where the library keeps that apart: in Pyomo, SciPy, OR-Tools and z3. The limits of rows
    and continuous variables are loosened as far as the point needs, by at most `loosen` times their size or 1. An optimum may be
    missed by `gap` times its size or 1. z3 is exact, and gets neither.
    """
    if isinstance(model, (str, bytes, os.PathLike)):
        raise TypeError("verify takes a library's model; for files there is check(problem, evidence)")
    settings, is_kept = Settings(timeout, limits), _keep.destination(keep) is not None
    most, allowed = exact(size("loosen", loosen) or 0), exact(size("gap", gap) or 0)
    if _adapters.owner_of(model) == "z3":
        from ._verify_script import verify_script

        posed, verdict, certificate = verify_script(model, answer, assuming, settings, is_kept)
    elif assuming is not None:
        raise TypeError("assuming is for a model of z3")
    else:
        program, claimed = _adapters.read(model)
        posed = PosedProgram(program)
        verdict, certificate, settings = Trial(posed, settings, most, allowed, is_kept).run(claimed(answer))
        verdict.notes = posed.noted([])
    verdict.kept = _keep.store(keep, posed, settings, certificate, verdict)
    return verdict
