import Farkas.Geometry.Hadamard

/-! The method `generators`: the lines are split off, and every edge of what is left is found and measured. -/
namespace Farkas.Geometry

variable {K : Type} [Reals K] {N n : Nat}

namespace Ints

/-- The vector, divided by the gcd of its coordinates. -/
def primitive (a : Ints N) : Ints N :=
  let g : Int := (a.foldl (fun (g : Nat) c => gcd g c.natAbs) 0 : Nat)
  let smaller := a.map (· / g)
  if smaller.map (g * ·) = a then smaller else a

theorem multiple_primitive (a : Ints N) : Multiple (a.vec K) (a.primitive.vec K) := by
  have divides {g : Int} {smaller : Ints N} (h : smaller.map (g * ·) = a) : Multiple (a.vec K) (smaller.vec K) :=
    ⟨g, fun j => by simp only [← h, vec, Vector.getElem_map, cast_mul]⟩
  simp only [primitive]
  split
  · exact divides ‹_›
  · exact ⟨1, fun j => (Lean.Grind.Semiring.one_mul _).symm⟩

/-- A basis of the vectors of a span that are orthogonal to the row, unless all are. -/
def cut (r : Ints N) (bs : List (Ints N)) : Option (List (Ints N)) :=
  (bs.find? (r.dot · != 0)).map fun p =>
    let pivot := r.dot p
    (bs.erase p).map fun u => let c := r.dot u; primitive (.ofFn fun j => pivot * u[j.val] + -c * p[j.val])

theorem span_cut {r : Ints N} {bs cs : List (Ints N)} (h : r.cut bs = some cs) : cs.length + 1 = bs.length ∧
    ∀ y, Span (bs.map (vec K)) y → inner (r.vec K) y = 0 → Span (cs.map (vec K)) y := by
  obtain ⟨p, found, rfl⟩ := Option.map_eq_some_iff.1 h
  have mem := List.mem_of_find?_eq_some found
  have := List.length_pos_of_mem mem
  refine ⟨by simp only [List.length_map, List.length_erase_of_mem mem]; omega, fun y spans => ?_⟩
  refine spans.cut (p := p.vec K) (by simpa [inner_vec, cast_eq_zero] using List.find?_some found) ?_
  refine List.forall_mem_map.2 fun u listed => ?_
  by_cases same : u = p
  · exact .null (same ▸ eliminate_self _ _)
  obtain ⟨c, multiple⟩ := multiple_primitive (K := K) (.ofFn fun j : Fin N => r.dot p * u[j.val] + -r.dot u * p[j.val])
  refine (Span.mem (List.mem_map_of_mem (List.mem_map_of_mem ((List.mem_erase_of_ne same).2 listed)))).scale c fun j => ?_
  refine .trans ?_ (multiple j)
  simp only [eliminate, mix, inner_vec]
  simp only [vec, Vector.getElem_ofFn, cast_add, cast_mul, cast_neg]

theorem orthogonal_of_uncut {r : Ints N} {bs : List (Ints N)} (h : r.cut bs = none) {y} (spans : Span (bs.map (vec K)) y) :
    inner (r.vec K) y = 0 :=
  spans.orthogonal (by simpa [cut, inner_vec, cast_eq_zero] using h)

def cutAll : List (Ints N) → List (Ints N) → List (Ints N)
  | [], bs => bs
  | r :: rows, bs => cutAll rows ((r.cut bs).getD bs)

theorem span_cutAll {rows bs : List (Ints N)} {y} (spans : Span (bs.map (vec K)) y)
    (all : ∀ r ∈ rows.map (vec K), inner r y = 0) : Span ((cutAll rows bs).map (vec K)) y := by
  induction rows generalizing bs with
  | nil => exact spans
  | cons r rows ih =>
    rw [List.map, List.forall_mem_cons] at all
    refine ih ?_ all.2
    cases h : r.cut bs
    · exact spans
    · exact (span_cut h).2 y spans all.1

/-- Whether every line that some of the rows cut out of the span passes the test. -/
def allEdges (test : Ints N → Bool) : List (Ints N) → List (Ints N) → Bool
  | _, [] => true
  | _, [b] => test b
  | [], _ => true
  | r :: rows, bs => rows.length + 2 < bs.length || ((r.cut bs).all (allEdges test rows) && allEdges test rows bs)

