import Farkas.Geometry.Generators
import Farkas.Rules.Linear

/-! The rule `bounded`: constraints that have no mixed-integer solution in a large enough box have none at all. -/
namespace Farkas
open Geometry

variable {K : Type} [Reals K] {es : Entries} {unknowns : List Term}

/-- The coordinate of an unknown. Coordinate 0 is for the constant. -/
def place (unknowns : List Term) (t : Term) : Fin (unknowns.length + 1) := .ofNat _ (unknowns.idxOf t + 1)

def addAt {N : Nat} (a : Ints N) (i : Fin N) (c : Int) : Ints N := a.set i.val (a[i.val] + c)

theorem inner_addAt {N : Nat} (a : Ints N) (i c) (y : Vec K N) :
    inner ((addAt a i c).vec K) y = inner (a.vec K) y + c * y i := by
  rw [show (addAt a i c).vec K = mix 1 (a.vec K) c (unit i) from funext fun j => ?_, mix_inner, inner_comm (unit i),
    inner_unit, Lean.Grind.Semiring.one_mul]
  simp only [Ints.vec, addAt, mix, unit, Vector.getElem_set, Fin.ext_iff, eq_comm (a := j.val)]
  by_cases same : i.val = j.val
  · cases Fin.ext same; rw [if_pos rfl, if_pos rfl, cast_add]; grind
  · rw [if_neg same, if_neg same]; grind

def Row.ints (r : Row) (unknowns : List Term) : Ints (unknowns.length + 1) :=
  r.parts.foldr (fun (t, c) a => addAt a (place unknowns t) c) (addAt (.replicate _ 0) 0 r.constant)

theorem Row.inner_ints {r : Row} {y : Vec K (unknowns.length + 1)} {x : Term → K} (point : y 0 = 1)
    (same : ∀ p ∈ r.parts, y (place unknowns p.1) = x p.1) : inner ((r.ints unknowns).vec K) y = r.value x := by
  unfold ints value
  generalize r.parts = parts at same
  induction parts with
  | nil =>
    rw [List.foldr, inner_addAt, inner_comm, inner_null y fun j => by simp [Ints.vec], point, dot, Lean.Grind.Semiring.mul_one]
  | cons p rest ih =>
    rw [List.forall_mem_cons] at same
    rw [List.foldr, inner_addAt, ih same.2, same.1, dot]
    clear ih same
    grind

inductive Method
  | hadamard | generators

/-- About how many operations the method `generators` takes. -/
def work (rows dimension length : Nat) : Nat :=
  (List.range (min (dimension - 1) (rows + 1 - dimension))).foldl (fun ways k => ways * (rows - k) / (k + 1)) 1 *
    length * (rows + dimension)

/-- Checks that `β` is at least the number `b` of the method. -/
def large (rows : List Row) (unknowns : List Term) (β : Rat) : Method → Check Unit
  | .hadamard => require (hadamard (rows.map (·.ints unknowns)) β) "the bound is less than Hadamard's"
  | .generators =>
    let all := rows.map (·.ints unknowns)
    if 1000 < unknowns.length || 10 ^ 8 < work (rows.length + 1) (linesOf all).2.length (unknowns.length + 1) then
      .error (.incomplete "finding the generators takes too much work")
    else require (generators all ((rows.filter (·.relation = .eq)).map (·.ints unknowns)) β)
      "the bound is less than the generators give"

