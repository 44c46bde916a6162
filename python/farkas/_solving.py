"""One call of the extension's `solve` or `check`, as a result in the user's names."""

from __future__ import annotations

import json
import re
import time
from dataclasses import replace
from typing import Any

from . import _native
from ._numbers import Value, exact, value_of
from ._posed import Input, Posed, PosedProgram, PosedScript, Settings
from ._results import Answer, Conflict, Verdict


def named(posed: Posed, values: dict[str, Any] | None) -> dict[str, Value]:
    return {posed.own(name): value_of(value) for name, value in (values or {}).items()}


def run(source: Input, settings: Settings, **options: Any) -> tuple[Any, str | None]:
    found, certificate = _native.solve(source, settings.native(), {"method": "auto", "gap": None, "conflict": False, "certificate": False, **options})
    return json.loads(found), certificate


def answer(posed: Posed, settings: Settings, **options: Any) -> Answer:
    found, certificate = run(posed.source, settings, **options)
    last = found["last"] or {}
    values = named(posed, last.get("model"))
    if isinstance(posed, PosedProgram) and values:
        values = {name: values[name] for name in posed.columns}
    return Answer(
        claims=found["claims"],
        objective=None if found["objective"] is None else value_of(found["objective"]),
        values=values,
        ray=named(posed, last.get("ray")),
        duals=named(posed, last.get("duals")),
        reduced=named(posed, last.get("reduced")),
        reason=last.get("reason"),
        loosened=exact(settings.loosen or 0) or None,
        notes=posed.noted(found["notes"]),
        certificate=certificate or "",
        _find_conflict=lambda: conflict(posed, settings) if found["has_conflicts"] or isinstance(posed, PosedScript) else Conflict([]),
    )


def conflict(posed: Posed, settings: Settings) -> Conflict:
    """It is sought later than the answer, and has as much time again."""
    settings = replace(settings, start=time.monotonic())
    if isinstance(posed, PosedScript):
        return conflict_of_script(posed, settings)
    found = run(posed.source, settings, conflict=True, gap=ANY_POINT)[0]["conflict"]
    if found is None:
        return Conflict([])

    def member(name: str | None, description: str) -> str:
        if name is None:
            return description
        return posed.own(name) + re.sub(rf"^(row |bound )?{re.escape(name)}| \(line \d+\)$", "", description)

    return Conflict(list(dict.fromkeys(member(*each) for each in found["members"])), found["irreducible"])


ANY_POINT = "1e30"
"""A gap that ends a search at its first solution."""


def conflict_of_script(posed: PosedScript, settings: Settings) -> Conflict:
    """The deletion filter. Each refutation narrows the rest to what it cites."""
    from ._adapters.z3 import brief

    def trial(members: list[int]) -> tuple[str, list[int]]:
        found, certificate = run(("model.smt2", posed.script.text(members).encode()), settings, certificate=True)
        steps = [json.loads(line) for line in (certificate or "").split("\n") if line.startswith(('{"input"', '{"symmetry"'))]
        cited = sorted({step["input"]["assertion"] for step in steps if "input" in step})
        # A step of symmetry rests on every assertion.
        return found["claims"][0], members if any("symmetry" in step for step in steps) else [members[number - 1] for number in cited]

    claim, members = trial(list(range(len(posed.script.assertions))))
    if claim != "unsat":
        return Conflict([])
    irreducible, everything = True, list(range(len(posed.script.assertions)))
    for member in list(members):
        if member in members:
            claim, cited = trial([other for other in members if other != member])
            members, irreducible = cited if claim == "unsat" else members, irreducible and claim != "unknown"
    if trial(members)[0] != "unsat":
        members, irreducible = everything, False
    return Conflict([brief(posed.script.assertions[at][0]) for at in members], irreducible)


def judge(posed: Posed | None, evidence: Any, settings: Settings, **options: Any) -> tuple[Verdict, str | None]:
    defaults = {"tolerance": None, "optimal": False, "gap": None, "prove": False, "certificate": False}
    text, certificate = _native.check(posed.source if posed else None, evidence, settings.native(), {**defaults, **options})
    found = json.loads(text)
    verdict = Verdict(found["verdict"], found["claims"], found["details"], exact(settings.loosen or 0) or None, notes=found["notes"])
    if posed is not None:
        verdict.better, verdict.notes = named(posed, dict(found["better"] or [])), posed.noted(verdict.notes)
    return verdict, certificate if verdict else None