end Ints
open Ints

/-- `done` are rows that cut out the span of `bs`. With those of `rows` that are tight at `g` they cut out its line. -/
theorem allEdges_sound {test : Ints N → Bool} {g : Vec K N} (nonzero : ¬ Null g) {rows bs : List (Ints N)}
    (h : allEdges test rows bs) (done : List (Vec K N)) (count : done.length + bs.length ≤ N)
    (tight : ∀ r ∈ done, inner r g = 0) (spans : ∀ d, (∀ r ∈ done, inner r d = 0) → Span (bs.map (vec K)) d)
    (edge : ∀ d, (∀ r ∈ done, inner r d = 0) → InFace (rows.map (vec K)) d g → Multiple d g) :
    ∃ b, test b ∧ Multiple g (b.vec K) := by
  have enough {rows bs : List (Ints N)} (done : List (Vec K N)) (count : done.length + bs.length ≤ N)
      (edge : ∀ d, (∀ r ∈ done, inner r d = 0) → InFace (rows.map (vec K)) d g → Multiple d g) :
      ¬ rows.length + 1 < bs.length := fun few => by
    obtain ⟨d, moves, all⟩ := exists_orthogonal (g :: (done ++ rows.map (vec K))) (by simp; omega)
    rw [List.forall_mem_cons, List.forall_mem_append] at all
    obtain ⟨c, multiple⟩ := edge d all.2.1 fun r mem _ => all.2.2 r mem
    exact moves (null_of_inner (by rw [inner_scaled d multiple, inner_comm, all.1, Lean.Grind.Semiring.mul_zero]))
  induction rows generalizing bs done
  all_goals
    obtain _ | ⟨b, _ | ⟨c, bs⟩⟩ := bs
    · exact (nonzero (spans g tight).of_nil).elim
    · obtain ⟨c, w, null, sum⟩ := (spans g tight).peel
      exact ⟨b, by simpa [allEdges] using h, c, fun j => by rw [sum, null.of_nil, Lean.Grind.Semiring.add_zero]⟩
  · exact (enough done count edge (by simp)).elim
  rename_i r rows ih
  simp only [allEdges, Bool.or_eq_true, Bool.and_eq_true, decide_eq_true_eq] at h
  obtain ⟨taken, skipped⟩ := h.resolve_left (enough done count edge)
  by_cases idle : inner (r.vec K) g = 0 → r.cut (b :: c :: bs) = none
  · exact ih skipped done count tight spans fun d all face =>
      edge d all (List.forall_mem_cons.2 ⟨fun zero => orthogonal_of_uncut (idle zero) (spans d all), face⟩)
  obtain ⟨zero, cuts⟩ := Classical.not_imp.1 idle
  obtain ⟨cs, cuts⟩ := Option.ne_none_iff_exists'.1 cuts
  obtain ⟨length, keeps⟩ := span_cut (K := K) cuts
  refine ih (bs := cs) (by simpa [cuts] using taken) (r.vec K :: done) (by rw [List.length_cons]; omega)
    (List.forall_mem_cons.2 ⟨zero, tight⟩) (fun d all => ?_) fun d all face => ?_ <;> rw [List.forall_mem_cons] at all
  · exact keeps d (spans d all.2) all.1
  · exact edge d all.2 (List.forall_mem_cons.2 ⟨fun _ => all.1, face⟩)

/-- Whether `sign` times the vector lies in the cone. -/
def inCone (rows equations : List (Ints N)) (sign : Int) (b : Ints N) : Bool :=
  rows.all (sign * ·.dot b ≤ 0) && equations.all (·.dot b = 0)

/-- The row that says `t >= 0`. -/
def forward (n : Nat) : Ints (n + 1) := .ofFn fun j => if j = 0 then -1 else 0

theorem inner_forward (y : Vec K (n + 1)) : inner ((forward n).vec K) y = -y 0 := by
  rw [inner_comm, inner_scaled y (c := -1) (w := unit 0) fun j => ?_, inner_unit]; grind
  simp only [vec, forward, Vector.getElem_ofFn, unit]
  split <;> simp <;> grind

/-- The lines of the cone, and a basis of what is orthogonal to them. -/
def linesOf (rows : List (Ints (n + 1))) : List (Ints (n + 1)) × List (Ints (n + 1)) :=
  let lines := cutAll (forward n :: rows) (Ints.units _)
  (lines, cutAll lines (Ints.units _))

