import Farkas.Geometry.Small
import Farkas.Geometry.Volume

/-! Integer vectors, and the method `hadamard`: every edge is a multiple of an integer vector that is no longer than the
product of the `n` longest rows. -/
namespace Farkas.Geometry

variable {K : Type} [Reals K] {N n : Nat}

abbrev Ints (N : Nat) := Vector Int N

def Ints.vec (K : Type) [Reals K] (a : Ints N) : Vec K N := fun j => (a[j.val] : K)

def Ints.dot (a b : Ints N) : Int := (List.finRange N).foldr (fun j sum => a[j.val] * b[j.val] + sum) 0

theorem Ints.inner_vec (a b : Ints N) : inner (a.vec K) (b.vec K) = a.dot b := by
  unfold inner dot
  induction List.finRange N <;> simp only [innerOn, List.foldr, cast_zero, cast_add, cast_mul, vec, *]

def Ints.units (N : Nat) : List (Ints N) := (List.finRange N).map fun i => .ofFn fun j => if j = i then 1 else 0

theorem Ints.vec_units : (Ints.units N).map (Ints.vec K) = Geometry.units K N := by
  rw [units, List.map_map]
  refine List.map_congr_left fun i _ => funext fun j => ?_
  simp only [Function.comp, vec, Vector.getElem_ofFn, unit]
  split <;> simp

/-- `Short`, for an integer vector as it is. -/
def Ints.isShort (β : Rat) (a : Ints (n + 1)) : Bool :=
  (List.finRange (n + 1)).all fun j => ((a[j.val].natAbs : Int) : Rat) ≤ β * ((max 1 a[0].natAbs : Nat) : Int)

theorem Ints.short {β : Rat} {a : Ints (n + 1)} (h : a.isShort β) : Short (ofRat β) (a.vec K) := by
  have bound (j : Fin (n + 1)) : Within (ofRat β * (((max 1 a[0].natAbs : Nat) : Int) : K)) (a.vec K j) := by
    have le := (ofRat_le (K := K)).2 (of_decide_eq_true (List.all_eq_true.1 h j (List.mem_finRange j)))
    rw [ofRat_mul, ofRat_int, ofRat_int] at le
    have up := (cast_le (K := K) (m := a[j.val]) (n := a[j.val].natAbs)).2 (by omega)
    have down := (cast_le (K := K) (m := -a[j.val]) (n := a[j.val].natAbs)).2 (by omega)
    rw [cast_neg] at down
    exact ⟨Lean.Grind.OrderedAdd.neg_le_iff.1 (Std.le_trans down le), Std.le_trans up le⟩
  have first : a.vec K 0 = (a[0] : K) := rfl
  clear h
  generalize a[0] = t at *
  by_cases zero : t = 0
  · refine ⟨a.vec K, ⟨1, by grind⟩, fun j => ?_, .inr ⟨by rw [first, zero, cast_zero], fun _ => .cast _⟩⟩
    simpa [zero, Lean.Grind.Semiring.mul_one] using bound j
  have nonzero := mt (cast_eq_zero (K := K)).1 zero
  have pos := (cast_pos (K := K) (n := (max 1 t.natAbs : Nat))).2 (by omega)
  have size : (((max 1 t.natAbs : Nat) : Int) : K) = t ∨ (((max 1 t.natAbs : Nat) : Int) : K) = -(t : K) := by
    rw [← cast_neg, cast_inj, cast_inj]; omega
  generalize (((max 1 t.natAbs : Nat) : Int) : K) = s, (t : K) = u at *
  have inverse : Within s⁻¹ u⁻¹ := by
    have := inv_pos pos
    have size : s⁻¹ = u⁻¹ ∨ s⁻¹ = -u⁻¹ := size.imp (congrArg _) fun h => by rw [h, Lean.Grind.Field.inv_neg]
    generalize s⁻¹ = i, u⁻¹ = k at this size ⊢
    clear bound
    grind [Within]
  refine ⟨fun j => a.vec K j * u⁻¹, ⟨u, fun j => by clear bound size; grind⟩, fun j => ?_,
    .inl (by simp only [first]; exact Lean.Grind.Field.mul_inv_cancel nonzero)⟩
  simpa only [Lean.Grind.Semiring.mul_assoc, mul_inv pos, Lean.Grind.Semiring.mul_one] using (bound j).mul inverse

