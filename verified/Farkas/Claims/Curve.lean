import Farkas.Number

/-! Polynomials in one whole number `t`, and how they compare once `t` is large. A number that stands still is a
constant one, so one evaluation serves models, rays and curves. -/
namespace Farkas

variable {K : Type} [Reals K]

/-- True of all large enough numbers. -/
def Eventually (p : Nat → Prop) : Prop := ∃ start, ∀ t, start ≤ t → p t

namespace Eventually
variable {p q : Nat → Prop}

theorem always (h : ∀ t, p t) : Eventually p := ⟨0, fun t _ => h t⟩

theorem imp (h : Eventually p) (implies : ∀ t, p t → q t) : Eventually q :=
  h.elim fun start h => ⟨start, fun t large => implies t (h t large)⟩

theorem and : Eventually p → Eventually q → Eventually fun t => p t ∧ q t
  | ⟨m, hp⟩, ⟨n, hq⟩ => ⟨m + n, fun t _ => ⟨hp t (by omega), hq t (by omega)⟩⟩

theorem all {α : Type} {p : α → Nat → Prop} {list : List α} (h : ∀ a ∈ list, Eventually (p a)) :
    Eventually fun t => ∀ a ∈ list, p a t := by
  induction list with
  | nil => exact always nofun
  | cons a rest ih =>
    rw [List.forall_mem_cons] at h
    exact (h.1.and (ih h.2)).imp fun _ both => by rwa [List.forall_mem_cons]

theorem witness : Eventually p → ∃ t, p t | ⟨start, h⟩ => ⟨start, h start (Nat.le_refl _)⟩

end Eventually

/-- The coefficients, from the constant one up. -/
abbrev Curve := List Rat

namespace Curve

def «at» (K : Type) [Reals K] (t : Nat) : Curve → K
  | [] => 0
  | c :: rest => ofRat c + ((t : Int) : K) * «at» K t rest

variable {t : Nat}

@[simp] theorem at_nil : Curve.at K t [] = 0 := rfl
@[simp] theorem at_single (c : Rat) : Curve.at K t [c] = ofRat c := by grind [Curve.at]

def add : Curve → Curve → Curve
  | [], q | q, [] => q
  | a :: p, b :: q => plus a b :: add p q

def scale (c : Rat) (p : Curve) : Curve := p.map (times c)

def sub (p q : Curve) : Curve := add p (q.map (-·))

def mul : Curve → Curve → Curve
  | [], _ => []
  | [a], q => scale a q
  | a :: p, q => add (scale a q) (0 :: mul p q)

@[simp] theorem at_add (p q : Curve) : (add p q).at K t = p.at K t + q.at K t := by
  fun_induction add p q <;> simp only [Curve.at, plus_eq, ofRat_add, *] <;> grind

@[simp] theorem at_scale (c : Rat) (p : Curve) : (scale c p).at K t = ofRat c * p.at K t := by
  induction p <;> simp_all only [scale, List.map, Curve.at, times_eq, ofRat_mul] <;> grind

@[simp] theorem at_sub (p q : Curve) : (sub p q).at K t = p.at K t - q.at K t := by
  suffices Curve.at K t (q.map (-·)) = -q.at K t by rw [sub, at_add, this]; grind
  induction q <;> simp_all only [List.map, Curve.at, ofRat_neg] <;> grind

@[simp] theorem at_mul (p q : Curve) : (mul p q).at K t = p.at K t * q.at K t := by
  fun_induction mul p q <;> simp only [Curve.at, at_add, at_scale, ofRat_zero, *] <;> grind

/-- A number with the sign of the leading coefficient. -/
def lead : Curve → Int
  | [] => 0
  | c :: rest => let above := lead rest; if above = 0 then c.num else above

theorem at_of_lead {p : Curve} (h : p.lead = 0) : p.at K t = 0 := by
  induction p with
  | nil => rfl
  | cons c rest ih =>
    simp only [lead] at h
    split at h; rotate_left; contradiction
    rw [Curve.at, ih ‹_›, (Rat.num_eq_zero (q := c)).1 h, ofRat_zero]
    grind

