"""`solve`, `check` and `explain`: the commands of the same names."""

from __future__ import annotations

import json
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, Literal

from . import _keep, _native, _solving
from ._keep import Folder
from ._numbers import Number
from ._posed import Data, Settings, as_input, pose, size
from ._results import Answer, Explanation, Verdict

Sense = Literal["max", "min"]


def solve(
    problem: object,
    *,
    method: str = "auto",
    gap: Number | None = None,
    loosen: Number | None = None,
    sense: Sense | None = None,
    dialect: Mapping[str, str] | None = None,
    assuming: Iterable[Any] | None = None,
    timeout: float | None = None,
    limits: Mapping[str, int] | None = None,
    keep: Folder = None,
) -> Answer:
    """Solves a problem exactly, and has the checker accept the answer.

    `problem` is a path, a text with a line break, or a library's model. After `timeout` seconds the claim is `bounds` or `unknown`.
    """
    settings, posed = Settings(timeout, limits, sense, dialect, size("loosen", loosen)), pose(problem, assuming)
    answer = _solving.answer(posed, settings, method=method, gap=size("gap", gap), certificate=True)
    answer.kept = _keep.store(keep, posed, settings, answer.certificate, answer)
    return answer


def check(
    problem: object,
    evidence: Data | None = None,
    *,
    optimal: bool = False,
    prove: bool = False,
    tolerance: Number | None = None,
    gap: Number | None = None,
    loosen: Number | None = None,
    sense: Sense | None = None,
    dialect: Mapping[str, str] | None = None,
    assuming: Iterable[Any] | None = None,
    timeout: float | None = None,
    limits: Mapping[str, int] | None = None,
    keep: Folder = None,
) -> Verdict:
    """Checks a certificate, or another tool's proof, model or solution, against a problem. A VIPR file may stand alone."""
    settings, posed = Settings(timeout, limits, sense, dialect, size("loosen", loosen)), pose(problem, assuming)
    options = {"optimal": optimal, "prove": prove, "tolerance": size("tolerance", tolerance), "gap": size("gap", gap)}
    if evidence is None:
        return _solving.judge(None, posed.source, settings, **options)[0]
    is_kept = _keep.destination(keep) is not None
    verdict, certificate = _solving.judge(posed, as_input(evidence, "evidence"), settings, certificate=is_kept, **options)
    verdict.kept = _keep.store(keep, posed, settings, certificate, verdict)
    return verdict


def explain(
    problem: object,
    evidence: Data | None = None,
    *,
    method: str = "auto",
    style: str | None = None,
    order: Sequence[str] = (),
    eliminate: Sequence[str] = (),
    branch: Sequence[str] = (),
    phase: bool = False,
    basic: Sequence[str] = (),
    at: Mapping[str, Number] | None = None,
    full: bool = False,
    sense: Sense | None = None,
    dialect: Mapping[str, str] | None = None,
    assuming: Iterable[Any] | None = None,
    timeout: float | None = None,
    limits: Mapping[str, int] | None = None,
) -> Explanation:
    """Works a problem by a textbook's method, or tells the steps of valid evidence."""
    settings, source = Settings(timeout, limits, sense, dialect), pose(problem, assuming).source
    options = {
        "title": source.name if isinstance(source, Path) else "Worked solution",
        "method": method,
        "style": style,
        **{"order": order, "eliminate": eliminate, "branch": branch, "phase": phase, "basic": basic, "full": full},
        "at": None if at is None else ",".join(f"{name}={value}" for name, value in at.items()),
    }
    told = _native.explain(source, None if evidence is None else as_input(evidence, "evidence"), settings.native(), options)
    return Explanation(**json.loads(told))
