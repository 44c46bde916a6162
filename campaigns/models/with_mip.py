"""python-mip, with its CBC."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import mip

from .model import Model, Result, related


def write(built: Any, path: Path) -> None:
    """CBC may add `.mps.gz` to the name that it is given."""
    built.write(str(path))
    for written in path.parent.glob(f"{path.name}.*"):
        written.rename(path)


FEATURES = {"sos"}
WAYS: dict[str, Callable[[Any, Path], object]] = {"plain.lp": write, "plain.mps": write}


def build(model: Model) -> Any:
    built = mip.Model(solver_name=mip.CBC)
    built.verbose = 0
    x = [built.add_var(v.name, v.low, v.high, var_type="CI"[v.integer]) for v in model.variables]
    for row in model.rows:
        for name, relation, limit in row.sides():
            built.add_constr(related(mip.xsum(c * x[j] for j, c in row.terms.items()), relation, limit), name)
    for sos in model.sets:
        built.add_sos([(x[j], weight) for j, weight in sos.weights.items()], sos.kind)
    total = mip.xsum(c * x[j] for j, c in model.objective.items()) + model.constant
    built.objective = mip.maximize(total) if model.maximize else mip.minimize(total)
    return built


def solve(built: Any) -> Result:
    built.max_mip_gap = 0
    status = built.optimize(max_seconds=5).name
    known = {"OPTIMAL": "optimal", "INFEASIBLE": "infeasible", "INT_INFEASIBLE": "infeasible", "UNBOUNDED": "infeasible or unbounded"}
    return Result(known.get(status, "unknown"), built.objective_value if status == "OPTIMAL" else None)
