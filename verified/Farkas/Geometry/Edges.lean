import Farkas.Geometry.Space

/-! Some rows cut space into cones. Every vector is a sum of edges of its own cone, no more of them than that cone has
dimensions. This one step, taken again and again, replaces the theorems of Minkowski, Weyl and Carathéodory. -/
namespace Farkas.Geometry

variable {K : Type} [Reals K] {N : Nat} {R : List (Vec K N)} {y z d g : Vec K N}

/-- `a` has the sign of `b`, or is zero. -/
def Along (a b : K) : Prop := (0 ≤ b → 0 ≤ a) ∧ (b ≤ 0 → a ≤ 0)

theorem Along.mul {a b : K} (h : Along a b) (e : K) : Along (a * e) (b * e) := by
  have nonneg {a b : K} (h : Along a b) (e : K) : 0 ≤ b * e → 0 ≤ a * e := by
    simp only [Lean.Grind.OrderedRing.mul_nonneg_iff]
    exact Or.imp (And.imp_left h.1) (And.imp_left h.2)
  have := nonneg h (-e)
  rw [Lean.Grind.Ring.mul_neg, Lean.Grind.Ring.mul_neg] at this
  exact ⟨nonneg h e, by simpa only [Lean.Grind.OrderedAdd.neg_nonneg_iff]⟩

/-- `g` lies in the closed cone of `y`. -/
def Conforms (R : List (Vec K N)) (g y : Vec K N) : Prop := ∀ r ∈ R, Along (inner r g) (inner r y)

/-- `d` lies in every hyperplane that `y` does. -/
def InFace (R : List (Vec K N)) (d y : Vec K N) : Prop := ∀ r ∈ R, inner r y = 0 → inner r d = 0

theorem Conforms.refl : Conforms R y y := fun _ _ => ⟨id, id⟩

theorem Conforms.trans (h : Conforms R g z) (k : Conforms R z y) : Conforms R g y := fun r mem =>
  ⟨(h r mem).1 ∘ (k r mem).1, (h r mem).2 ∘ (k r mem).2⟩

theorem Conforms.inFace (h : Conforms R g y) : InFace R g y := fun r mem zero =>
  Std.le_antisymm ((h r mem).2 (zero ▸ Std.le_refl _)) ((h r mem).1 (zero ▸ Std.le_refl _))

def IsEdge (R : List (Vec K N)) (g : Vec K N) : Prop := ¬ Null g ∧ ∀ d, InFace R d g → Multiple d g

/-- The cones hold no line. -/
def Pointed (R : List (Vec K N)) : Prop := ∀ d, (∀ r ∈ R, inner r d = 0) → Null d

/-- The cone of `y` has at most `m` dimensions. -/
def Dimension (R : List (Vec K N)) (y : Vec K N) (m : Nat) : Prop :=
  ∃ bs : List (Vec K N), bs.length ≤ m ∧ ∀ d, InFace R d y → Span bs d

theorem Dimension.null (h : Dimension R y 0) : Null y := by
  obtain ⟨_ | _, short, spans⟩ := h
  · exact (spans y fun _ _ => id).of_nil
  · cases short

theorem Dimension.drop {m : Nat} (h : Dimension R y (m + 1)) (inside : InFace R z y) {r} (mem : r ∈ R)
    (before : inner r y ≠ 0) (after : inner r z = 0) : Dimension R z m := by
  classical
  obtain ⟨bs, short, spans⟩ := h
  obtain ⟨p, listed, pivot⟩ : ∃ p ∈ bs, inner r p ≠ 0 := by
    simpa using mt (spans y fun _ _ => id).orthogonal before
  refine ⟨(bs.erase p).map (eliminate r p), by rw [List.length_map, List.length_erase_of_mem listed]; omega, fun d face => ?_⟩
  refine (spans d fun s mem zero => face s mem (inside s mem zero)).cut pivot (fun b listed => ?_) (face r mem after)
  by_cases same : b = p
  · exact .null (same ▸ eliminate_self r b)
  · exact .mem (List.mem_map_of_mem ((List.mem_erase_of_ne same).2 listed))

theorem exists_least {α : Type} (key : α → K) (p : α → Prop) (list : List α) (some : ∃ a ∈ list, p a) :
    ∃ a ∈ list, p a ∧ ∀ b ∈ list, p b → key a ≤ key b := by
  induction list with
  | nil => simp at some
  | cons head rest ih =>
    by_cases more : ∃ a ∈ rest, p a
    · obtain ⟨a, mem, yes, least⟩ := ih more
      clear ih some more
      by_cases first : p head ∧ key head ≤ key a
      · exact ⟨head, .head _, first.1, List.forall_mem_cons.2
          ⟨fun _ => Std.le_refl _, fun b mem yes => Std.le_trans first.2 (least b mem yes)⟩⟩
      · exact ⟨a, .tail _ mem, yes, List.forall_mem_cons.2 ⟨by clear least; grind, least⟩⟩
    · exact ⟨head, .head _, by simpa [more] using some, List.forall_mem_cons.2
        ⟨fun _ => Std.le_refl _, fun b mem yes => (more ⟨b, mem, yes⟩).elim⟩⟩

