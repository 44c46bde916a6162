import Farkas.Number

/-! The little linear algebra that the bound B needs. -/
namespace Farkas.Geometry

variable {K : Type} [Reals K] {N : Nat}

abbrev Vec (K : Type) (N : Nat) := Fin N → K

variable {u w y : Vec K N} {bs cs : List (Vec K N)}

def mix (a : K) (u : Vec K N) (b : K) (w : Vec K N) : Vec K N := fun j => a * u j + b * w j

def unit (i : Fin N) : Vec K N := fun j => if j = i then 1 else 0

def Null (y : Vec K N) : Prop := ∀ j, y j = 0

/-- `d` is a multiple of `g`. -/
def Multiple (d g : Vec K N) : Prop := ∃ c, ∀ j, d j = c * g j

def innerOn : List (Fin N) → Vec K N → Vec K N → K
  | [], _, _ => 0
  | j :: rest, u, w => u j * w j + innerOn rest u w

def inner (u w : Vec K N) : K := innerOn (List.finRange N) u w

theorem inner_comm (u w : Vec K N) : inner u w = inner w u := by
  unfold inner; induction List.finRange N <;> grind [innerOn]

theorem inner_mix (r : Vec K N) (a u b w) : inner r (mix a u b w) = a * inner r u + b * inner r w := by
  unfold inner; induction List.finRange N <;> grind [innerOn, mix]

theorem mix_inner (a u b w) (r : Vec K N) : inner (mix a u b w) r = a * inner u r + b * inner w r := by
  rw [inner_comm, inner_mix, inner_comm r, inner_comm r]

theorem inner_scaled (r : Vec K N) {c : K} (h : ∀ j, u j = c * w j) : inner r u = c * inner r w := by
  unfold inner; induction List.finRange N <;> simp only [innerOn, *] <;> grind

theorem inner_null (r : Vec K N) (h : Null y) : inner r y = 0 := by
  rw [inner_scaled r (c := 0) (w := y) fun j => by rw [h j]; grind]; grind

theorem innerOn_unit {js : List (Fin N)} (once : js.Nodup) (y : Vec K N) (i : Fin N) :
    innerOn js y (unit i) = if i ∈ js then y i else 0 := by
  induction once with
  | nil => rfl
  | cons new _ ih => rw [innerOn, ih, unit]; grind

theorem inner_unit (y : Vec K N) (i : Fin N) : inner y (unit i) = y i := by
  rw [inner, innerOn_unit (List.nodup_finRange N), if_pos (List.mem_finRange i)]

theorem innerOn_self (js : List (Fin N)) (y : Vec K N) : 0 ≤ innerOn js y y ∧ ∀ j ∈ js, y j * y j ≤ innerOn js y y := by
  induction js with
  | nil => simp [innerOn]
  | cons i rest ih =>
    have := square_nonneg (y i)
    rw [innerOn, List.forall_mem_cons]
    exact ⟨by grind, by grind, fun j mem => by have := ih.2 j mem; grind⟩

theorem inner_self (y : Vec K N) : 0 ≤ inner y y := (innerOn_self _ y).1

theorem square_le_inner (y : Vec K N) (j : Fin N) : y j * y j ≤ inner y y := (innerOn_self _ y).2 j (List.mem_finRange j)

theorem null_of_inner (h : inner y y = 0) : Null y := fun j =>
  (Lean.Grind.Field.of_mul_eq_zero (Std.le_antisymm (h ▸ square_le_inner y j) (square_nonneg _))).elim id id

inductive Span (bs : List (Vec K N)) : Vec K N → Prop
  | null {y : Vec K N} : Null y → Span bs y
  | mem {y : Vec K N} : y ∈ bs → Span bs y
  | mix {u w y : Vec K N} (a b : K) : Span bs u → Span bs w → (∀ j, y j = a * u j + b * w j) → Span bs y