/-- Whether every generator is short. `equations` are among the rows. -/
def generators (rows equations : List (Ints (n + 1))) (β : Rat) : Bool :=
  let (lines, rest) := linesOf rows
  let rows := forward n :: rows
  1 ≤ β && lines.length + rest.length ≤ n + 1 && (cutAll rows rest).isEmpty &&
    lines.all (fun l => l.isShort β && rows.all (·.dot l = 0)) &&
    allEdges (fun b => !(inCone rows equations 1 b || inCone rows equations (-1) b) || b.isShort β) rows rest

theorem inCone_of_multiple {rows equations : List (Ints N)} {g : Vec K N} {b : Ints N} (nonzero : ¬ Null g)
    (multiple : Multiple g (b.vec K)) (below : ∀ r ∈ rows, inner (r.vec K) g ≤ 0)
    (on : ∀ r ∈ equations, inner (r.vec K) g = 0) : inCone rows equations 1 b ∨ inCone rows equations (-1) b := by
  obtain ⟨c, multiple⟩ := multiple
  have signed (sign : Int) (e : K) (pos : 0 < e) (same : c = e * sign) : inCone rows equations sign b := by
    have value (r : Ints N) : inner (r.vec K) g = e * ((sign * r.dot b : Int) : K) := by
      rw [inner_scaled _ multiple, inner_vec, same, cast_mul, Lean.Grind.Semiring.mul_assoc]
    simp only [inCone, Bool.and_eq_true, List.all_eq_true, decide_eq_true_eq]
    refine ⟨fun r mem => Int.not_lt.1 fun above => ?_, fun r mem => ?_⟩
    · exact Lean.Grind.Preorder.not_ge_of_lt (mul_pos pos (cast_pos.2 above)) (value r ▸ below r mem)
    · have zero := on r mem
      rw [inner_scaled _ multiple, inner_vec] at zero
      exact cast_eq_zero.1 ((Lean.Grind.Field.of_mul_eq_zero zero).resolve_left fun zero =>
        nonzero fun j => by rw [multiple, zero, Lean.Grind.Semiring.zero_mul])
  rcases Lean.Grind.LinearOrder.trichotomy c 0 with negative | zero | positive
  · exact .inr (signed (-1) (-c) (Lean.Grind.OrderedAdd.neg_pos_iff.2 negative) (by rw [cast_neg, cast_one]; clear signed; grind))
  · exact (nonzero fun j => by rw [multiple, zero, Lean.Grind.Semiring.zero_mul]).elim
  · exact .inl (signed 1 c positive (by rw [cast_one, Lean.Grind.Semiring.mul_one]))