/-- Moves `y` along `d`, in whichever direction meets a further hyperplane first. -/
theorem exists_move (pointed : Pointed R) {m : Nat} (dimension : Dimension R y (m + 1)) (face : InFace R d y)
    (nonzero : ¬ Null d) :
    ∃ μ, Conforms R (mix 1 y (-μ) d) y ∧ Dimension R (mix 1 y (-μ) d) m ∧ (Conforms R d y → 0 < μ) := by
  classical
  obtain ⟨ratio, exact⟩ : ∃ ratio : Vec K N → K, ∀ r, inner r d ≠ 0 → inner r y = ratio r * inner r d :=
    ⟨fun r => inner r y / inner r d, fun r h => (Lean.Grind.Field.div_mul_cancel h).symm⟩
  obtain ⟨r, mem, moves, least⟩ := exists_least (fun r => if 0 ≤ ratio r then ratio r else -ratio r) (inner · d ≠ 0) R
    (by simpa using mt (pointed d) nonzero)
  have conforms : Conforms R (mix 1 y (-ratio r) d) y := fun s listed => by
    rw [inner_mix]
    by_cases still : inner s d = 0
    · rw [show 1 * inner s y + -ratio r * inner s d = inner s y by rw [still]; grind]; exact ⟨id, id⟩
    have smaller := least s listed still
    rw [exact s still, show 1 * (ratio s * inner s d) + -ratio r * inner s d = (ratio s - ratio r) * inner s d by grind]
    refine Along.mul ?_ _
    clear least exact
    grind [Along]
  have before := mt (face r mem) moves
  have value := exact r moves
  clear least exact
  refine ⟨ratio r, conforms, dimension.drop conforms.inFace mem before (by rw [inner_mix]; grind), fun along => ?_⟩
  have along := along r mem
  have sign := Lean.Grind.OrderedRing.mul_pos_iff (a := ratio r) (b := inner r d)
  have other := Lean.Grind.OrderedRing.mul_nonneg_iff (a := ratio r) (b := inner r d)
  rw [← value] at sign other
  clear value
  grind [Along]

theorem exists_edge (pointed : Pointed R) {m : Nat} (dimension : Dimension R y m) (nonzero : ¬ Null y) :
    ∃ g, IsEdge R g ∧ Conforms R g y := by
  induction m generalizing y with
  | zero => exact (nonzero dimension.null).elim
  | succ m ih =>
    by_cases edge : ∀ d, InFace R d y → Multiple d y
    · exact ⟨y, ⟨nonzero, edge⟩, .refl⟩
    obtain ⟨d, face, aside⟩ : ∃ d, InFace R d y ∧ ¬ Multiple d y := by simpa using edge
    obtain ⟨μ, conforms, lower, _⟩ := exists_move pointed dimension face fun null => aside ⟨0, fun j => by rw [null j]; grind⟩
    refine let ⟨g, edge, inside⟩ := ih lower fun null => ?_; ⟨g, edge, inside.trans conforms⟩
    have same (j) : y j = μ * d j := by have := null j; simp only [mix] at this; grind
    have : μ ≠ 0 := fun zero => nonzero fun j => by rw [same, zero]; grind
    exact aside ⟨μ⁻¹, fun j => by rw [same]; clear same; grind⟩

/-- A vector is a multiple of an edge of its cone, plus a vector of a cone of fewer dimensions. -/
theorem split_edge (pointed : Pointed R) {m : Nat} (dimension : Dimension R y (m + 1)) (nonzero : ¬ Null y) :
    ∃ g e z, IsEdge R g ∧ Conforms R g y ∧ Multiple e g ∧ Conforms R e y ∧ Conforms R z y ∧ Dimension R z m ∧
      y = mix 1 e 1 z := by
  obtain ⟨g, edge, inside⟩ := exists_edge pointed dimension nonzero
  obtain ⟨μ, conforms, lower, positive⟩ := exists_move pointed dimension inside.inFace edge.1
  refine ⟨g, fun j => μ * g j, _, edge, inside, ⟨μ, fun _ => rfl⟩, .trans (fun r _ => ?_) inside, conforms, lower,
    funext fun j => by simp only [mix]; grind⟩
  rw [inner_scaled r (c := μ) (w := g) fun _ => rfl]
  have := sign_mul (positive inside) (inner r g)
  generalize μ * inner r g = a at *
  clear positive
  grind [Along]

end Farkas.Geometry