/-- The square of the length, taken as at least 1. -/
def Ints.weight (a : Ints N) : Nat := max 1 (a.dot a).toNat

/-- The product of the first `m`. -/
def top : Nat → List Nat → Nat
  | m + 1, w :: rest => w * top m rest
  | _, _ => 1

theorem top_tail {w : Nat} {rest : List Nat} (m : Nat) (sorted : (w :: rest).Pairwise (· ≥ ·))
    (pos : ∀ u ∈ w :: rest, 1 ≤ u) : top m rest ≤ top m (w :: rest) := by
  induction m generalizing w rest with
  | zero => simp [top]
  | succ m ih =>
    obtain _ | ⟨u, rest⟩ := rest
    · simpa [top] using pos w
    · exact Nat.mul_le_mul (List.rel_of_pairwise_cons sorted (.head _)) (ih sorted.tail fun u mem => pos u (.tail _ mem))

/-- Cuts a lattice by each row that is tight at `g`. -/
theorem cut_tight {g : Vec K N} (nonzero : ¬ Null g) (rows : List (Ints N))
    (sorted : (rows.map Ints.weight).Pairwise (· ≥ ·)) (L : Vec K N → Prop) (lattice : ∀ r : Ints N, Lattice L (r.vec K))
    (bs : List (Vec K N)) (V : Nat) (all : ∀ b ∈ bs, L b) (volume : Volume inner bs ((V : Int) : K)) (spans : Span bs g) :
    ∃ cs, ∃ W ≤ V * top (bs.length - 1) (rows.map Ints.weight), Span cs g ∧ Volume inner cs ((W : Int) : K) ∧
      ∀ c ∈ cs, L c ∧ InFace (rows.map (Ints.vec K)) c g := by
  induction rows generalizing L bs V with
  | nil => exact ⟨bs, V, by simp [top], spans, volume, fun c mem => ⟨all c mem, nofun⟩⟩
  | cons r rows ih =>
    have ih := ih sorted.tail (fun c => L c ∧ (inner (r.vec K) g = 0 → inner (r.vec K) c = 0)) fun s =>
      ⟨fun q hu hw => ⟨(lattice s).closed q hu.1 hw.1, fun tight => by rw [inner_mix, hu.2 tight, hw.2 tight]; grind⟩,
        fun h => (lattice s).whole h.1⟩
    suffices ∃ cs U, (∀ c ∈ cs, L c ∧ (inner (r.vec K) g = 0 → inner (r.vec K) c = 0)) ∧ Volume inner cs (((U : Nat) : Int) : K) ∧
        Span cs g ∧ U * top (cs.length - 1) (rows.map Ints.weight) ≤ V * top (bs.length - 1) ((r :: rows).map Ints.weight) by
      obtain ⟨cs, U, all, volume, spans, le⟩ := this
      obtain ⟨ds, W, small, spans, volume, all⟩ := ih cs U all volume spans
      exact ⟨ds, W, Nat.le_trans small le, spans, volume, fun c mem =>
        ⟨(all c mem).1.1, List.forall_mem_cons.2 ⟨(all c mem).1.2, (all c mem).2⟩⟩⟩
    clear ih
    by_cases idle : inner (r.vec K) g = 0 → ∀ b ∈ bs, inner (r.vec K) b = 0
    · exact ⟨bs, V, fun b mem => ⟨all b mem, (idle · b mem)⟩, volume, spans, Nat.mul_le_mul_left V <|
        top_tail _ sorted (List.forall_mem_map (l := r :: rows) |>.2 fun _ _ => Nat.le_max_left ..)⟩
    obtain ⟨tight, cuts⟩ := Classical.not_imp.1 idle
    obtain _ | ⟨u, rest⟩ := bs; exact (cuts nofun).elim
    have pos := (cast_pos (K := K) (n := r.weight)).2 (by unfold Ints.weight; omega)
    obtain ⟨p, cs, length, inside, old, small⟩ := exists_cut (lattice r) (Std.le_of_lt pos) bilinear_inner
      (square_inner pos (by rw [Ints.inner_vec, cast_le, Ints.weight]; omega)) all volume
    have pivot : inner (r.vec K) p ≠ 0 := fun zero => cuts fun b mem =>
      (old b mem).orthogonal (List.forall_mem_cons.2 ⟨zero, fun c mem => (inside c mem).2⟩)
    have spans : Span cs g := (spans.trans old).cut pivot (List.forall_mem_cons.2 ⟨.null (eliminate_self _ _), fun c mem =>
      (Span.mem mem).scale (inner (r.vec K) p) fun j => by simp only [eliminate, mix, (inside c mem).2]; grind⟩) tight
    refine ⟨cs, r.weight * V, fun c mem => (inside c mem).imp id fun h _ => h, ?_, spans, ?_⟩
    · rw [Int.natCast_mul, cast_mul]; exact small pivot
    · obtain _ | ⟨c, cs⟩ := cs; exact (nonzero spans.of_nil).elim
      simp only [List.length_cons, Nat.add_sub_cancel, ← length, List.map, top]
      rw [Nat.mul_comm r.weight, Nat.mul_assoc]
      exact Nat.le_refl _

