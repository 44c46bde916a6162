"""Solves arithmetic constraints with a checked certificate, and proves other solvers' answers right.

    model.solve()                  # in PuLP, Pyomo, highspy, PySCIPOpt, OR-Tools, python-mip, gurobipy, SciPy or z3
    assert farkas.verify(model)
"""

from ._calls import check, explain, solve
from ._errors import Error, InputError, InternalError, LimitError, UnsupportedError
from ._native import __version__ as __version__
from ._numbers import Algebraic
from ._results import Answer, Explanation, Verdict
from ._verify import verify

__all__ = [
    "Algebraic",
    "Answer",
    "Error",
    "Explanation",
    "InputError",
    "InternalError",
    "LimitError",
    "UnsupportedError",
    "Verdict",
    "check",
    "explain",
    "solve",
    "verify",
]
