"""The package without any modelling library."""

import gzip
import importlib.metadata
import importlib.resources
import random
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from pathlib import Path

import pytest

import farkas

EXAMPLES = Path(__file__).parents[2] / "examples"


def hard_clauses():
    """Too many to have a solution, and with no structure that would shorten the proof, so this outlasts any test."""
    rng = random.Random(1)
    clauses = [[rng.choice([-1, 1]) * rng.randint(1, 1000) for _ in range(3)] for _ in range(5000)]
    return "p cnf 1000 5000\n" + "".join(f"{a} {b} {c} 0\n" for a, b, c in clauses)


def test_solve_and_check_a_file():
    answer = farkas.solve(EXAMPLES / "diet.lp")
    assert (answer.claims, answer.objective) == (["optimal 236/35"], Fraction(236, 35))
    assert answer.values["beans"] == Fraction(38, 21) and answer.duals == {"protein": Fraction(4, 35)}
    verdict = farkas.check(str(EXAMPLES / "diet.lp"), answer.certificate)
    assert verdict and (verdict.verdict, verdict.claims, repr(verdict)) == ("valid", answer.claims, "<Verdict valid optimal 236/35>")
    forged = farkas.check(EXAMPLES / "diet.lp", answer.certificate.replace("236/35", "235/35"))
    assert not forged and forged.verdict == "invalid" and forged.claims == []


def test_texts_bytes_and_options():
    text = "maximize x\n0 <= 2x <= 3\n"
    assert farkas.solve(text).objective == farkas.solve(gzip.compress(text.encode())).objective == Fraction(3, 2)
    assert farkas.solve(text, sense="min").objective == 0
    assert str(farkas.solve(EXAMPLES / "diet.lp", loosen=1e-6)).splitlines()[0].endswith("(loosened by 1e-6)")
    assert farkas.solve(EXAMPLES / "ray.ineq").ray == {"x": 2, "y": 3}
    assert farkas.solve(EXAMPLES / "shifts.lp").conflict == ["weekend", "budget", "spare >= 0"]
    assert farkas.solve(f"3x = 1{'0' * 5000}\n").values == {"x": Fraction(10**5000, 3)}


def test_another_tools_solution_and_a_bare_status():
    point = "oats 4\nbeans 2\nmilk 0\n"
    assert farkas.check(EXAMPLES / "diet.lp", point)
    assert farkas.check(EXAMPLES / "diet.lp", point, optimal=True).better["beans"] < 2
    assert farkas.check(EXAMPLES / "shifts.lp", "infeasible\n").verdict == "incomplete"
    assert farkas.check(EXAMPLES / "shifts.lp", "infeasible\n", prove=True)


def test_a_notebook_shows_a_page_with_its_pictures():
    worked = farkas.explain(EXAMPLES / "gomory.ineq", method="gomory")
    page = worked._repr_html_()
    assert worked.claims == ["sat"] and "x >= 1" in str(worked) and worked.latex.startswith("\\documentclass")
    assert "<svg" in page and "<table" in page and "body{" not in page.replace("tbody", "") and "<html" not in page
    assert "<b>" not in farkas.explain("(declare-const |<b>| Real)(assert (> |<b>| 1))\n(check-sat)")._repr_html_()
    assert farkas.explain(EXAMPLES / "strict.ineq", farkas.solve(EXAMPLES / "strict.ineq").certificate).claims == ["unsat"]


@pytest.mark.parametrize("call, error, text", [
    (lambda: farkas.solve("x >= 1\ny >=\n"), farkas.InputError, "problem:2"),
    (lambda: farkas.solve("absent.mps"), FileNotFoundError, "absent.mps"),
    (lambda: farkas.solve([1, 2]), TypeError, "list is no model"),
    (lambda: farkas.solve("x >= 1\n", method="magic"), farkas.InputError, "simplex"),
    (lambda: farkas.solve("x >= 1\n", gap=-1), farkas.InputError, "gap"),
    (lambda: farkas.solve("x >= 123456\n", limits={"digits": 3}), farkas.LimitError, "digits"),
    (lambda: farkas.verify("plan.mps"), TypeError, "check"),
    (farkas._native.panic, farkas.InternalError, "a panic was asked for"),
])
def test_a_fault_is_an_exception(call, error, text):
    with pytest.raises(error, match=text):
        call()


def test_a_timeout_gives_unknown_and_other_threads_run_meanwhile():
    with ThreadPoolExecutor(1) as pool:
        slow = pool.submit(farkas.solve, hard_clauses(), timeout=1)
        turns = 0
        while not slow.done():
            turns += farkas.solve("x >= 1\n").claims == ["sat"]
    assert turns > 5 and slow.result().claims == ["unknown"] and slow.result().reason


def test_threads_keep_their_own_answers_and_limits():
    def work(n):
        try:
            return farkas.solve(f"maximize x\n7x <= {10**50 + n}\n", limits={"digits": 30} if n % 2 else None).objective
        except farkas.LimitError:
            return None

    with ThreadPoolExecutor(8) as pool:
        assert list(pool.map(work, range(64))) == [None if n % 2 else Fraction(10**50 + n, 7) for n in range(64)]


def test_ctrl_c_raises_and_ends_the_search():
    threading.Timer(0.3, signal.raise_signal, [signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        farkas.solve(hard_clauses())
    for _ in range(50):
        before = time.process_time()
        time.sleep(0.2)
        if time.process_time() - before < 0.005:
            return
    pytest.fail("the search went on")


def test_it_is_typed_needs_nothing_and_brings_both_programs():
    assert importlib.resources.files("farkas").joinpath("py.typed").is_file() and not importlib.metadata.requires("farkas")
    code = "import sys; before = set(sys.modules); import farkas; farkas.solve('x > 1\\n'); print(*(set(sys.modules) - before))"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    assert {name.partition(".")[0] for name in loaded} - sys.stdlib_module_names == {"farkas"}
    for program in ("farkas", "farkas-check"):
        assert farkas.__version__ in subprocess.run([program, "--version"], capture_output=True, text=True, check=True).stdout