/-- The rows and the unit vectors, longest first. -/
def longestFirst (rows : List (Ints N)) : List (Ints N) :=
  (((rows ++ Ints.units N).map fun r => (r.weight, r)).mergeSort (·.1 ≥ ·.1)).map (·.2)

theorem mem_longestFirst {rows : List (Ints N)} {r} : r ∈ longestFirst rows ↔ r ∈ rows ++ Ints.units N := by
  rw [longestFirst, ((List.mergeSort_perm ..).map _).mem_iff, List.map_map]
  simp [Function.comp_def]

theorem sorted_longestFirst (rows : List (Ints N)) : ((longestFirst rows).map Ints.weight).Pairwise (· ≥ ·) := by
  rw [longestFirst, List.map_map, List.pairwise_map]
  refine (List.pairwise_mergeSort (by simp only [decide_eq_true_eq]; omega) (by simp; omega) _).imp_of_mem fun first second le => ?_
  obtain ⟨_, _, rfl⟩ := List.mem_map.1 (List.mem_mergeSort.1 first)
  obtain ⟨_, _, rfl⟩ := List.mem_map.1 (List.mem_mergeSort.1 second)
  exact of_decide_eq_true le

/-- Whether the product of the `n` greatest lengths, rounded down, is at most `β`. -/
def hadamard (rows : List (Ints (n + 1))) (β : Rat) : Bool :=
  1 ≤ β.floor && (top n ((longestFirst rows).map Ints.weight) : Int) < (β.floor + 1) * (β.floor + 1)