/-- What stays above a positive number outgrows any other, once it is multiplied by `t`. -/
theorem outgrows {f : Nat → K} {ε : K} (pos : 0 < ε) (h : Eventually fun t => ε ≤ f t) (y : K) :
    Eventually fun t => y < ((t : Int) : K) * f t := by
  obtain ⟨start, h⟩ := h
  refine ⟨start + (Reals.floor (y * ε⁻¹) + 1).toNat, fun t large => ?_⟩
  have floor := Reals.lt_floor_add_one (y * ε⁻¹)
  have past := (cast_le (K := K) (m := Reals.floor (y * ε⁻¹) + 1) (n := t)).2 (by omega)
  rw [cast_add, cast_one] at past
  exact Lean.Grind.Preorder.lt_of_lt_of_le
    ((Lean.Grind.Field.IsOrdered.mul_inv_lt_iff_lt_mul _ _ pos).1 (Lean.Grind.Preorder.lt_of_lt_of_le floor past))
    (Lean.Grind.OrderedRing.mul_le_mul_of_nonneg_left (h t (by omega)) (cast_nonneg.2 (by omega)))

theorem stays_away {p : Curve} (h : p.lead ≠ 0) : ∃ ε : K, 0 < ε ∧ Eventually fun t => ε ≤ p.lead * p.at K t := by
  induction p with
  | nil => exact (h rfl).elim
  | cons c rest ih =>
    simp only [lead, Curve.at] at h ⊢
    split
    · rw [if_pos ‹_›] at h
      refine ⟨c.num * ofRat c, ?_, .always fun t => by rw [at_of_lead (p := rest) ‹_›]; grind⟩
      have square := Lean.Grind.OrderedRing.sq_pos (mt (ofRat_eq_zero (K := K)).1 (mt Rat.num_eq_zero.2 h))
      rw [← den_mul_ofRat, Lean.Grind.Semiring.mul_assoc]
      exact mul_pos (den_pos c) (by rwa [Lean.Grind.Semiring.pow_two] at square)
    · obtain ⟨ε, pos, away⟩ := ih ‹_›
      exact ⟨1, by grind, (outgrows pos away (1 - (lead rest : K) * ofRat c)).imp fun t _ => by grind⟩

/-- A curve that moves passes every number, in the direction of its leading coefficient. -/
theorem passes {p : Curve} (moves : lead p.tail ≠ 0) (y : K) :
    Eventually fun t => if 0 < lead p.tail then y < p.at K t else p.at K t < y := by
  obtain _ | ⟨c, rest⟩ := p; exact (moves rfl).elim
  simp only [List.tail] at moves ⊢
  obtain ⟨ε, pos, away⟩ := stays_away (K := K) moves
  refine (outgrows pos away ((lead rest : K) * (y - ofRat c))).imp fun t past => ?_
  have past : 0 < (lead rest : K) * (Curve.at K t (c :: rest) - y) := by rw [Curve.at]; grind
  have := Lean.Grind.OrderedRing.mul_pos_iff.1 past
  have := cast_pos (K := K) (n := lead rest)
  clear past away pos
  grind

theorem sign (K : Type) [Reals K] (p : Curve) :
    Eventually fun t => (p.at K t = 0 ↔ p.lead = 0) ∧ (p.at K t ≤ 0 ↔ p.lead ≤ 0) := by
  by_cases zero : p.lead = 0
  · exact .always fun t => by simp [at_of_lead zero, zero]
  obtain ⟨ε, pos, away⟩ := stays_away (K := K) zero
  refine away.imp fun t h => ?_
  have := Lean.Grind.OrderedRing.mul_pos_iff.1 (Lean.Grind.Preorder.lt_of_lt_of_le pos h)
  have := cast_pos (K := K) (n := p.lead)
  clear h away pos
  grind

def same (p q : Curve) : Bool := (sub p q).lead = 0

def le (p q : Curve) : Bool := (sub p q).lead ≤ 0

theorem compare (K : Type) [Reals K] (p q : Curve) :
    Eventually fun t => (p.at K t = q.at K t ↔ same p q) ∧ (p.at K t ≤ q.at K t ↔ le p q) :=
  (sign K (sub p q)).imp fun t h => by rw [at_sub] at h; simp only [same, le, decide_eq_true_eq]; grind

