import Farkas.Rules.Sum

/-! Bounds on single unknowns, which pay for what a sum leaves uncancelled. -/
namespace Farkas

variable {K : Type} [Reals K] {x : Term → K}

/-- An unknown or its negative, as one number. A lower bound on the negative is an upper bound on the unknown. -/
@[inline] def side (t : Term) (c : Int) : Nat := if c < 0 then 2 * t + 1 else 2 * t

def signed (x : Term → K) (side : Nat) : K := if side % 2 = 0 then x (side / 2) else -x (side / 2)

theorem mul_signed (t : Term) (c : Int) : ((c.natAbs : Int) : K) * signed x (side t c) = c * x t := by
  unfold side signed
  split
  · rw [if_neg (by omega), show (2 * t + 1) / 2 = t by omega, show (c.natAbs : Int) = -c by omega, cast_neg]; grind
  · rw [if_pos (by omega), show 2 * t / 2 = t by omega, show (c.natAbs : Int) = c by omega]

/-- A lower bound. -/
structure Bound where
  value : Rat
  strict : Bool

namespace Bound

def Below (b : Bound) (a : K) : Prop := if b.strict then ofRat b.value < a else ofRat b.value ≤ a

def tighter (a b : Bound) : Bound := if a.value < b.value || (a.value == b.value && b.strict) then b else a

theorem below_tighter {a b : Bound} {y : K} (ha : a.Below y) (hb : b.Below y) : (a.tighter b).Below y := by
  unfold tighter; split <;> assumption

/-- `c x + k <= 0` says that `k / |c|` is below `x` or `-x`. -/
def of (c k : Int) (relation : Relation) : Bound := ⟨fraction k c.natAbs, relation == .lt⟩

theorem below_of {t : Term} {c k : Int} {relation : Relation} (nonzero : c ≠ 0) (h : relation.Holds (c * x t + k)) :
    (of c k relation).Below (signed x (side t (-c))) := by
  have pos : (0 : K) < ((c.natAbs : Int) : K) := cast_pos.2 (by omega)
  have value : ((c.natAbs : Int) : K) * ofRat (mkRat k c.natAbs) = k :=
    mul_ofRat ((Rat.mkRat_eq_iff (Rat.den_nz _) (by omega)).1 (Rat.mkRat_self _))
  have other := mul_signed (x := x) t (-c)
  rw [Int.natAbs_neg, cast_neg] at other
  simp only [Below, of, fraction_eq]
  generalize ((c.natAbs : Int) : K) = a, (ofRat (mkRat k c.natAbs) : K) = u, signed x (side t (-c)) = y at *
  rw [show (c : K) * x t + k = a * (u - y) by grind, Relation.holds_mul pos] at h
  clear value other
  cases relation <;> simp [Relation.Holds] at h ⊢ <;> grind

end Bound

abbrev Bounds := Std.HashMap Nat Bound

namespace Bounds

def Hold (bounds : Bounds) (x : Term → K) : Prop := ∀ (s : Nat) b, bounds[s]? = some b → b.Below (signed x s)

theorem hold_empty : Hold {} x := by simp [Hold]

def note (bounds : Bounds) (s : Nat) (b : Bound) : Bounds :=
  bounds.insert s (match bounds[s]? with | some old => old.tighter b | none => b)

theorem Hold.note {bounds : Bounds} (h : bounds.Hold x) {s b} (new : Bound.Below b (signed x s)) :
    (bounds.note s b).Hold x := by
  intro u c found
  rw [Bounds.note, Std.HashMap.getElem?_insert] at found
  split at found; rotate_left; exact h u c found
  cases found
  obtain rfl : s = u := by grind
  split
  · exact Bound.below_tighter (h _ _ ‹_›) new
  · exact new

/-- Notes the row if it is a bound. An equation is one on both sides. -/
def add (bounds : Bounds) (r : Row) : Bounds :=
  match r.parts with
  | [(t, c)] =>
    if c = 0 then bounds
    else
      let bounds := bounds.note (side t (-c)) (.of c r.constant r.relation)
      if r.relation = .eq then bounds.note (side t (- -c)) (.of (-c) (-r.constant) .eq) else bounds
  | _ => bounds

theorem Hold.add {bounds : Bounds} (h : bounds.Hold x) {r : Row} (holds : r.Holds x) : (bounds.add r).Hold x := by
  unfold Bounds.add
  split; rotate_left; exact h
  rename_i t c parts
  split; exact h
  rw [Row.Holds, Row.value, parts, dot, dot, Lean.Grind.Semiring.add_zero] at holds
  have one := h.note (Bound.below_of ‹_› holds)
  simp only
  split; rotate_left; exact one
  rename_i equation
  refine one.note (Bound.below_of (by omega) ?_)
  simp only [equation, Relation.Holds, cast_neg] at holds ⊢
  grind

