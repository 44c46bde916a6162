//! Alethe's rules, each with the one general means by which its steps are proved.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Means {
    /// Unit propagation over the premises.
    Resolution,
    /// A defining clause of a connective, resolved with the premises.
    Definition,
    /// A chain of equalities.
    Transitivity,
    /// Equal arguments.
    Congruence,
    /// A Farkas sum with the step's coefficients.
    Farkas,
    /// An equality between a term and what it is rewritten to.
    Rewrite,
    /// A small fact of arithmetic.
    Arithmetic,
    /// The format gives no reason, so the solver must find one.
    Open,
    /// Ends a subproof, and discharges its assumptions.
    Subproof,
    /// Ends a subproof that substitutes for the variables of a `let` or `lambda`.
    Let,
}

pub(super) fn means(rule: &str) -> Option<Means> {
    Some(match rule {
        "resolution" | "th_resolution" | "strict_resolution" | "contraction" | "reordering" | "weakening"
        | "tautology" | "symm" | "not_symm" | "eq_symmetric" | "not_not" | "true" | "false" => Means::Resolution,
        "and" | "not_and" | "and_pos" | "and_neg" | "and_intro" | "or" | "not_or" | "or_pos" | "or_neg" | "implies"
        | "not_implies1" | "not_implies2" | "implies_pos" | "implies_neg1" | "implies_neg2" | "equiv1" | "equiv2"
        | "not_equiv1" | "not_equiv2" | "equiv_pos1" | "equiv_pos2" | "equiv_neg1" | "equiv_neg2" | "xor1" | "xor2"
        | "not_xor1" | "not_xor2" | "xor_pos1" | "xor_pos2" | "xor_neg1" | "xor_neg2" | "ite1" | "ite2"
        | "not_ite1" | "not_ite2" | "ite_pos1" | "ite_pos2" | "ite_neg1" | "ite_neg2" => Means::Definition,
        "refl" | "trans" | "eq_reflexive" | "eq_transitive" => Means::Transitivity,
        "cong" | "eq_congruent" | "eq_congruent_pred" => Means::Congruence,
        "la_generic" => Means::Farkas,
        "ac_simp"
        | "aci_simp"
        | "and_simplify"
        | "or_simplify"
        | "not_simplify"
        | "implies_simplify"
        | "equiv_simplify"
        | "bool_simplify"
        | "ite_simplify"
        | "eq_simplify"
        | "comp_simplify"
        | "sum_simplify"
        | "prod_simplify"
        | "div_simplify"
        | "minus_simplify"
        | "unary_minus_simplify"
        | "mod_simplify"
        | "connective_def"
        | "distinct_elim"
        | "nary_elim"
        | "ite_intro"
        | "la_rw_eq"
        | "evaluate"
        | "poly_simp"
        | "poly_simp_rel"
        | "rare_rewrite"
        | "shuffle"
        | "ho_cong"
        | "beta_equiv" => Means::Rewrite,
        "la_disequality"
        | "la_totality"
        | "la_tautology"
        | "la_mult_pos"
        | "la_mult_neg"
        | "div_intro"
        | "to_int_intro"
        | "la_mult_sign"
        | "la_mult_abs_comparison" => Means::Arithmetic,
        "hole" | "lia_generic" | "all_simplify" => Means::Open,
        "subproof" => Means::Subproof,
        "let" | "bind" => Means::Let,
        _ => return None,
    })
}