/-- **The theorem of the bound B.** A solution of the rows can be moved, by whole amounts, to one in the box. -/
theorem exists_small {rows : List Row} {β method u} (h : large rows unknowns β method = .ok u)
    (listed : ∀ r ∈ rows, ∀ p ∈ r.parts, p.1 ∈ unknowns) {x : Term → K} (holds : ∀ r ∈ rows, r.Holds x) :
    ∃ small : Term → K, (∀ r ∈ rows, r.Holds small) ∧ (∀ t, Whole (x t) → Whole (small t)) ∧
      ∀ t, Within (ofRat β * (1 + ((unknowns.length : Int) : K))) (small t) := by
  let y : Vec K (unknowns.length + 1) := fun j => if j.val = 0 then 1 else x (unknowns.getD (j.val - 1) 0)
  have point : y 0 = 1 := rfl
  have coordinate {t} (mem : t ∈ unknowns) : y (place unknowns t) = x t := by
    have inside := List.idxOf_lt_length_of_mem mem
    have value : (place unknowns t).val = unknowns.idxOf t + 1 := Nat.mod_eq_of_lt (Nat.succ_lt_succ inside)
    simp only [y, value]
    simp [inside]
  clear_value y
  have value {r} (mem : r ∈ rows) := Row.inner_ints (r := r) point fun p hp => coordinate (listed r mem p hp)
  have cone : InCone ((rows.map (·.ints unknowns)).map (Ints.vec K)) y := by
    refine ⟨point ▸ Lean.Grind.OrderedRing.zero_le_one, List.forall_mem_map.2 (List.forall_mem_map.2 fun r mem => ?_)⟩
    have holds := holds r mem
    rw [value mem]
    cases relation : r.relation <;> simp only [Row.Holds, relation, Relation.Holds] at holds
    · exact holds ▸ Std.le_refl _
    · exact holds
    · exact Std.le_of_lt holds
  obtain ⟨z, near⟩ : Near ((rows.map (·.ints unknowns)).map (Ints.vec K)) (ofRat β) ((unknowns.length : Int) : K) y := by
    cases method <;> simp only [large] at h
    · exact near_of_hadamard (require_ok.1 h) cone point
    split at h; cases h
    refine near_of_generators (require_ok.1 h) cone point (List.forall_mem_map.2 fun r mem => ?_)
    obtain ⟨mem, equation⟩ := List.mem_filter.1 mem
    exact ⟨List.mem_map_of_mem mem, by simpa only [value mem, Row.Holds, of_decide_eq_true equation, Relation.Holds] using holds r mem⟩
  refine ⟨fun t => if t ∈ unknowns then z (place unknowns t) else 0, fun r mem => ?_, fun t whole => ?_, fun t => ?_⟩
  · have signs := near.rows _ (List.mem_map_of_mem (List.mem_map_of_mem mem))
    rw [value mem, Row.inner_ints (x := fun t => if t ∈ unknowns then z (place unknowns t) else 0) (near.first.trans point)
      fun p hp => (if_pos (listed r mem p hp)).symm] at signs
    have before := holds r mem
    rw [Row.Holds] at before ⊢
    generalize r.value x = a, r.value (fun t => if t ∈ unknowns then z (place unknowns t) else 0) = b at signs before ⊢
    clear value coordinate holds listed h cone near
    cases relation : r.relation <;> simp only [relation, Relation.Holds] at before ⊢ <;> grind
  · simp only
    split; rotate_left; exact .zero
    have gap := near.whole (place unknowns t)
    rw [coordinate ‹_›] at gap
    exact cast (congrArg _ (by clear value coordinate holds listed; grind)) (whole.sub gap)
  · simp only
    split; exact point ▸ near.within _
    have := point ▸ near.within 0
    generalize ofRat β * (1 + ((unknowns.length : Int) : K)) = B at this
    clear value coordinate holds listed h cone near
    grind [Within]

/-- Whether the row is an inequality on one unknown that holds all over the box. -/
def Row.holdsInBox (r : Row) (bound : Rat) : Bool :=
  match r.parts with
  | [(_, c)] => r.relation != .eq && r.relation.test (((c.natAbs : Int) : Rat) * bound + r.constant).num
  | _ => false

theorem Row.holds_inBox {r : Row} {bound : Rat} {x : Term → K} (h : r.holdsInBox bound)
    (within : ∀ t, Within (ofRat bound) (x t)) : r.Holds x := by
  unfold holdsInBox at h
  split at h; rotate_left; cases h
  rename_i t c parts
  rw [Bool.and_eq_true, Relation.test_iff (K := K), ← den_mul_ofRat, Relation.holds_mul (den_pos _), ofRat_add, ofRat_mul,
    ofRat_int, ofRat_int] at h
  have most := (Within.mul (a := (c : K)) (p := ((c.natAbs : Int) : K))
    ⟨by rw [← cast_neg, cast_le]; omega, cast_le.2 (by omega)⟩ (within t)).2
  rw [Holds, value, parts, dot, dot]
  generalize ((c.natAbs : Int) : K) * ofRat bound = a, (c : K) * x t = b, r.relation = relation at *
  clear within
  cases relation <;> simp [Relation.Holds] at h ⊢ <;> grind