theorem Span.scale (h : Span bs u) (c : K) (same : ∀ j, y j = c * u j) : Span bs y :=
  .mix c 0 h h fun j => by rw [same]; grind

theorem Span.trans (h : Span bs y) (all : ∀ b ∈ bs, Span cs b) : Span cs y := by
  induction h with
  | null h => exact .null h
  | mem h => exact all _ h
  | mix a b _ _ same left right => exact .mix a b left right same

theorem Span.orthogonal (h : Span bs y) {r : Vec K N} (all : ∀ b ∈ bs, inner r b = 0) : inner r y = 0 := by
  induction h with
  | null h => exact inner_null r h
  | mem h => exact all _ h
  | @mix u w y a b _ _ same left right =>
    rw [show y = Geometry.mix a u b w from funext same, inner_mix, left, right]; grind

theorem Span.of_nil (h : Span [] y) : Null y := null_of_inner (h.orthogonal nofun)

theorem Span.peel {b : Vec K N} (h : Span (b :: bs) y) : ∃ c w, Span bs w ∧ ∀ j, y j = c * b j + w j := by
  induction h with
  | @null y h => exact ⟨0, y, .null h, by grind⟩
  | @mem y h =>
    rcases List.mem_cons.1 h with rfl | h
    · exact ⟨1, fun _ => 0, .null fun _ => rfl, by grind⟩
    · exact ⟨0, y, .mem h, by grind⟩
  | mix p q _ _ same left right =>
    obtain ⟨c, u, hu, left⟩ := left
    obtain ⟨e, w, hw, right⟩ := right
    exact ⟨p * c + q * e, Geometry.mix p u q w, .mix p q hu hw fun _ => rfl, fun j => by
      rw [same, left, right, Geometry.mix]; grind⟩

def units (K : Type) [Reals K] (N : Nat) : List (Vec K N) := (List.finRange N).map unit

theorem span_units (y : Vec K N) : Span (units K N) y := by
  suffices ∀ (js : List (Fin N)) (y : Vec K N), (∀ j, j ∉ js → y j = 0) → Span (units K N) y from
    this (List.finRange N) y (by simp)
  intro js
  induction js with
  | nil => exact fun y h => .null fun j => h j nofun
  | cons i rest ih =>
    refine fun y h => .mix (y i) 1 (.mem (List.mem_map_of_mem (List.mem_finRange i)))
      (ih (fun j => if j = i then 0 else y j) (by grind)) fun j => ?_
    simp only [unit]
    split <;> grind

/-- `u`, moved along the pivot `p` until it is orthogonal to `r`, and scaled so that no fraction is needed. -/
def eliminate (r p u : Vec K N) : Vec K N := mix (inner r p) u (-inner r u) p

theorem eliminate_self (r p : Vec K N) : Null (eliminate r p p) := fun j => by simp only [eliminate, mix]; grind

/-- One step of Gauss's method. -/
theorem Span.cut {r p : Vec K N} (h : Span bs y) (pivot : inner r p ≠ 0) (all : ∀ b ∈ bs, Span cs (eliminate r p b))
    (orthogonal : inner r y = 0) : Span cs y := by
  have image : Span cs (eliminate r p y) := by
    clear orthogonal
    induction h with
    | null h => exact .null fun j => by simp only [eliminate, Geometry.mix, inner_null r h, h j]; grind
    | mem h => exact all _ h
    | @mix u w y a b _ _ same left right =>
      refine .mix a b left right fun j => ?_
      rw [show y = Geometry.mix a u b w from funext same]
      simp only [eliminate, inner_mix]
      simp only [Geometry.mix]
      clear left right all same
      grind
  refine image.scale (inner r p)⁻¹ fun j => ?_
  simp only [eliminate, Geometry.mix, orthogonal]
  clear image all
  grind