theorem hadamard_short {rows : List (Ints (n + 1))} {β : Rat} (h : hadamard rows β) {g : Vec K (n + 1)}
    (edge : IsEdge ((longestFirst rows).map (Ints.vec K)) g) : Short (ofRat β) g := by
  simp only [hadamard, Bool.and_eq_true, decide_eq_true_eq] at h
  obtain ⟨cs, W, small, spans, volume, all⟩ := cut_tight edge.1 _ (sorted_longestFirst rows)
    (fun c => ∃ a : Ints (n + 1), c = a.vec K)
    (fun r => ⟨fun q ⟨a, ha⟩ ⟨b, hb⟩ => ⟨.ofFn fun j => b[j.val] + q * a[j.val], funext fun j => by
        simp only [ha, hb, mix, Ints.vec, Vector.getElem_ofFn, cast_add, cast_mul, Lean.Grind.Semiring.one_mul]⟩,
      fun ⟨a, ha⟩ => ⟨_, ha ▸ r.inner_vec a⟩⟩)
    (units K (n + 1)) 1 (fun b mem => let ⟨a, _, same⟩ := List.mem_map.1 (Ints.vec_units (K := K) ▸ mem); ⟨a, same.symm⟩)
    (by simpa using volume_units) (span_units g)
  simp only [units, List.length_map, List.length_finRange, Nat.add_sub_cancel, Nat.one_mul] at small
  obtain _ | ⟨b, _ | ⟨c, _⟩⟩ := cs
  · exact (edge.1 spans.of_nil).elim
  · obtain ⟨a, rfl⟩ := (all b (.head _)).1
    obtain ⟨c, w, null, sum⟩ := spans.peel
    refine (Ints.short (a := a) (List.all_eq_true.2 fun j _ => decide_eq_true ?_)).multiple
      ⟨c, fun j => by rw [sum, null.of_nil, Lean.Grind.Semiring.add_zero]⟩
    have square := Std.le_trans (square_le_inner (a.vec K) j) volume.single
    rw [Ints.vec, ← cast_mul, cast_le, ← Int.natAbs_mul_self, Int.natCast_mul] at square
    have below : (a[j.val].natAbs : Int) ≤ β.floor := Int.not_lt.1 fun large => by
      have := Int.mul_le_mul (a := β.floor + 1) (b := β.floor + 1) large large (by omega) (by omega)
      omega
    have nonneg : (0 : Rat) ≤ β := Rat.le_floor_iff (x := 0) |>.1 (by omega)
    have one : (1 : Rat) ≤ (((max 1 a[0].natAbs : Nat) : Int) : Rat) := Rat.intCast_le_intCast (a := 1) |>.2 (by omega)
    exact Rat.le_trans (Rat.le_floor_iff.1 below) (by simpa only [Rat.mul_one] using Rat.mul_le_mul_of_nonneg_left one nonneg)
  · -- Two multiples of one edge are not independent.
    obtain ⟨p, first⟩ := edge.2 b (all b (by simp)).2
    obtain ⟨q, second⟩ := edge.2 c (all c (by simp)).2
    have inverse := mul_inv volume.1
    have pivot := volume.2.1
    rw [across] at pivot
    generalize (inner b b)⁻¹ = i at inverse pivot
    simp only [inner_scaled _ first, inner_scaled _ second, inner_comm b g, inner_comm c g] at inverse pivot
    clear all volume spans first second small h
    exact absurd pivot (by rw [show q * (q * inner g g) - p * (q * inner g g) * (p * (q * inner g g)) * i = 0 by grind]; grind)

theorem near_of_hadamard {rows : List (Ints (n + 1))} {β : Rat} (h : hadamard rows β) {y : Vec K (n + 1)}
    (cone : InCone (rows.map (Ints.vec K)) y) (point : y 0 = 1) :
    Near (rows.map (Ints.vec K)) (ofRat β) ((n : Int) : K) y := by
  have listed {r} (mem : r ∈ rows.map (Ints.vec K) ++ units K (n + 1)) : r ∈ (longestFirst rows).map (Ints.vec K) := by
    rw [← Ints.vec_units, ← List.map_append] at mem
    simpa only [List.mem_map, mem_longestFirst] using mem
  have axis (j) := listed (List.mem_append_right _ (List.mem_map_of_mem (f := unit) (List.mem_finRange j)))
  have nonneg : (0 : K) ≤ ofRat β := by
    simp only [hadamard, Bool.and_eq_true, decide_eq_true_eq] at h
    exact ofRat_nonneg.2 (Rat.num_nonneg.2 (Rat.le_floor_iff (x := 0) |>.1 (by omega)))
  refine (near_of_edges nonneg (R := (longestFirst rows).map (Ints.vec K)) (m := n + 1) (fun d all j => ?_)
    (fun g conforms => ⟨?_, fun r mem => ?_⟩) (fun g edge _ => hadamard_short h edge)
    ⟨units K (n + 1), by simp [units], fun d _ => span_units d⟩).mono nonneg ?_
  · rw [← inner_unit d, inner_comm]; exact all _ (axis j)
  · have := (conforms _ (axis 0)).1
    rw [inner_comm, inner_unit, inner_comm, inner_unit] at this
    exact this cone.1
  · exact (conforms r (listed (List.mem_append_left _ mem))).2 (cone.2 r mem)
  · rw [point, if_neg one_ne_zero, Int.natCast_succ, cast_add, cast_one]; clear listed axis; grind

end Farkas.Geometry
