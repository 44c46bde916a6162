import Farkas.Number

/-! Linear constraints, as `spec/terms.md` defines them: absurdity, implication and tightening. -/
namespace Farkas

variable {K : Type} [Reals K] {x : Term → K}

/-- How a form compares with zero. -/
inductive Relation
  | eq | le | lt
  deriving DecidableEq

def Relation.Holds : Relation → K → Prop
  | .eq, a => a = 0
  | .le, a => a ≤ 0
  | .lt, a => a < 0

def Relation.test : Relation → Int → Bool
  | .eq, n => n = 0
  | .le, n => n ≤ 0
  | .lt, n => n < 0

theorem Relation.test_iff {r : Relation} {n : Int} : r.test n ↔ r.Holds (n : K) := by
  have := cast_pos (K := K) (n := n)
  have := cast_nonneg (K := K) (n := n)
  cases r <;> simp only [test, Holds, decide_eq_true_eq] <;> grind

theorem Relation.holds_mul {r : Relation} {c a : K} (h : 0 < c) : r.Holds (c * a) ↔ r.Holds a := by
  have := sign_mul h a
  generalize c * a = b at *
  cases r <;> simp only [Holds] <;> grind

/-- `(parts + constant) / scale` compared with zero. Integers keep gcds out of the inner loops. The scale only says
what a multiplier means, so no proof depends on it. Nor does any on the order of the parts, which ascend. -/
structure Row where
  parts : List (Term × Int)
  constant : Int
  scale : Nat
  relation : Relation

def dot (x : Term → K) : List (Term × Int) → K
  | [] => 0
  | (t, c) :: rest => (c : K) * x t + dot x rest

theorem dot_perm {a b : List (Term × Int)} (h : a.Perm b) : dot x a = dot x b := by
  induction h <;> grind [dot]

namespace Row

def value (r : Row) (x : Term → K) : K := dot x r.parts + (r.constant : K)

def Holds (r : Row) (x : Term → K) : Prop := r.relation.Holds (r.value x)

/-- 1 = 0 -/
def impossible : Row := ⟨[], 1, 1, .eq⟩

def absurd (r : Row) : Bool := r.parts.isEmpty && !r.relation.test r.constant

theorem holds_of_empty {r : Row} (h : r.parts = []) : r.Holds x ↔ r.relation.test r.constant := by
  rw [Relation.test_iff (K := K), Holds, value, h, dot, Lean.Grind.AddCommMonoid.zero_add]

theorem not_holds {r : Row} (h : r.absurd) : ¬ r.Holds x := by
  simp only [absurd, Bool.and_eq_true, List.isEmpty_iff] at h
  simpa [holds_of_empty h.1] using h.2

/-- Minus the form, in another relation. -/
def flip (r : Row) (relation : Relation) : Row :=
  ⟨r.parts.map fun (t, c) => (t, -c), -r.constant, r.scale, relation⟩

theorem value_flip (r : Row) (relation : Relation) : (r.flip relation).value x = -r.value x := by
  simp only [value, flip, cast_neg]
  induction r.parts with
  | nil => grind [dot]
  | cons p rest ih => simp only [List.map_cons, dot, cast_neg]; grind

theorem holds_flip {r : Row} {relation : Relation} : (r.flip relation).Holds x ↔ relation.Holds (-r.value x) := by
  rw [Holds, value_flip]; rfl

/-- A disequality is no constraint. -/
def negation (r : Row) : Option Row :=
  match r.relation with
  | .eq => none
  | .le => r.flip .lt
  | .lt => r.flip .le

theorem holds_negation {r s : Row} (h : r.negation = some s) : s.Holds x ↔ ¬ r.Holds x := by
  unfold negation at h
  split at h <;> cases h <;> rw [holds_flip] <;> simp only [Holds, *, Relation.Holds] <;> grind

/-- Whether `p` times the second list is `m` times the first. -/
def proportional (m p : Int) : List (Term × Int) → List (Term × Int) → Bool
  | [], [] => true
  | (s, a) :: as, (t, b) :: bs => s == t && (if m = p then a == b else m * a == p * b) && proportional m p as bs
  | _, _ => false

theorem dot_proportional {m p : Int} {as bs} (h : proportional m p as bs) : (p : K) * dot x bs = m * dot x as := by
  fun_induction proportional m p as bs with
  | case1 => grind [dot]
  | case2 s a as t b bs ih =>
    simp only [Bool.and_eq_true, beq_iff_eq] at h
    obtain ⟨⟨rfl, same⟩, rest⟩ := h
    have same : ((m * a : Int) : K) = (p * b : Int) := by congr 1; split at same <;> simp_all
    have := ih rest
    rw [cast_mul, cast_mul] at same
    rw [dot, dot]
    grind
  | case3 => cases h

/-- Whether `m` times the form of `a` plus `d` stands in the relation `b`. -/
def settles (a b : Relation) (m d : Int) : Bool :=
  if a = .eq then b.test d else 0 < m && b != .eq && (if a = .lt then d ≤ 0 else b.test d)

