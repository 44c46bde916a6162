"""Each adapter against its real library, on random models. The truth is the answer to the model's meaning, written as SMT-LIB."""

import os
import random
from dataclasses import replace
from fractions import Fraction

import pytest
from models import LIBRARIES, library
from models.generate import random_model
from models.model import smtlib

import farkas

COUNT = int(os.environ.get("FARKAS_MODELS", "25"))
# python-mip cannot give its sets back, and its CBC crashes on long names. PuLP, Pyomo and OR-Tools refuse a name that comes twice.
NAMINGS = ["plain", "hyphens", "blanks", "brackets", "digits", "keywords", "signs"]
REPEATING = {"highspy", "gurobipy", "scipy"}


def cases(name):
    module = library(name)
    for seed in range(COUNT):
        rng = random.Random(f"{name} {seed}")
        naming = rng.choice(NAMINGS + ["repeated"] * (name in REPEATING))
        model = random_model(rng, set() if name == "mip" else module.FEATURES, naming)
        if name == "scipy":
            model = replace(model, maximize=False, constant=0)
        truth = farkas.solve(smtlib(model), timeout=1).claims[0].replace("unsat", "infeasible")
        if truth.split()[0] not in ("unknown", "bounds"):
            yield seed, module, model, truth


@pytest.mark.parametrize("name", LIBRARIES)
def test_the_model_is_read_as_it_was_meant(name):
    seen = []
    for seed, module, model, truth in cases(name):
        answer = farkas.solve(module.build(model), timeout=2)
        if not answer.reason:
            assert answer.claims == [truth], f"seed {seed}"
            seen.append(truth.split()[0])
    assert len(seen) > 0.8 * COUNT and "optimal" in seen and len(set(seen)) > 1


@pytest.mark.parametrize("name", LIBRARIES)
def test_the_verdict_is_valid_just_when_the_solver_is_right(name):
    proved = 0
    for seed, module, model, truth in cases(name):
        built = module.build(model)
        result = module.solve(built)
        verdict = farkas.verify(built, result.answer, timeout=2)
        if verdict.verdict == "incomplete":
            continue
        if name == "ortools" and result.status == "infeasible or unbounded":
            result = replace(result, status="infeasible")
        if name == "mip" and result.status == "infeasible or unbounded":
            result = replace(result, status="unbounded")
        assert bool(verdict) == result.agrees(truth), f"seed {seed}: {result}, for {truth}: {verdict}"
        proved += bool(verdict)
    assert proved > COUNT / 2


@pytest.mark.parametrize("name", LIBRARIES)
def test_the_answer_to_another_model_is_refuted(name, monkeypatch):
    """The planted fault is a real solver's answer for the opposite sense, or for the model without its rows."""
    read, refuted = farkas._adapters.read, set()
    for seed, module, model, truth in cases(name):
        opposite = replace(model, objective={j: -c for j, c in model.objective.items()})
        lax = replace(model, rows=[replace(row, low=row.low - 3, high=row.high + 3) for row in model.rows])
        other = module.build(lax if seed % 2 else opposite)
        result = module.solve(other)
        if not truth.startswith("optimal") or result.status != "optimal":
            continue
        program, claimed = read(other)
        stated = replace(claimed(result.answer), objective=None)
        built = module.build(model)
        own = read(built)[0]
        value = sum(c * (stated.point[j] or 0) for j, c in own.costs.items()) + own.constant
        if own.columns != program.columns or abs(value - Fraction(truth.split()[1])) < 1e-3 * max(1, abs(value)):
            continue
        with monkeypatch.context() as patch:
            patch.setattr(farkas._adapters, "read", lambda _: (own, lambda _: stated))
            verdict = farkas.verify(built, timeout=2)
        if verdict.verdict == "incomplete":
            continue
        assert verdict.verdict == "invalid" and (verdict.violations or verdict.better), f"seed {seed}: {verdict}"
        refuted.add("violated" if verdict.violations else "beaten")
    assert refuted == {"violated", "beaten"}