/-- The point with other values for the unknowns. A literal that is no constraint keeps its truth. -/
theorem Point.exists_moved (p : Point K) (top : es.row? 0 = none) {x : Term → K} (whole : ∀ t, es.isInt t → Whole (x t)) :
    ∃ q : Point K, q.Linear es ∧ q.value = x := by
  let atom (i : Nat) : Prop := match es[i]?.bind (·.row) with | some r => r.Holds x | none => p.truth (2 * i)
  refine ⟨⟨fun t => atom (t / 2) ↔ t % 2 = 0, x, ?_, fun t => ?_⟩, ⟨fun {t r} found => ?_, whole⟩, rfl⟩
  · have top : es[0]?.bind (·.row) = none := by simpa [Entries.row?] using top
    simpa [atom, top] using p.top
  · rw [show Farkas.neg t / 2 = t / 2 by grind [Farkas.neg], show Farkas.neg t % 2 = 0 ↔ ¬ t % 2 = 0 by grind [Farkas.neg]]
    generalize atom (t / 2) = a
    grind
  · obtain ⟨e, there, found⟩ := Option.bind_eq_some_iff.1 found
    split at found <;> rename_i parity
    · simp [atom, there, found, parity]
    · obtain ⟨s, stored, found⟩ := Option.bind_eq_some_iff.1 found
      simp [atom, there, stored, parity, Row.holds_negation found]

def bounded (es : Entries) (clause : List Term) (f : Fact) (unknowns : List Term) (method : Method) (bound : Rat) :
    Check Fact := do
  let rows ← each (fun t => need (es.row? (neg t)) "the negation of a literal is not a linear constraint") clause
  require (rows.all (·.parts.all (unknowns.contains ·.1))) "an unknown is not listed"
  require (f.scope.pure && f.row.isNone && (es.row? 0).isNone) "the fact is not pure, or has a row"
  require (f.clause.all fun t => clause.contains t || (es.row? (neg t)).any (·.holdsInBox bound))
    "a literal of the fact is not in the clause, and may be true in the box"
  large rows unknowns (bound * (1 + ((unknowns.length : Int) : Rat))⁻¹) method
  return ⟨{ clause }, f.scope⟩

theorem bounded_sound {clause f method bound out} (h : bounded es clause f unknowns method bound = .ok out)
    (true : ∀ query (q : Point K), q.Linear es → f.IsTrue ⟨true, query⟩ q) {p : Point K} (linear : p.Linear es) (d : Demand) :
    out.IsTrue d p := by
  unfold bounded at h
  unpack h
  obtain ⟨rows, read, listed, pure, literals, _, large, rfl⟩ := h
  simp only [Bool.and_eq_true, Bool.or_eq_true, Option.isNone_iff_eq_none, List.all_eq_true, List.contains_iff_mem,
    Option.any_eq_true] at listed pure literals
  refine fun meets => Classical.byContradiction fun false => ?_
  obtain ⟨small, holds, whole, within⟩ := exists_small large listed (x := p.value) fun r mem =>
    let ⟨t, mem, found⟩ := (each_ok read).right r mem
    linear.negated (need_ok.1 found) ((Goal.not_holds.1 false).1 t mem)
  have count : (1 : K) + ((unknowns.length : Int) : K) ≠ 0 := by rw [← cast_one, ← cast_add, Ne, cast_eq_zero]; omega
  rw [ofRat_mul, ofRat_inv, ofRat_add, ofRat_one, ofRat_int, Lean.Grind.Semiring.mul_assoc,
    Lean.Grind.Field.inv_mul_cancel count, Lean.Grind.Semiring.mul_one] at within
  obtain ⟨q, moved, rfl⟩ := p.exists_moved pure.2 fun t int => whole t (linear.whole t int)
  obtain ⟨t, mem, yes⟩ := (true d.query q moved ⟨fun _ => pure.1.1, meets.2⟩).resolve_right (by simp [pure.1.2])
  refine (q.neg t).1 ?_ yes
  rcases literals t mem with mem | ⟨r, found, box⟩
  · obtain ⟨r, mem, found⟩ := (each_ok read).left t mem
    exact (moved.row (need_ok.1 found)).1 (holds r mem)
  · exact (moved.row found).1 (Row.holds_inBox box within)

end Farkas