theorem near_of_generators {rows equations : List (Ints (n + 1))} {β : Rat} (h : generators rows equations β)
    {y : Vec K (n + 1)} (cone : InCone (rows.map (vec K)) y) (point : y 0 = 1)
    (on : ∀ r ∈ equations, r ∈ rows ∧ inner (r.vec K) y = 0) : Near (rows.map (vec K)) (ofRat β) ((n : Int) : K) y := by
  obtain ⟨lines, found⟩ : ∃ lines, linesOf rows = (lines, cutAll lines (Ints.units _)) := ⟨_, rfl⟩
  rw [generators, found] at h
  simp only [Bool.and_eq_true, decide_eq_true_eq, List.isEmpty_iff, List.all_eq_true] at h
  clear found
  obtain ⟨⟨⟨⟨large, count⟩, pointed⟩, eachLine⟩, edges⟩ := h
  have nonneg : (0 : K) ≤ ofRat β := ofRat_nonneg.2 (Rat.num_nonneg.2 (Rat.le_trans (by decide) large))
  have spans (d : Vec K (n + 1)) := span_cutAll (rows := lines) (Ints.vec_units (K := K) ▸ span_units d)
  generalize cutAll lines (Ints.units _) = rest at *
  have unnoticed : ∀ r ∈ forward n :: rows, ∀ l ∈ lines.map (vec K), inner (r.vec K) l = 0 := fun r mem =>
    List.forall_mem_map.2 fun l listed => by rw [inner_vec, (eachLine l listed).2 r mem, cast_zero]
  -- `y` is `w`, along the lines, plus `z`, which is orthogonal to them.
  obtain ⟨w, along, projects⟩ := exists_projection (lines.map (vec K)) y
  obtain ⟨z, hz⟩ : ∃ z, z = mix 1 y (-1) w := ⟨_, rfl⟩
  have same (r) (mem : r ∈ forward n :: rows) : inner (r.vec K) z = inner (r.vec K) y := by
    rw [hz, inner_mix, along.orthogonal (unnoticed r mem)]; generalize inner _ y = a; clear eachLine on; grind
  have first : z 0 = 1 := by
    have := same _ (.head _)
    rw [inner_forward, inner_forward, point] at this
    rw [← Lean.Grind.AddCommGroup.neg_neg (z 0), this, Lean.Grind.AddCommGroup.neg_neg]
  let R := lines.map (vec K) ++ (forward n :: rows).map (vec K)
  have row {r} (mem : r ∈ forward n :: rows) : r.vec K ∈ R := List.mem_append_right _ (List.mem_map_of_mem mem)
  have across {d} (face : InFace R d z) : ∀ l ∈ lines.map (vec K), inner l d = 0 := fun l mem =>
    face l (List.mem_append_left _ mem) (by rw [hz, inner_mix, projects l mem]; generalize inner l y = a; clear eachLine on; grind)
  have below {g} (conforms : Conforms R g z) : ∀ r ∈ forward n :: rows, inner (r.vec K) g ≤ 0 := fun r mem => by
    refine (conforms _ (row mem)).2 (same r mem ▸ ?_)
    rcases List.mem_cons.1 mem with rfl | mem
    · rw [inner_forward]; exact Lean.Grind.OrderedAdd.neg_le_iff.1 (by simpa [Lean.Grind.AddCommGroup.neg_zero] using cone.1)
    · exact cone.2 _ (List.mem_map_of_mem mem)
  have inside := near_of_edges (C := rows.map (vec K)) (R := R) (y := z) (m := rest.length) nonneg
    (fun d all => by
      rw [List.forall_mem_append] at all
      exact Span.of_nil (by simpa only [pointed, List.map] using span_cutAll (spans d all.1) all.2))
    (fun g conforms => ⟨by
      simpa [inner_forward, Lean.Grind.OrderedAdd.neg_le_iff, Lean.Grind.AddCommGroup.neg_zero] using below conforms _ (.head _),
      List.forall_mem_map.2 fun r mem => below conforms r (.tail _ mem)⟩)
    (fun g edge conforms => by
      obtain ⟨b, passes, multiple⟩ := allEdges_sound edge.1 edges (lines.map (vec K)) (by simpa) (across conforms.inFace) spans
        fun d all face => edge.2 d (List.forall_mem_append.2 ⟨fun l mem _ => all l mem, face⟩)
      have lies := inCone_of_multiple (equations := equations) edge.1 multiple (below conforms) fun r mem =>
        conforms.inFace _ (row (.tail _ (on r mem).1)) ((same r (.tail _ (on r mem).1)).trans (on r mem).2)
      exact (Ints.short (by rcases lies with h | h <;> simpa [h] using passes)).multiple multiple)
    ⟨rest.map (vec K), by simp, fun d face => spans d (across face)⟩
  have moved := near_of_lines (C := rows.map (vec K)) (β := ofRat β) along <| List.forall_mem_map.2 fun l mem =>
    ⟨Ints.short (eachLine l mem).1,
      by simpa [inner_forward, Lean.Grind.AddCommGroup.neg_eq_zero] using unnoticed _ (.head _) _ (List.mem_map_of_mem mem),
      List.forall_mem_map.2 fun r listed => unnoticed r (.tail _ listed) _ (List.mem_map_of_mem mem)⟩
  have total := (cast_le (K := K) (m := lines.length + rest.length) (n := n + 1)).2 (by omega)
  rw [cast_add, cast_add, cast_one] at total
  rw [first, if_neg one_ne_zero] at inside
  rw [List.length_map] at moved
  have both := inside.add moved
  clear inside moved below across row same unnoticed projects spans eachLine edges on R
  rw [show y = mix 1 z 1 w from funext fun j => by simp only [hz, mix]; grind]
  refine both.mono nonneg ?_
  generalize ((lines.length : Int) : K) = a, ((rest.length : Int) : K) = b, ((n : Int) : K) = c at total
  grind

end Farkas.Geometry