def still? (p : Curve) : Option Rat := if lead p.tail = 0 then p.headD 0 else none

theorem at_still {p : Curve} {c : Rat} (h : p.still? = some c) : p.at K t = ofRat c := by
  rw [still?, Option.ite_none_right_eq_some, Option.some.injEq] at h
  obtain _ | ⟨a, rest⟩ := p
  · simp [← h.2]
  · rw [Curve.at, at_of_lead (p := rest) h.1, ← h.2, List.headD]; grind

/-- Without zeros at the end, so that equal polynomials are equal lists. -/
def trim : Curve → Curve
  | [] => []
  | c :: rest => let above := trim rest; if above.isEmpty && c.num = 0 then [] else c :: above

theorem at_trim (p : Curve) : p.trim.at K t = p.at K t := by
  induction p with
  | nil => rfl
  | cons c rest ih =>
    simp only [trim, Bool.and_eq_true, List.isEmpty_iff, decide_eq_true_eq, Rat.num_eq_zero]
    split
    · rename_i h; rw [Curve.at.eq_2, ← ih, h.1, h.2, ofRat_zero, at_nil]; grind
    · rw [Curve.at, Curve.at, ih]

theorem lead_cons {c : Rat} {rest : Curve} : lead (c :: rest) = 0 ↔ c = 0 ∧ lead rest = 0 := by
  simp only [lead]; split <;> simp [*]

theorem trim_of_same {p q : Curve} (h : same p q) : p.trim = q.trim := by
  have zero (p : Curve) (h : p.lead = 0) : p.trim = [] := by induction p <;> simp_all [lead_cons, trim]
  have negated (q : Curve) (h : lead (q.map (-·)) = 0) : q.lead = 0 := by
    induction q with
    | nil => rfl
    | cons c rest ih => rw [List.map, lead_cons] at h; exact lead_cons.2 ⟨by grind, ih h.2⟩
  rw [same, decide_eq_true_eq, sub] at h
  induction p generalizing q with
  | nil => exact (zero q (negated q (by simpa [add] using h))).symm
  | cons a p ih =>
    obtain _ | ⟨b, q⟩ := q; exact zero _ h
    rw [List.map, add, lead_cons, plus_eq] at h
    rw [trim, trim, ih h.2, show a = b by grind]

/-- Lists of polynomials that differ soon differ as numbers. -/
theorem apart (K : Type) [Reals K] (ps qs : List Curve) :
    Eventually fun t => ps.map (Curve.at K t) = qs.map (Curve.at K t) → ps.map trim = qs.map trim := by
  induction ps generalizing qs with
  | nil => exact .always (by simp)
  | cons p ps ih =>
    obtain _ | ⟨q, qs⟩ := qs; exact .always nofun
    refine ((compare K p q).and (ih qs)).imp fun t h same => ?_
    rw [List.map, List.map, trim_of_same (h.1.1.1 (List.cons.inj same).1), h.2 (List.cons.inj same).2]

def isWhole (p : Curve) : Bool := p.all (·.den = 1)

theorem whole {p : Curve} (h : p.isWhole) : Whole (p.at K t) := by
  induction p with
  | nil => exact .zero
  | cons c rest ih =>
    rw [isWhole, List.all_cons, Bool.and_eq_true, decide_eq_true_eq] at h
    exact .add (.ofRat h.1) (.mul (.cast _) (ih h.2))

def floor? : Curve → Option Curve
  | [] => some []
  | c :: rest => if isWhole rest then (c.floor : Rat) :: rest else none

theorem at_floor {p q : Curve} (h : p.floor? = some q) : (Reals.floor (p.at K t) : K) = q.at K t := by
  obtain _ | ⟨c, rest⟩ := p
  · cases h
    rw [at_nil, floor_eq (n := 0) (by simp) (by rw [cast_zero]; grind), cast_zero]
  · rw [floor?] at h
    split at h <;> cases h
    obtain ⟨n, same⟩ := (Whole.cast (K := K) t).mul (whole (t := t) ‹_›)
    rw [Curve.at, Curve.at, same, floor_ofRat_add, cast_add, ofRat_int]

end Curve
end Farkas
