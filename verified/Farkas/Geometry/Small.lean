import Farkas.Geometry.Edges

/-! The theorem of the bound B, for any bound on the edges. Coordinate 0 is the `t` of `spec/bound.md`: it is 1 at a point
and 0 in a direction. -/
namespace Farkas.Geometry

variable {K : Type} [Reals K] {n : Nat} {C R : List (Vec K (n + 1))} {y z g : Vec K (n + 1)} {β k l : K}

def Within (bound a : K) : Prop := -bound ≤ a ∧ a ≤ bound

theorem Within.mul {a b p q : K} (h : Within p a) (k : Within q b) : Within (p * q) (a * b) := by
  unfold Within at *
  have first := mul_nonneg (a := p - a) (b := q - b) (by grind) (by grind)
  have second := mul_nonneg (a := p + a) (b := q + b) (by grind) (by grind)
  have third := mul_nonneg (a := p - a) (b := q + b) (by grind) (by grind)
  have fourth := mul_nonneg (a := p + a) (b := q - b) (by grind) (by grind)
  grind

/-- `g` is a multiple of a point, or of an integer direction, whose coordinates are at most `β`. -/
def Short (β : K) (g : Vec K (n + 1)) : Prop :=
  ∃ b, Multiple g b ∧ (∀ j, Within β (b j)) ∧ (b 0 = 1 ∨ b 0 = 0 ∧ ∀ j, Whole (b j))

theorem Short.multiple (h : Short β g) (multiple : Multiple y g) : Short β y :=
  let ⟨b, ⟨c, first⟩, rest⟩ := h
  let ⟨e, second⟩ := multiple
  ⟨b, ⟨e * c, fun j => by rw [second, first, Lean.Grind.Semiring.mul_assoc]⟩, rest⟩

def InCone (C : List (Vec K (n + 1))) (y : Vec K (n + 1)) : Prop := 0 ≤ y 0 ∧ ∀ r ∈ C, inner r y ≤ 0

/-- `small` differs from `y` by an integer direction, makes the same rows tight, and is no larger than `k` allows. -/
structure StandsFor (C : List (Vec K (n + 1))) (β k : K) (small y : Vec K (n + 1)) : Prop where
  whole : ∀ j, Whole (y j - small j)
  first : small 0 = y 0
  rows : ∀ r ∈ C, inner r y ≤ 0 ∧ inner r small ≤ 0 ∧ (inner r small = 0 ↔ inner r y = 0)
  within : ∀ j, Within (β * (y 0 + k)) (small j)

def Near (C : List (Vec K (n + 1))) (β k : K) (y : Vec K (n + 1)) : Prop := ∃ small, StandsFor C β k small y

theorem Near.add : Near C β k y → Near C β l z → Near C β (k + l) (mix 1 y 1 z)
  | ⟨u, hu⟩, ⟨w, hw⟩ => by
    refine ⟨mix 1 u 1 w, fun j => ?_, by simp only [mix, hu.first, hw.first], fun r mem => ?_, fun j => ?_⟩
    · exact cast (congrArg _ (by simp only [mix]; grind)) ((hu.whole j).add (hw.whole j))
    · have := hu.rows r mem
      have := hw.rows r mem
      rw [inner_mix, inner_mix]
      grind
    · have := hu.within j
      have := hw.within j
      simp only [Within, mix] at *
      grind

theorem Near.mono (nonneg : 0 ≤ β) (le : k ≤ l) : Near C β k y → Near C β l y
  | ⟨u, h⟩ => ⟨u, h.whole, h.first, h.rows, fun j => by
    have := h.within j
    have := mul_nonneg nonneg (b := l - k) (by grind)
    simp only [Within] at *
    grind⟩

theorem near_self (cone : InCone C y) (within : ∀ j, Within (β * y 0) (y j)) : Near C β 0 y :=
  ⟨y, fun j => cast (congrArg _ (by grind)) Whole.zero, rfl, fun r mem => ⟨cone.2 r mem, cone.2 r mem, .rfl⟩,
    by rwa [Lean.Grind.Semiring.add_zero]⟩

theorem near_null (null : Null y) : Near C β 0 y :=
  near_self ⟨null 0 ▸ Std.le_refl _, fun r _ => inner_null r null ▸ Std.le_refl _⟩ fun j => by
    rw [null, null, Within]; grind

