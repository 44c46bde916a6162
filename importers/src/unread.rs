//! Formats that are known by name and not read. Such a file is not wrong, and often its answer can still be made out.

use crate::bare::Bare;
use crate::{Failure, Options, Result, Stated, Target};

pub(crate) struct Unread {
    name: &'static str,
    /// How to have the tool write something that is read.
    instead: &'static str,
    stated: Stated,
}

impl Unread {
    fn refutation(name: &'static str, instead: &'static str) -> Option<Unread> {
        Some(Unread { name, instead, stated: Stated::Infeasible })
    }

    /// A proof of a DIMACS problem, by its start.
    pub fn clausal(text: &str) -> Option<Unread> {
        const INSTEAD: &str = "ask for LRAT, FRAT or DRAT";
        let mut lines = text.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with(['c', '*']));
        let words: Vec<&str> = lines.next()?.split_whitespace().collect();
        match words[..] {
            ["pseudo-Boolean", "proof", ..] => Unread::refutation("VeriPB", INSTEAD),
            ["p", "idrup" | "lidrup"] | ["i", _, ..] => Unread::refutation("IDRUP or LIDRUP", INSTEAD),
            // Each line has two lists, as in LRAT, but the problem's own clauses come first.
            ["1", .., "0", "0"] => Unread::refutation("TraceCheck", INSTEAD),
            _ => None,
        }
    }

    /// A proof of an SMT-LIB query, by what follows the answer.
    pub fn smt(text: &str) -> Option<Unread> {
        const CVC5: &str = "run cvc5 with --proof-format-mode=alethe";
        const Z3: &str = "z3 writes no proof that is read";
        let has = |mark: &str| text.contains(mark);
        if has("(step @p") || has("(assume @p") {
            Unread::refutation("cvc5's CPC", CVC5)
        } else if has("(holds ") && has("(check") {
            Unread::refutation("LFSC", CVC5)
        } else if has("digraph proof") {
            Unread::refutation("cvc5's DOT", CVC5)
        } else if has("(proof") && has("(asserted ") {
            Unread::refutation("z3's proof terms", Z3)
        } else if has("\n(infer ") {
            Unread::refutation("z3's proof log", Z3)
        } else if has("(res ") && has("(assume ") && !has("(cl") {
            Unread::refutation("SMTInterpol's RESOLUTE", "SMTInterpol writes no proof that is read")
        } else {
            None
        }
    }

    /// cvc5 1.0 printed a draft of Alethe, with `let` around clauses and a rule `undefined`.
    pub fn early_alethe(text: &str) -> Option<Unread> {
        let wraps = |line: &str| line.starts_with("(step ") && line.split(' ').nth(2) == Some("(let");
        let is_early = text.contains(":rule undefined") || text.lines().any(wraps);
        Unread::refutation("the draft of Alethe that cvc5 1.0 writes", "use a later cvc5").filter(|_| is_early)
    }

    /// An answer to a linear program. Each format has a mark that tells it, and one that leads to its status.
    pub fn solution(text: &str) -> Option<Unread> {
        const FORMATS: [(&str, &str, &str); 7] = [
            ("COIN-OR's OSrL", "<osrl", "<status "),
            ("MOSEK's solution file", "\nSOLUTION STATUS ", "\nSOLUTION STATUS "),
            ("QSopt_ex's solution file", "\nVARS:\n", "status "),
            ("lp_solve's output", "\nActual values of the variables", ""),
            ("Xpress's listing", "Problem Statistics\nMatrix ", "\nSolution Statistics\n"),
            ("AMPL's .sol file", "\nOptions\n", ""),
            ("Gurobi's attribute file", "GRB_ATTR_FILE_VERSION", "GRB_"),
        ];
        const INSTEAD: &str = "write a line with the name and the value of each variable";
        if text.trim_start().starts_with("pseudo-Boolean proof") {
            let stated = if text.contains("conclusion UNSAT") { Stated::Infeasible } else { Stated::Optimal };
            return Some(Unread { name: "VeriPB", instead: "ask for VIPR", stated });
        }
        let &(name, _, status) = FORMATS.iter().find(|format| text.contains(format.1))?;
        let status = text.split_once(status).map_or("", |parts| parts.1);
        let status: Vec<&str> = status.lines().take(2).collect();
        Some(Unread { name, instead: INSTEAD, stated: Stated::of(&status.join(" ")) })
    }

    pub fn settle(&self, options: &Options, target: &mut Target) -> Result<()> {
        let lack = Failure::incomplete(format!("this is {}, which farkas does not read ({})", self.name, self.instead));
        Bare::from(self.stated).settle(lack, options, target)
    }
}