theorem settles_sound {a b : Relation} {m d : Int} {y : K} (h : settles a b m d) (ha : a.Holds y) :
    b.Holds (m * y + d) := by
  unfold settles at h
  split at h
  · subst a
    have h := (Relation.test_iff (K := K)).1 h
    rwa [show (m : K) * y + d = d by rw [show y = 0 from ha]; grind]
  · simp only [Bool.and_eq_true, decide_eq_true_eq] at h
    have scaled := (Relation.holds_mul ((cast_pos (K := K)).2 h.1.1)).2 ha
    have := cast_pos (K := K) (n := d)
    have := cast_nonneg (K := K) (n := d)
    generalize (m : K) * y = z at *
    cases a <;> cases b <;> simp_all [Relation.Holds, Relation.test] <;> grind

def implies (a b : Row) : Bool :=
  a.absurd || match a.parts, b.parts with
    | _, [] => b.relation.test b.constant
    | [], _ => false
    | (_, first) :: _, (_, other) :: _ =>
      let p : Int := first.natAbs
      let m := first.sign * other
      0 < p && proportional m p a.parts b.parts && settles a.relation b.relation m (p * b.constant - m * a.constant)

theorem implies_sound {a b : Row} (h : a.implies b) (ha : a.Holds x) : b.Holds x := by
  rw [implies, Bool.or_eq_true] at h
  rcases h with h | h
  · exact (not_holds h ha).elim
  split at h
  · exact (holds_of_empty ‹_›).2 h
  · cases h
  · simp only [Bool.and_eq_true, decide_eq_true_eq] at h
    have same := dot_proportional (x := x) h.1.2
    rw [Holds, ← Relation.holds_mul ((cast_pos (K := K)).2 h.1.1)]
    refine cast (congrArg _ ?_) (settles_sound h.2 ha)
    rw [value, value, Lean.Grind.Semiring.left_distrib _ (dot x b.parts), same, cast_sub, cast_mul _ a.constant,
      cast_mul _ b.constant]
    generalize ((Int.sign _ * _ : Int) : K) = m
    generalize (((Int.natAbs _ : Nat) : Int) : K) = p
    grind

/-- The gcd of the coefficients. -/
def content : List (Term × Int) → Nat
  | [] => 0
  | (_, c) :: rest => let g := content rest; if g = 1 then 1 else gcd g c.natAbs

theorem dot_multiple {parts : List (Term × Int)} (whole : ∀ p ∈ parts, Whole (x p.1)) {g : Nat}
    (h : g ∣ content parts) : ∃ n : Int, dot x parts = ((g * n : Int) : K) := by
  induction parts with
  | nil => exact ⟨0, by simp [dot]⟩
  | cons p rest ih =>
    have h : g ∣ Nat.gcd (content rest) p.2.natAbs := by
      simp only [content, gcd_eq] at h
      split at h <;> simp_all
    obtain ⟨n, hn⟩ := ih (fun p hp => whole p (.tail _ hp)) (Nat.dvd_trans h (Nat.gcd_dvd_left ..))
    obtain ⟨c, hc⟩ := Int.ofNat_dvd_left.2 (Nat.dvd_trans h (Nat.gcd_dvd_right ..))
    obtain ⟨m, hm⟩ := whole p (.head _)
    exact ⟨c * m + n, by rw [dot, hn, hm, hc, ← cast_mul, ← cast_add, Int.mul_add, Int.mul_assoc]⟩

@[specialize] def tighten (isInt : Term → Bool) (r : Row) : Row :=
  if r.parts.all (isInt ·.1) then
    let g : Int := content r.parts
    if g = 0 then r
    else match r.relation with
      | .le => { r with constant := -(g * (-r.constant / g)) }
      | .lt => { r with constant := g * (r.constant / g + 1), relation := .le }
      | .eq => if r.constant % g = 0 then r else impossible
  else r

theorem holds_tighten {isInt : Term → Bool} (whole : ∀ t, isInt t → Whole (x t)) {r : Row} (h : r.Holds x) :
    (r.tighten isInt).Holds x := by
  unfold tighten
  split; rotate_left; exact h
  rename_i all
  obtain ⟨n, hn⟩ := dot_multiple (fun p hp => whole _ (List.all_eq_true.1 all p hp)) (Nat.dvd_refl (content r.parts))
  have nonneg := Int.natCast_nonneg (content r.parts)
  generalize ((content r.parts : Nat) : Int) = g at *
  have holds : ∀ k s rel, Holds ⟨r.parts, k, s, rel⟩ x ↔ rel.test (g * n + k) := fun k s rel => by
    rw [Relation.test_iff (K := K), cast_add, ← hn]; rfl
  have known := (holds r.constant r.scale r.relation).1 h
  simp only
  split; exact h
  have pos : 0 < g := by omega
  split <;> rename_i rel <;> simp only [rel, Relation.test, decide_eq_true_eq] at known
  · have : n ≤ -r.constant / g := (Int.le_ediv_iff_mul_le pos).2 (by rw [Int.mul_comm]; omega)
    have := Int.mul_le_mul_of_nonneg_left this nonneg
    simp only [holds, rel, Relation.test, decide_eq_true_eq]
    omega
  · have : r.constant / g + 1 ≤ -n := (Int.ediv_lt_iff_lt_mul pos).2 (by rw [Int.neg_mul, Int.mul_comm]; omega)
    have := Int.mul_le_mul_of_nonneg_left this nonneg
    rw [Int.mul_neg] at this
    simp only [holds, Relation.test, decide_eq_true_eq]
    omega
  · rw [if_pos (Int.emod_eq_zero_of_dvd ⟨-n, by rw [Int.mul_neg]; omega⟩)]
    exact h

end Row
end Farkas
