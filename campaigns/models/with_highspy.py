"""HiGHS, through highspy."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import highspy

from .model import Model, Result

FEATURES = {"semi"}
WAYS: dict[str, Callable[[Any, Path], object]] = dict.fromkeys(["plain.lp", "plain.mps"], lambda built, path: built.writeModel(str(path)))


def build(model: Model) -> Any:
    built: Any = highspy.Highs()
    built.silent()
    for j, v in enumerate(model.variables):
        built.addCol(model.objective.get(j, 0), v.low, v.high, 0, [], [])
        built.passColName(j, v.name)
        if v.integer or v.semi:
            built.changeColIntegrality(j, highspy.HighsVarType(v.integer + 2 * v.semi))
    for i, row in enumerate(model.rows):
        built.addRow(row.low, row.high, len(row.terms), list(row.terms), list(row.terms.values()))
        built.passRowName(i, row.name)
    built.changeObjectiveSense(highspy.ObjSense.kMaximize if model.maximize else highspy.ObjSense.kMinimize)
    built.changeObjectiveOffset(model.constant)
    return built


def solve(built: Any) -> Result:
    built.setOptionValue("mip_rel_gap", 0)
    built.setOptionValue("time_limit", 5.0)
    built.run()
    known = {"kOptimal": "optimal", "kInfeasible": "infeasible", "kUnbounded": "unbounded", "kUnboundedOrInfeasible": "infeasible or unbounded"}
    return Result(known.get(built.getModelStatus().name, "unknown"), built.getObjectiveValue())
