import Farkas.Geometry.Space

/-! Hadamard's bound without determinants. The square of the volume of a basis is the product of the pivots of its Gram
matrix. The integer vectors of a lattice that are orthogonal to an integer row have a basis whose volume is at most the
lattice's times the row's length. -/
namespace Farkas.Geometry

variable {K : Type} [Reals K] {N : Nat} {u w : Vec K N} {rest : List (Vec K N)} {V ρ : K}

abbrev Metric (K : Type) (N : Nat) := Vec K N → Vec K N → K

variable {B : Metric K N}

structure Bilinear (B : Metric K N) : Prop where
  comm : ∀ u w, B u w = B w u
  right : ∀ r a u b w, B r (mix a u b w) = a * B r u + b * B r w

theorem Bilinear.left (h : Bilinear B) (a u b w r) : B (mix a u b w) r = a * B u r + b * B w r := by
  rw [h.comm, h.right, h.comm r, h.comm r]

/-- The product of the parts of two vectors that are orthogonal to `b`. -/
def across (B : Metric K N) (b : Vec K N) : Metric K N := fun u w => B u w - B u b * B w b * (B b b)⁻¹

theorem Bilinear.across (h : Bilinear B) (b : Vec K N) : Bilinear (across B b) := by
  refine ⟨fun u w => ?_, fun r p u q w => ?_⟩ <;> simp only [Geometry.across] <;> generalize (B b b)⁻¹ = i
  · rw [h.comm u w]; grind
  · rw [h.right, h.left]; grind

/-- The vectors are independent, and the square of their volume is at most `V`. -/
def Volume (B : Metric K N) : List (Vec K N) → K → Prop
  | [], V => 1 ≤ V
  | b :: rest, V => 0 < B b b ∧ Volume (across B b) rest (V * (B b b)⁻¹)

theorem mul_inv {a : K} (h : 0 < a) : a * a⁻¹ = 1 := Lean.Grind.Field.mul_inv_cancel (Lean.Grind.Preorder.ne_of_gt h)

/-- Two steps of elimination, in a form that does not show their order. -/
theorem two_steps {a h c i k x₁ x₂ y₁ y₂ z : K} (first : a * i = 1) (second : (c - h * h * i) * k = 1) :
    z - x₁ * y₁ * i - (x₂ - x₁ * h * i) * (y₂ - y₁ * h * i) * k =
      z - (c * x₁ * y₁ - h * (x₁ * y₂ + x₂ * y₁) + a * x₂ * y₂) * (i * k) := by
  grind

theorem Volume.swap (bilinear : Bilinear B) (h : Volume B (u :: w :: rest) V) : Volume B (w :: u :: rest) V := by
  obtain ⟨first, second, others⟩ := h
  have forth : B u u * across B u w w = B u u * B w w - B u w * B u w := by
    have := mul_inv first
    rw [across, bilinear.comm w u]; generalize (B u u)⁻¹ = i at *; clear others; grind
  have area := mul_pos first second
  have third : 0 < B w w := (sign_mul first _).1.1 (by have := square_nonneg (B u w); clear others; grind)
  have back : B w w * across B w u u = B u u * across B u w w := by
    have := mul_inv third
    rw [forth, across]; generalize (B w w)⁻¹ = i at *; clear others forth area; grind
  have fourth : 0 < across B w u u := (sign_mul third _).1.1 (back ▸ area)
  have inverses : (B w w)⁻¹ * (across B w u u)⁻¹ = (B u u)⁻¹ * (across B u w w)⁻¹ := by
    rw [← Lean.Grind.Field.inv_mul, back, Lean.Grind.Field.inv_mul]
  refine ⟨third, fourth, ?_⟩
  suffices across (across B w) u = across (across B u) w by
    rwa [this, Lean.Grind.Semiring.mul_assoc, inverses, ← Lean.Grind.Semiring.mul_assoc]
  funext x y
  refine (two_steps (mul_inv third) (mul_inv fourth)).trans (.trans ?_ (two_steps (mul_inv first) (mul_inv second)).symm)
  rw [← across.eq_1 B w u u, ← across.eq_1 B u w w, inverses, bilinear.comm w u]
  generalize (B u u)⁻¹ * (across B u w w)⁻¹ = i
  clear inverses fourth back area forth others second first third
  grind

