// The menu of examples. The files are those of examples/.

/** @typedef {{ title: string, file: string, method?: string, style?: string, sheet?: string }} Example */

/** @type {Record<string, Example[]>} */
export const EXAMPLES = {
  "Linear programming": [
    { title: "The simplex tableau", file: "workshop.ineq", style: "standard" },
    { title: "The graphical method", file: "workshop.ineq", method: "graphical", style: "standard" },
    { title: "Two phases", file: "two-phases.ineq", method: "two-phase", style: "standard" },
    { title: "Big M", file: "two-phases.ineq", method: "big-m", style: "standard" },
    { title: "The dual simplex", file: "covering.ineq", method: "dual-simplex", style: "standard" },
    { title: "Fractional cuts", file: "fractional-cuts.ineq", method: "gomory", style: "standard" },
  ],
  "Linear arithmetic": [
    {
      title: "Simplex, and Farkas' lemma",
      file: "simplex-conflict.ineq",
      method: "simplex",
      sheet: "answer: unsat\nfarkas: 7/2 s1 + 1/2 s2 + s4\nminimal infeasible subset: s1, s2, s3, s4\n",
    },
    { title: "Fourier-Motzkin elimination", file: "fourier-motzkin.ineq", method: "fourier-motzkin" },
    { title: "A diet, as an LP file", file: "diet.lp" },
  ],
  Integers: [
    { title: "Branch and bound", file: "knapsack.ineq", method: "branch-and-bound" },
    {
      title: "Gomory cuts",
      file: "gomory.ineq",
      method: "gomory",
      sheet: "cut at (3/4, 3/2): x >= 1\nimplies: y <= 2\nmodel: x = 1, y = 2\n",
    },
  ],
  Polynomials: [
    { title: "Interval propagation", file: "interval-propagation.ineq", method: "intervals" },
    { title: "The subtropical method", file: "subtropical.ineq", method: "subtropical" },
    { title: "Virtual substitution", file: "virtual-substitution.ineq", method: "virtual-substitution" },
    { title: "Cylindrical decomposition", file: "disc-and-hyperbola.ineq", method: "cad" },
  ],
  Logic: [
    { title: "CDCL, on a DIMACS file", file: "learned-unit.cnf" },
    { title: "Equality logic, in SMT-LIB", file: "equality-logic.smt2" },
  ],
};
