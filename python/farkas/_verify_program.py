"""The promise of a floating-point solver: a point that is feasible within a tolerance, and optimal within a gap."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import NamedTuple, cast

from . import _point, _solving
from ._model import Claimed
from ._numbers import Number, Value, decimal, exact, scale, shown, spelled
from ._point import Miss
from ._posed import PosedProgram, Settings, size
from ._results import Answer, Conflict, Verdict, assignments, listed

GLANCE = 10.0
"""Seconds for learning whether the model of a point that is already refuted has any solution."""


class Outcome(NamedTuple):
    verdict: Verdict
    certificate: str | None
    settings: Settings
    """Under which the certificate holds."""


@dataclass(frozen=True)
class Trial:
    posed: PosedProgram
    settings: Settings
    loosen: Fraction
    gap: Fraction
    is_kept: bool

    def run(self, claimed: Claimed) -> Outcome:
        if claimed.status is None:
            return self.bare(Verdict("incomplete", details=["the solver has given no answer: the model is unsolved, or the search stopped without a point"]))
        return self.point(claimed) if claimed.status in ("optimal", "feasible") else self.status(claimed.status)

    def bare(self, verdict: Verdict) -> Outcome:
        return Outcome(verdict, None, self.settings)

    def loosened(self, by: Fraction) -> Settings:
        return replace(self.settings, loosen=size("loosen", by or None))

    def solve(self, settings: Settings, gap: str | None) -> Answer:
        return _solving.answer(self.posed, settings, gap=gap, certificate=self.is_kept)

    def status(self, status: str) -> Outcome:
        settings = self.settings
        answer = self.solve(settings, _solving.ANY_POINT)
        if status == "unbounded" and answer.claims == ["infeasible"] and self.loosen:
            # It may be infeasible by rounding alone.
            for by in sorted({min(self.loosen, Fraction(1, 10**places)) for places in (15, 12, 9)} | {self.loosen}):
                if (other := self.solve(self.loosened(by), _solving.ANY_POINT)).claims != ["infeasible"]:
                    answer, settings = other, self.loosened(by)
                    break
        word, *ends = answer.claims[0].split()
        is_bounded = word == "optimal" or word == "bounds" and "inf" not in ends[self.posed.program.maximize]
        if word in status.split(" or "):
            verdict = Verdict("valid", answer.claims, loosened=answer.loosened)
        elif word == "infeasible":
            verdict = Verdict("invalid", details=[f"the solver says {status}, but the model has no solution"])
        elif answer.values and (status == "infeasible" or is_bounded):
            truth = "is unbounded" if word == "unbounded" else "has a solution" if status == "infeasible" else "has an optimum"
            details = [f"the solver says {status}, but the model {truth}", *listed("a solution:", assignments(answer.values))]
            verdict = Verdict("invalid", details=details, better=answer.values)
        else:
            verdict = Verdict("incomplete", details=[f"the solver says {status}, which is neither proved nor refuted: {answer.reason}"])
        verdict._find_conflict = lambda: answer._conflict
        return Outcome(verdict, answer.certificate, settings)

    def point(self, claimed: Claimed) -> Outcome:
        program = self.posed.program
        values = _point.completed(program, claimed.point)
        if lacking := [self.posed.columns[j] for j, value in enumerate(values) if value is None or not math.isfinite(value)]:
            hint = "the solver's point has no value for these; was the solution loaded, and is the model as it was solved?"
            return self.bare(Verdict("incomplete", details=listed(hint, lacking)))
        given, details = cast(list[Number], values), []
        point = _point.rounded(program, given, self.loosen)
        misses = list(_point.misses(self.posed, point))
        if claimed.digits and misses and (restored := self.restored(point, claimed.digits, misses)):
            point, misses = restored, list(_point.misses(self.posed, restored))
            details.append(f"the solver hands over {claimed.digits} digits, so a point that agrees with them is taken")
        if beyond := self.beyond(misses):
            return self.bare(self.violated(beyond, was_rounded=point != given))
        value, bulk = _point.objective(program, given)
        if claimed.objective is not None and not abs(claimed.objective - value) <= max(float(self.loosen), 1e-9) * scale(bulk):
            return self.bare(Verdict("invalid", details=[f"the solver says that the objective is {claimed.objective}, but its point has {decimal(value)}"]))
        needed = max((miss.loosening or Fraction() for miss in misses), default=Fraction())
        outcome = self.prove(point, claimed.status == "optimal", min(_point.power_of_ten(needed), self.loosen) if needed else Fraction())
        outcome.verdict.details += details
        return outcome

    def beyond(self, misses: list[Miss]) -> list[Miss]:
        return [miss for miss in misses if miss.loosening is None or miss.loosening > self.loosen]

    def restored(self, point: Sequence[Number], digits: int, misses: list[Miss]) -> list[Number] | None:
        """Few digits of large values can miss a row by far more than the solver's own point did."""
        if not self.beyond(misses) or any(miss.loosening is None for miss in misses):
            return None
        near = PosedProgram(_point.points_printed_as(self.posed.program, point, digits))
        for by in sorted({Fraction(), self.loosen / 1000, self.loosen / 2}):
            if values := _solving.answer(near, self.loosened(by)).values:
                found = cast(list[Number], list(values.values()))
                return None if self.beyond(list(_point.misses(self.posed, found))) else found
        return None

    def violated(self, misses: list[Miss], was_rounded: bool) -> Verdict:
        misses.sort(key=lambda miss: -(miss.loosening or miss.amount))
        title = f"the solver's point{', with its integers rounded,' * was_rounded} violates {misses[0].name}"
        details = listed(title + (f" and {len(misses) - 1} more:" if len(misses) > 1 else ":"), (miss.text for miss in misses))
        if all(miss.loosening is not None and miss.loosening <= Fraction(1, 10**4) for miss in misses) and misses[0].loosening:
            details.append(f"if that is only rounding, pass loosen={decimal(_point.power_of_ten(misses[0].loosening))}")

        def find_conflict() -> Conflict:
            return _solving.conflict(self.posed, replace(self.settings, timeout=self.settings.timeout or GLANCE))

        return Verdict("invalid", details=details, violations={miss.name: miss.amount for miss in misses}, _find_conflict=find_conflict)

    def judge(self, point: Sequence[Number], optimal: bool, settings: Settings) -> Outcome:
        values = [(name, repr(v) if type(v) is float else spelled(exact(v))) for name, v in zip(self.posed.assigned[0], point) if v]
        gap = size("gap", self.gap or None) if optimal else None
        return Outcome(*_solving.judge(self.posed, (optimal, values), settings, optimal=optimal, gap=gap, certificate=self.is_kept), settings)

    def prove(self, point: Sequence[Number], optimal: bool, loosening: Fraction) -> Outcome:
        outcome = self.judge(point, optimal, self.loosened(loosening))
        verdict, value = outcome.verdict, _point.objective(self.posed.program, point)[0]
        if verdict:
            within = "exactly optimal" if verdict.gap == 0 else f"within a gap of {decimal(verdict.gap or 0, 2)}"
            verdict.details = [f"the solver's point has the objective {shown(value)}, " + (f"and is {within}" if optimal else "and is not said to be optimal")]
        elif optimal and (verdict.verdict == "invalid" or loosening):
            return self.beaten(point, value, outcome)
        return outcome

    def beaten(self, point: Sequence[Number], value: Fraction, outcome: Outcome) -> Outcome:
        """What beats the point may owe that to the loosening, so the model as it stands has the last word."""
        verdict, maximize = outcome.verdict, self.posed.program.maximize
        sign, allowed = 1 if maximize else -1, self.gap * scale(value)
        better = {name: verdict.better.get(name, Fraction()) for name in self.posed.columns} if verdict.verdict == "invalid" and verdict.better else {}
        certificate, is_unbounded = None, False
        if verdict.loosened or not better:
            answer = self.solve(self.settings, size("gap", self.gap / 100 or None))
            word, *ends = answer.claims[0].split()
            far = ends[-1 if maximize else 0] if ends else "inf"
            if "inf" not in far and answer.values and sign * (exact(far) - value) <= allowed and self.judge(point, False, outcome.settings).verdict:
                detail = f"the solver's point has the objective {decimal(value)}, and holds if the model is loosened by {outcome.settings.loosen}"
                return Outcome(Verdict("valid", answer.claims, [detail]), answer.certificate, self.settings)
            is_unbounded = word == "unbounded"
            if is_unbounded:
                steps = max(0, math.ceil((sign * (value - cast(Fraction, answer.objective)) + allowed + 1) / self.slope(answer.ray)))
                answer.values = {name: cast(Fraction, v) + steps * cast(Fraction, answer.ray.get(name, 0)) for name, v in answer.values.items()}
            if answer.values and sign * (self.value_at(answer.values) - value) > allowed:
                better, certificate = answer.values, answer.certificate
        if not better:
            return outcome
        best = self.value_at(better)
        title = f"the solver's objective {decimal(value)} is not optimal: " + ("the model is unbounded, and " * is_unbounded) + f"a solution has {shown(best)}"
        changes = [f"{name} = {shown(v)}, not {decimal(old)}" for (name, v), old in zip(better.items(), point) if decimal(cast(Fraction, v), 9) != decimal(old, 9)]
        details = [title, *listed("it differs in:", changes)]
        if not is_unbounded:
            details.append(f"that is a gap of {decimal(abs(best - value) / scale(value), 2)}, and gap={decimal(self.gap)} is allowed")
        return Outcome(Verdict("invalid", details=details, better=better), certificate, self.settings)

    def value_at(self, values: dict[str, Value]) -> Fraction:
        return _point.objective(self.posed.program, [cast(Fraction, values.get(name, 0)) for name in self.posed.columns])[0]

    def slope(self, ray: dict[str, Value]) -> Fraction:
        return abs(self.value_at(ray) - exact(self.posed.program.constant))