/-- Any number is a whole number away from one of its sign that lies in [-1, 1]. -/
theorem exists_rest (c : K) : ∃ e, Whole (c - e) ∧ Within 1 e ∧ Along e c ∧ Along c e := by
  have low := Reals.floor_le c
  have high := Reals.lt_floor_add_one c
  have whole := Whole.cast (K := K) (Reals.floor c)
  generalize (Reals.floor c : K) = f at *
  by_cases zero : c = 0
  · exact ⟨0, cast (congrArg _ (by grind)) Whole.zero, by grind [Within, Along]⟩
  by_cases negative : c < 0
  · exact ⟨c - f - 1, cast (congrArg _ (by grind)) (whole.add .one), by grind [Within, Along]⟩
  by_cases exact : c = f
  · exact ⟨1, exact ▸ whole.sub .one, by grind [Within, Along]⟩
  · exact ⟨c - f, cast (congrArg _ (by grind)) whole, by grind [Within, Along]⟩

open Classical in
theorem Short.near (h : Short β g) (cone : InCone C g) : Near C β (if g 0 = 0 then 1 else 0) g := by
  obtain ⟨b, ⟨c, same⟩, within, point | ⟨direction, whole⟩⟩ := h
  · have first : g 0 = c := by rw [same, point]; grind
    have nonneg : 0 ≤ β := by have := within 0; grind [Within]
    refine (near_self cone fun j => ?_).mono nonneg (by split <;> grind)
    rw [same j, first, Lean.Grind.CommSemiring.mul_comm c]
    exact (within j).mul (by have := cone.1; grind [Within])
  have first : g 0 = 0 := by rw [same, direction]; grind
  obtain ⟨e, gap, unit, forth, back⟩ := exists_rest c
  refine ⟨fun j => e * b j, fun j => ?_, by simp only [first, direction]; grind, fun r mem => ?_, fun j => ?_⟩
  · exact cast (congrArg _ (by rw [same]; grind)) (gap.mul (whole j))
  · have inside := cone.2 r mem
    have forth := forth.mul (inner r b)
    have back := back.mul (inner r b)
    rw [← inner_scaled r same, ← inner_scaled r (u := fun j => e * b j) fun _ => rfl] at forth back
    clear same within whole
    grind [Along]
  · rw [if_pos first, first, Lean.Grind.AddCommMonoid.zero_add, Lean.Grind.CommSemiring.mul_comm e]
    exact (within j).mul unit

open Classical in
/-- Of the edges that add up to a point, at least one is a point itself. Only the others count. -/
theorem near_of_edges (nonneg : 0 ≤ β) (pointed : Pointed R) (cone : ∀ g, Conforms R g y → InCone C g)
    (short : ∀ g, IsEdge R g → Conforms R g y → Short β g) {m : Nat} (dimension : Dimension R y m) :
    Near C β (((m : Int) : K) - if y 0 = 0 then 0 else 1) y := by
  induction m generalizing y with
  | zero => exact (near_null dimension.null).mono nonneg (by rw [if_pos (dimension.null 0)]; simp; grind)
  | succ m ih =>
    have positive := (cast_nonneg (K := K) (n := m)).2 (by omega)
    rw [Int.natCast_succ, cast_add, cast_one]
    generalize ((m : Int) : K) = size at *
    by_cases null : Null y
    · exact (near_null null).mono nonneg (by clear ih cone short; grind)
    obtain ⟨g, e, z, edge, inside, multiple, first, second, lower, sum⟩ := split_edge pointed dimension null
    have one := ((short g edge inside).multiple multiple).near (cone e first)
    have rest := ih (fun g h => cone g (h.trans second)) (fun g edge h => short g edge (h.trans second)) lower
    rw [sum]
    refine (one.add rest).mono nonneg ?_
    rw [show mix 1 e 1 z 0 = e 0 + z 0 by simp only [mix]; grind]
    clear ih cone short one rest sum
    grind

/-- Lines are directions that no row notices. -/
theorem near_of_lines {lines : List (Vec K (n + 1))} (h : Span lines y)
    (each : ∀ l ∈ lines, Short β l ∧ l 0 = 0 ∧ ∀ r ∈ C, inner r l = 0) : Near C β ((lines.length : Int) : K) y := by
  induction lines generalizing y with
  | nil => simpa using near_null h.of_nil
  | cons l rest ih =>
    rw [List.forall_mem_cons] at each
    obtain ⟨c, w, spanned, sum⟩ := h.peel
    obtain ⟨short, direction, unnoticed⟩ := each.1
    have first : c * l 0 = 0 := by rw [direction]; grind
    have one := (short.multiple (y := fun j => c * l j) ⟨c, fun _ => rfl⟩).near (C := C)
      ⟨by simp only [first]; exact Std.le_refl _, fun r mem => by
        rw [inner_scaled r (c := c) (w := l) fun _ => rfl, unnoticed r mem]; grind⟩
    rw [if_pos first] at one
    rw [List.length_cons, Int.natCast_succ, Int.add_comm, cast_add, cast_one,
      show y = mix 1 (fun j => c * l j) 1 w from funext fun j => by rw [sum, mix]; grind]
    exact one.add (ih spanned each.2)

end Farkas.Geometry