/-- Fewer than `N` vectors leave a direction that is orthogonal to all of them. -/
theorem exists_orthogonal (rs : List (Vec K N)) (few : rs.length < N) : ∃ d, ¬ Null d ∧ ∀ r ∈ rs, inner r d = 0 := by
  classical
  suffices ∀ js : List (Fin N), js.Nodup → ∀ rs : List (Vec K N), rs.length < js.length →
      ∃ d : Vec K N, (∃ j ∈ js, d j ≠ 0) ∧ ∀ r ∈ rs, inner r d = 0 from
    let ⟨d, ⟨j, _, nonzero⟩, all⟩ := this _ (List.nodup_finRange N) rs (by simpa)
    ⟨d, fun null => nonzero (null j), all⟩
  intro js once
  induction once with
  | nil => nofun
  | @cons i js new _ ih =>
    intro rs few
    by_cases free : ∀ r ∈ rs, r i = 0
    · exact ⟨unit i, ⟨i, .head _, by simp [unit]⟩, by simpa only [inner_unit]⟩
    obtain ⟨p, mem, pivot⟩ : ∃ p ∈ rs, p i ≠ 0 := by simpa using free
    have := List.length_pos_of_mem mem
    obtain ⟨d, ⟨j, inside, nonzero⟩, all⟩ := ih ((rs.erase p).map fun r => mix (p i) r (-r i) p) (by
      rw [List.length_map, List.length_erase_of_mem mem]; rw [List.length_cons] at few; omega)
    refine ⟨mix (p i) d (-inner p d) (unit i), ⟨j, .tail _ inside, ?_⟩, fun r listed => ?_⟩
    · simp only [mix, unit, if_neg (new j inside).symm]
      clear ih all free
      grind
    rw [inner_mix, inner_unit]
    by_cases same : r = p
    · subst same; clear ih all free; grind
    · have := all _ (List.mem_map_of_mem ((List.mem_erase_of_ne same).2 listed))
      rw [mix_inner] at this
      clear ih all free
      grind

/-- Every vector has a projection on the span of any others. -/
theorem exists_projection (bs : List (Vec K N)) (y : Vec K N) : ∃ w, Span bs w ∧ ∀ b ∈ bs, inner b w = inner b y := by
  induction bs generalizing y with
  | nil => exact ⟨fun _ => 0, .null fun _ => rfl, nofun⟩
  | cons b bs ih =>
    obtain ⟨w, hw, forY⟩ := ih y
    obtain ⟨u, hu, forB⟩ := ih b
    -- The part of `b` that is orthogonal to the others.
    obtain ⟨e, he⟩ : ∃ e, e = mix 1 b (-1) u := ⟨_, rfl⟩
    have apart : ∀ c ∈ bs, inner c e = 0 := fun c mem => by rw [he, inner_mix, forB c mem]; grind
    have onU : inner u e = 0 := inner_comm e u ▸ hu.orthogonal fun c mem => inner_comm c e ▸ apart c mem
    have gap : inner u (mix 1 y (-1) w) = 0 := by
      rw [inner_comm]
      exact hu.orthogonal fun c mem => by rw [inner_comm, inner_mix, forY c mem]; grind
    have grow {z} (h : Span bs z) : Span (b :: bs) z := h.trans fun _ mem => .mem (.tail _ mem)
    have split (z) : inner b z = inner e z + inner u z := by rw [he, mix_inner]; grind
    refine ⟨mix 1 w ((inner e y - inner e w) / inner e e) e,
      .mix _ _ (grow hw) (.mix 1 (-1) (.mem (.head _)) (grow hu) (congrFun he)) fun _ => rfl,
      List.forall_mem_cons.2 ⟨?_, fun c mem => by rw [inner_mix, apart c mem, forY c mem]; grind⟩⟩
    rw [inner_mix] at gap ⊢
    rw [split w, split y, split e, onU]
    have null (zero : inner e e = 0) (z) : inner e z = 0 := inner_comm z e ▸ inner_null z (null_of_inner zero)
    have first := fun zero => null zero y
    have second := fun zero => null zero w
    clear null split grow apart forY forB ih he hw hu
    grind

end Farkas.Geometry