theorem Hold.addAll {bounds : Bounds} (h : bounds.Hold x) {rows : List Row} (holds : ∀ r ∈ rows, r.Holds x) :
    (rows.foldl Bounds.add bounds).Hold x := by
  induction rows generalizing bounds with
  | nil => exact h
  | cons r rest ih => rw [List.forall_mem_cons] at holds; exact ih (h.add holds.1) holds.2

end Bounds

/-- The bounds of the section, and those of one step. -/
structure Purse where
  known : Bounds
  own : Bounds

structure Purse.Holds (purse : Purse) (x : Term → K) : Prop where
  known : purse.known.Hold x
  own : purse.own.Hold x

def Purse.best (purse : Purse) (s : Nat) : Option Bound := Option.merge Bound.tighter purse.known[s]? purse.own[s]?

theorem Purse.Holds.best {purse : Purse} (h : purse.Holds x) {s b} (found : purse.best s = some b) :
    b.Below (signed x s) := by
  have known := h.known s
  have own := h.own s
  rw [Purse.best] at found
  generalize purse.known[s]? = u, purse.own[s]? = w at *
  cases u <;> cases w <;> cases found
  · exact own _ rfl
  · exact known _ rfl
  · exact Bound.below_tighter (known _ rfl) (own _ rfl)

/-- A lower bound on the parts plus whatever `sum` is a bound on. -/
def Purse.least (purse : Purse) : List (Term × Int) → Bound → Option Bound
  | [], sum => sum
  | (t, c) :: rest, sum =>
    match purse.best (side t c) with
    | some b =>
      let value := if b.value.num = 0 then sum.value else plus sum.value (times (.ofInt c.natAbs) b.value)
      purse.least rest ⟨value, sum.strict || (b.strict && c != 0)⟩
    | none => none

theorem Purse.Holds.least {purse : Purse} (h : purse.Holds x) {parts sum out} {y : K}
    (found : purse.least parts sum = some out) (below : sum.Below y) : out.Below (dot x parts + y) := by
  induction parts generalizing sum y with
  | nil => cases found; rwa [dot, Lean.Grind.AddCommMonoid.zero_add]
  | cons part rest ih =>
    obtain ⟨t, c⟩ := part
    rw [Purse.least] at found
    split at found; rotate_left; cases found
    rename_i b best
    refine cast (congrArg _ (by rw [dot]; grind)) (ih (y := c * x t + y) found ?_)
    have bound := h.best best
    have same : (ofRat (if b.value.num = 0 then sum.value else plus sum.value (times (.ofInt c.natAbs) b.value)) : K) =
        ofRat sum.value + ((c.natAbs : Int) : K) * ofRat b.value := by
      split
      · rw [(Rat.num_eq_zero (q := b.value)).1 ‹_›, ofRat_zero]; grind
      · rw [plus_eq, times_eq, ofRat_add, ofRat_mul]; exact congrArg (_ + · * _) (ofRat_int _)
    rw [← mul_signed]
    simp only [Bound.Below, same] at bound below ⊢
    clear same ih found best
    by_cases zero : c = 0
    · subst zero; simp only [Int.natAbs_zero, Int.natCast_zero, cast_zero]; grind
    have pos : (0 : K) < ((c.natAbs : Int) : K) := cast_pos.2 (by omega)
    have le := Lean.Grind.Field.IsOrdered.mul_le_mul_iff_of_pos_left (a := ofRat b.value) (b := signed x (side t c)) pos
    have lt := Lean.Grind.Field.IsOrdered.mul_lt_mul_iff_of_pos_left (a := ofRat b.value) (b := signed x (side t c)) pos
    generalize ((c.natAbs : Int) : K) * ofRat b.value = u, ((c.natAbs : Int) : K) * signed x (side t c) = w at *
    clear pos
    grind

/-- Whether the bounds show that the row is false. -/
def Purse.refutes (purse : Purse) (r : Row) : Bool :=
  (purse.least r.parts ⟨.ofInt r.constant, false⟩).any fun b =>
    0 < b.value.num || (b.value.num = 0 && (b.strict || r.relation = .lt))

theorem Purse.Holds.refutes {purse : Purse} (h : purse.Holds x) {r : Row} (yes : purse.refutes r) : ¬ r.Holds x := by
  obtain ⟨b, found, test⟩ := (Option.any_eq_true ..).1 yes
  have below : b.Below (r.value x) := h.least found <| (if_neg Bool.false_ne_true).mpr <|
    ofRat_int (K := K) r.constant ▸ Std.le_refl _
  have pos := ofRat_pos (K := K) (q := b.value)
  have nonneg := ofRat_nonneg (K := K) (q := b.value)
  rw [Row.Holds]
  rw [Bound.Below] at below
  clear found yes
  generalize r.relation = relation at *
  cases relation <;> simp only [Relation.Holds] <;> grind

end Farkas
