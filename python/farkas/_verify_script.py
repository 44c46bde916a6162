"""What z3 says about a `Solver` or an `Optimize`. It is exact, so nothing is loosened."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import z3

from . import _solving
from ._adapters import z3 as adapter
from ._numbers import exact, spelled
from ._posed import Posed, PosedScript, Settings
from ._results import Verdict, assignments, listed


def verify_script(model: Any, status: Any, assuming: Iterable[Any] | None, settings: Settings, is_kept: bool) -> tuple[Posed, Verdict, str | None]:
    if str(status) not in ("sat", "unsat", "unknown"):
        raise TypeError("z3 keeps the answer apart: call verify(solver, solver.check())")
    try:
        found = model.model() if str(status) == "sat" else None
    except z3.Z3Exception:
        found = None
    assumed = list(assuming) if assuming is not None else assumptions(model, str(status), found)
    posed = PosedScript(adapter.read(model, assumed))
    if str(status) == "unknown":
        verdict, certificate = Verdict("incomplete", details=["the solver has given no answer"]), None
    elif found is None or not len(found) and not posed.script.objectives:
        verdict, certificate = bare(posed, str(status), settings, is_kept)
    else:
        verdict, certificate = with_model(posed, model, found, settings, is_kept)
    verdict.details += listed("assuming:", map(adapter.brief, assumed))
    return posed, verdict, certificate


def assumptions(model: Any, status: str, found: Any) -> list[Any]:
    """z3 lists neither what is tracked nor what `check` was given, but its core and its model show what mattered."""
    if found is not None:
        return [guard for guard in adapter.guards(model) if z3.is_true(found.eval(guard))]
    return list(model.unsat_core()) if status == "unsat" else []


def bare(posed: PosedScript, status: str, settings: Settings, is_kept: bool) -> tuple[Verdict, str | None]:
    answer = _solving.answer(posed, settings, certificate=is_kept)
    is_unsat = answer.claims[0] in ("unsat", "infeasible")
    if not is_unsat and not answer.values and answer.reason:
        verdict = Verdict("incomplete", details=[f"the solver says {status}, which is neither proved nor refuted: {answer.reason}"])
    elif is_unsat != (status == "unsat"):
        details = [f"the solver says {status}, but there is {'no' if is_unsat else 'a'} solution", *listed("a solution:", assignments(answer.values))]
        verdict = Verdict("invalid", details=details, better=answer.values)
    elif status == "sat" and posed.script.objectives:
        verdict = Verdict("incomplete", details=["the solver has no model"])
    else:
        verdict = Verdict("valid", answer.claims)
    verdict._find_conflict = lambda: answer._conflict
    return verdict, answer.certificate


def with_model(posed: PosedScript, model: Any, found: Any, settings: Settings, is_kept: bool) -> tuple[Verdict, str | None]:
    script = posed.script
    # The evaluation also gives a value to each symbol that z3 left open.
    falsified = [adapter.brief(term) for term, _ in script.assertions if z3.is_false(found.eval(term, model_completion=True))]
    reached = [found.eval(term, model_completion=True) for term, _, _ in script.objectives]
    plain = Posed(("model.smt2", script.text(range(len(script.assertions))).encode()))
    verdict, certificate = _solving.judge(plain, ("z3's model", f"sat\n(\n{found.sexpr()}\n)\n".encode()), settings, certificate=is_kept)
    if verdict.verdict == "invalid" and falsified:
        verdict.details = listed("the solver's model violates:", falsified)
    if not verdict or not script.objectives:
        return verdict, certificate
    answer = _solving.answer(posed, settings, certificate=is_kept)
    for at, (claim, (term, _, _), value) in enumerate(zip(answer.claims, script.objectives, reached)):
        stated = stated_optimum(model, at, script.objectives[at][1], value)
        if claim.split()[0] not in ("optimal", "unbounded"):
            return Verdict("incomplete", details=[f"the optimum of {adapter.brief(term)} is not settled: {answer.reason}"]), answer.certificate
        if claim != stated:
            details = [f"for {adapter.brief(term)} the solver has {stated}, but the answer is {claim}", *listed("a solution:", assignments(answer.values))]
            return Verdict("invalid", details=details, better=answer.values), answer.certificate
    return Verdict("valid", answer.claims), answer.certificate


def stated_optimum(model: Any, at: int, maximize: bool, value: Any) -> str:
    """The value in z3's model, unless its bound has a multiple of infinity."""
    bound = z3.OptimizeObjective(model, at, maximize)
    if adapter.numeral_of((bound.upper_values() if maximize else bound.lower_values())[0]) != "0":
        return "unbounded"
    return f"optimal {spelled(exact(text)) if (text := adapter.numeral_of(value)) else value}"
