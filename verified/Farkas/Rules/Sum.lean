import Farkas.Rules.Resolve

/-! Adding up rows with multipliers. The sum is made in an array with a cell for each term, which is used again. -/
namespace Farkas
open Marks (reach getD_set_reach)

variable {K : Type} [Reals K] {x : Term → K}

/-- The linear form with the coefficients `c`, on the terms below `n`. -/
def below (x : Term → K) (c : Term → Int) : Nat → K
  | 0 => 0
  | n + 1 => below x c n + (c n : K) * x n

theorem below_change {c c' : Term → Int} {t : Term} (same : ∀ i, i ≠ t → c' i = c i) (n : Nat) :
    below x c' n = below x c n + if t < n then ((c' t : K) - c t) * x t else 0 := by
  induction n with
  | zero => grind [below]
  | succ n ih =>
    rw [below, below, ih]
    by_cases h : n = t
    · subst h; rw [if_neg (by omega), if_pos (by omega)]; generalize (c' n : K) = a, (c n : K) = b; grind
    · rw [same n h]; simp only [show t < n + 1 ↔ t < n by omega]; grind

theorem below_zeros {c : Term → Int} {m n : Nat} (zero : ∀ i, m ≤ i → c i = 0) (h : m ≤ n) :
    below x c n = below x c m := by
  induction h with
  | refl => rfl
  | step h ih => rw [below, ih, zero _ h, cast_zero]; grind

def worth (x : Term → K) (cells : Array Int) : K := below x (cells.getD · 0) cells.size

@[inline] def put (cells : Array Int) (t : Term) (c : Int) : Array Int := (reach 0 cells t).setIfInBounds t c

theorem worth_put (cells : Array Int) (t : Term) (c : Int) :
    worth x (put cells t c) = worth x cells + ((c : K) - (cells.getD t 0 : Int)) * x t := by
  have size : t < (put cells t c).size ∧ cells.size ≤ (put cells t c).size := by grind [put, reach]
  rw [worth, below_change (c := (cells.getD · 0)) (t := t) (fun i ne => by rw [put, getD_set_reach, if_neg ne]),
    if_pos size.1, below_zeros (m := cells.size) (by grind) size.2, put, getD_set_reach, if_pos rfl, worth]

/-- Cells that are all zero. -/
structure Blank where
  cells : Array Int
  zero : ∀ t, cells.getD t 0 = 0

theorem Blank.worth (b : Blank) : worth x b.cells = 0 := below_zeros (m := 0) (fun i _ => b.zero i) (Nat.zero_le _)

structure Tally where
  cells : Array Int
  touched : List Term
  listed : ∀ t, cells.getD t 0 ≠ 0 → t ∈ touched

def addParts (m : Int) : List (Term × Int) → (cells : Array Int) → (touched : List Term) →
    (∀ t, cells.getD t 0 ≠ 0 → t ∈ touched) → Tally
  | [], cells, touched, listed => ⟨cells, touched, listed⟩
  | (t, c) :: rest, cells, touched, listed =>
    let old := cells.getD t 0
    let more := if c = 1 then m else m * c
    if h : old = 0 then addParts m rest (put cells t more) (t :: touched) fun i => by rw [put, getD_set_reach]; grind
    else addParts m rest (put cells t (old + more)) touched fun i => by rw [put, getD_set_reach]; grind

theorem worth_addParts (m : Int) (parts cells touched listed) :
    worth x (addParts m parts cells touched listed).cells = worth x cells + m * dot x parts := by
  induction parts generalizing cells touched with
  | nil => rw [addParts, dot]; grind
  | cons part rest ih =>
    obtain ⟨t, c⟩ := part
    have more : (if c = 1 then m else m * c) = m * c := by grind
    rw [addParts]
    split <;> rw [ih, worth_put, more, dot]
    · rename_i zero; rw [zero, cast_zero, cast_mul]; grind
    · rw [cast_add, cast_mul]; grind

def drain : (touched : List Term) → (cells : Array Int) → (∀ t, cells.getD t 0 ≠ 0 → t ∈ touched) →
    List (Term × Int) → List (Term × Int) × Blank
  | [], cells, listed, parts => (parts, ⟨cells, fun t => Classical.not_not.1 fun h => nomatch listed t h⟩)
  | t :: rest, cells, listed, parts =>
    let c := cells.getD t 0
    if h : c = 0 then drain rest cells (by grind) parts
    else drain rest (put cells t 0) (fun i => by rw [put, getD_set_reach]; grind) ((t, c) :: parts)

theorem dot_drain (touched cells listed parts) :
    dot x (drain touched cells listed parts).1 = worth x cells + dot x parts := by
  induction touched generalizing cells parts with
  | nil => rw [show worth x cells = 0 from (drain [] cells listed parts).2.worth, drain]; grind
  | cons t rest ih =>
    rw [drain]
    split <;> rw [ih]
    rw [worth_put, dot, cast_zero]
    grind

/-- Only an equation may have a negative multiplier. -/
def admits (premise : Int × Row) : Bool := premise.2.relation == .eq || 0 < premise.1

def Relation.add : Relation → Relation → Relation
  | .eq, r | r, .eq => r
  | .le, .le => .le
  | _, _ => .lt

theorem holds_add {r : Relation} {a : K} {premise : Int × Row} (h : r.Holds a) (admitted : admits premise)
    (holds : premise.2.Holds x) : (r.add premise.2.relation).Holds (a + premise.1 * premise.2.value x) := by
  have : premise.2.relation.Holds ((premise.1 : K) * premise.2.value x) := by
    simp only [admits, Bool.or_eq_true, beq_iff_eq, decide_eq_true_eq] at admitted
    rcases admitted with equation | pos
    · simp only [Row.Holds, equation, Relation.Holds] at *
      rw [holds, Lean.Grind.Semiring.mul_zero]
    · exact (Relation.holds_mul (cast_pos.2 pos)).2 holds
  generalize (premise.1 : K) * premise.2.value x = b, premise.2.relation = s at this
  clear holds admitted
  cases r <;> cases s <;> simp only [Relation.add, Relation.Holds] at * <;> grind

def addRows (scale : Nat) : List (Int × Row) → Tally → Int → Relation → Row × Blank
  | [], tally, constant, relation =>
    let (parts, blank) := drain tally.touched tally.cells tally.listed []
    (⟨parts, constant, scale, relation⟩, blank)
  | (m, r) :: rest, tally, constant, relation =>
    addRows scale rest (addParts m r.parts tally.cells tally.touched tally.listed)
      (if r.constant = 0 then constant else constant + m * r.constant) (relation.add r.relation)

theorem holds_addRows {scale premises} {tally : Tally} {constant : Int} {relation : Relation}
    (h : relation.Holds (worth x tally.cells + constant)) (all : ∀ p ∈ premises, admits p ∧ p.2.Holds x) :
    (addRows scale premises tally constant relation).1.Holds x := by
  induction premises generalizing tally constant relation with
  | nil => simpa only [addRows, Row.Holds, Row.value, dot_drain, dot, Lean.Grind.Semiring.add_zero]
  | cons p rest ih =>
    rw [List.forall_mem_cons] at all
    refine ih (cast (congrArg _ ?_) (holds_add h all.1.1 all.1.2)) all.2
    rw [worth_addParts, show (if p.2.constant = 0 then constant else constant + p.1 * p.2.constant) =
      constant + p.1 * p.2.constant by grind, cast_add, cast_mul, Row.value]
    grind

/-- Whole multipliers for the rows as they are stored, and the scale of their sum. -/
def wholeMultipliers (premises : List (Rat × Row)) : Nat × List (Int × Row) :=
  let den (p : Rat × Row) := if p.2.scale = 1 then p.1.den else p.1.den * p.2.scale
  let scale := premises.foldl (fun scale p => lcm scale (den p)) 1
  (scale, premises.map fun p => (if den p = scale then p.1.num else p.1.num * (scale / den p : Nat), p.2))

/-- The weighted sum, with its parts in no order, and whether the multipliers have the right signs. -/
def weightedSum (premises : List (Rat × Row)) (blank : Blank) : Bool × Row × Blank :=
  let (scale, whole) := wholeMultipliers premises
  (whole.all admits, addRows scale whole ⟨blank.cells, [], fun t h => (h (blank.zero t)).elim⟩ 0 .eq)

theorem holds_weightedSum {premises blank} (h : (weightedSum premises blank).1) (all : ∀ p ∈ premises, p.2.Holds x) :
    (weightedSum premises blank).2.1.Holds x := by
  refine holds_addRows ?_ fun p mem => ⟨List.all_eq_true.1 h p mem, ?_⟩
  · simp only [Relation.Holds, blank.worth, cast_zero, Lean.Grind.Semiring.add_zero]
  · obtain ⟨q, source, rfl⟩ := List.mem_map.1 mem
    exact all q source

end Farkas