theorem Volume.shear (bilinear : Bilinear B) (q : K) (h : Volume B (u :: w :: rest) V) :
    Volume B (u :: mix 1 w q u :: rest) V := by
  have same (x) : across B u x (mix 1 w q u) = across B u x w := by
    rw [(bilinear.across u).right, across.eq_1 B u x u, Lean.Grind.Semiring.mul_assoc, mul_inv h.1]
    clear h
    grind
  have pivot : across B u (mix 1 w q u) (mix 1 w q u) = across B u w w := by rw [same, (bilinear.across u).comm, same]
  have : across (across B u) (mix 1 w q u) = across (across B u) w := by
    funext x y
    rw [across.eq_1 (across B u), pivot, same, same]
    rfl
  rwa [Volume, Volume, this, pivot]

/-- A set of vectors that is closed under adding whole multiples, and on which the row is whole. -/
structure Lattice (L : Vec K N → Prop) (r : Vec K N) : Prop where
  closed : ∀ {u w} (q : Int), L u → L w → L (mix 1 w q u)
  whole : ∀ {u}, L u → Whole (inner r u)

variable {L : Vec K N → Prop} {r : Vec K N}

/-- Euclid's algorithm makes the first of two vectors orthogonal to the row. -/
theorem euclid (bilinear : Bilinear B) (lattice : Lattice L r) (hu : L u) (hw : L w) (h : Volume B (u :: w :: rest) V) :
    ∃ u' w', L u' ∧ L w' ∧ inner r u' = 0 ∧ Volume B (u' :: w' :: rest) V ∧ Span [u', w'] u ∧ Span [u', w'] w := by
  obtain ⟨a, first⟩ := lattice.whole hu
  induction size : a.natAbs using Nat.strongRecOn generalizing a u w with | _ n ih
  by_cases zero : a = 0
  · exact ⟨u, w, hu, hw, by rw [first, zero, cast_zero], h, .mem (by simp), .mem (by simp)⟩
  obtain ⟨b, second⟩ := lattice.whole hw
  have remainder : inner r (mix 1 w ((-(b / a) : Int) : K) u) = (b % a : Int) := by
    rw [inner_mix, first, second, Lean.Grind.Semiring.one_mul, ← cast_mul, ← cast_add, Int.emod_def, Int.neg_mul,
      Int.mul_comm, Int.sub_eq_add_neg]
  have smaller : (b % a).natAbs < n := by have := Int.emod_nonneg b zero; have := Int.emod_lt b zero; omega
  obtain ⟨u', w', hu', hw', orthogonal, volume, new, old⟩ :=
    ih _ smaller (lattice.closed _ hu hw) hu ((h.shear bilinear _).swap bilinear) _ remainder rfl
  refine ⟨u', w', hu', hw', orthogonal, volume, old, .mix 1 (-((-(b / a) : Int) : K)) new old fun j => ?_⟩
  generalize ((-(b / a) : Int) : K) = q
  simp only [mix]
  clear ih
  grind

theorem Volume.single {b : Vec K N} (h : Volume B [b] V) : B b b ≤ V := by
  simpa only [Lean.Grind.Semiring.one_mul] using (Lean.Grind.Field.IsOrdered.le_mul_inv_iff_mul_le _ _ h.1).1 h.2

/-- All but one vector of a basis can be made orthogonal to the row. If that one is not, it stands at least `1 / |r|`
above the others. -/
theorem exists_cut (lattice : Lattice L r) (nonneg : 0 ≤ ρ) (bilinear : Bilinear B)
    (length : ∀ x, inner r x * inner r x ≤ ρ * B x x) (all : ∀ b ∈ u :: rest, L b) (h : Volume B (u :: rest) V) :
    ∃ p cs, cs.length = rest.length ∧ (∀ c ∈ cs, L c ∧ inner r c = 0) ∧ (∀ b ∈ u :: rest, Span (p :: cs) b) ∧
      (inner r p ≠ 0 → Volume B cs (ρ * V)) := by
  induction rest generalizing u B V with
  | nil =>
    refine ⟨u, [], rfl, nofun, fun _ => .mem, fun nonzero => ?_⟩
    obtain ⟨a, whole⟩ := lattice.whole (all u (.head _))
    have : a ≠ 0 := fun zero => nonzero (by rw [whole, zero, cast_zero])
    have one := (cast_le (K := K) (m := 1) (n := a * a)).2 (by
      have := Int.natAbs_mul_self (a := a); have := Nat.mul_pos (n := a.natAbs) (m := a.natAbs) (by omega) (by omega); omega)
    rw [cast_one, cast_mul, ← whole] at one
    exact Std.le_trans one (Std.le_trans (length u) (Lean.Grind.OrderedRing.mul_le_mul_of_nonneg_left h.single nonneg))
  | cons w rest ih =>
    simp only [List.forall_mem_cons] at all
    obtain ⟨u', w', hu, hw, orthogonal, volume, spansU, spansW⟩ := euclid bilinear lattice all.1 all.2.1 h
    have shorter (x) : inner r x * inner r x ≤ ρ * across B u' x x := by
      have moved := length (mix 1 x (-(B x u' * (B u' u')⁻¹)) u')
      have inverse := mul_inv volume.1
      rw [inner_mix, orthogonal, bilinear.left, bilinear.right, bilinear.right, bilinear.comm u' x] at moved
      rw [across]
      generalize (B u' u')⁻¹ = i at moved inverse
      generalize B x u' = a, B u' u' = c, B x x = e, inner r x = s at moved inverse
      clear ih length all
      rwa [show 1 * s + -(a * i) * 0 = s by grind,
        show 1 * (1 * e + -(a * i) * a) + -(a * i) * (1 * a + -(a * i) * c) = e - a * a * i by grind] at moved
    obtain ⟨p, cs, same, inside, spans, small⟩ :=
      ih (bilinear.across u') shorter (List.forall_mem_cons.2 ⟨hw, all.2.2⟩) volume.2
    have old : ∀ b ∈ w' :: rest, Span (p :: u' :: cs) b := fun b mem => (spans b mem).trans fun c mem =>
      .mem ((List.mem_cons.1 mem).elim (· ▸ .head _) fun mem => .tail _ (.tail _ mem))
    rw [List.forall_mem_cons] at old
    have pair : ∀ b ∈ [u', w'], Span (p :: u' :: cs) b := by simpa using ⟨.mem (by simp), old.1⟩
    refine ⟨p, u' :: cs, congrArg (· + 1) same, List.forall_mem_cons.2 ⟨⟨hu, orthogonal⟩, inside⟩, ?_, fun nonzero => ⟨volume.1, ?_⟩⟩
    · simp only [List.forall_mem_cons]; exact ⟨spansU.trans pair, spansW.trans pair, old.2⟩
    · rw [Lean.Grind.Semiring.mul_assoc]; exact small nonzero

theorem bilinear_inner : Bilinear (inner (K := K) (N := N)) := ⟨inner_comm, inner_mix⟩

/-- Cauchy and Schwarz. -/
theorem square_inner (pos : 0 < ρ) (length : inner r r ≤ ρ) (x : Vec K N) : inner r x * inner r x ≤ ρ * inner x x := by
  have square := inner_self (mix ρ x (-inner r x) r)
  rw [mix_inner, inner_mix, inner_mix, inner_comm x r] at square
  have slack := mul_nonneg (square_nonneg (inner r x)) (b := ρ - inner r r) (by grind)
  exact (Lean.Grind.Field.IsOrdered.mul_le_mul_iff_of_pos_left pos).1 (by grind)

theorem volume_units : Volume inner (units K N) 1 := by
  suffices ∀ js : List (Fin N), js.Nodup → Volume (innerOn js) (js.map (unit (K := K))) 1 from this _ (List.nodup_finRange N)
  intro js once
  induction js with
  | nil => exact Std.le_refl _
  | cons i rest ih =>
    have on (y : Vec K N) : innerOn (i :: rest) y (unit i) = y i := by rw [innerOn_unit once, if_pos (.head _)]
    have one : unit i i = (1 : K) := if_pos rfl
    have : across (innerOn (i :: rest)) (unit i) = innerOn (K := K) rest := by
      funext x y
      rw [across, on, on, on, one, Lean.Grind.Field.inv_one, innerOn]
      clear ih on
      grind
    rw [List.map, Volume, this, on, one, Lean.Grind.Field.inv_one, Lean.Grind.Semiring.one_mul]
    exact ⟨Lean.Grind.OrderedRing.zero_lt_one, ih once.tail⟩

end Farkas.Geometry
