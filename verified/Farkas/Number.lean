import Farkas.Meaning

/-! Integers and rationals inside an ordered field, and arithmetic that is quick on small numbers. -/
namespace Farkas
open Lean.Grind

variable {K : Type} [Reals K] {a b : K}

@[simp] theorem cast_zero : ((0 : Int) : K) = 0 := Ring.intCast_zero
@[simp] theorem cast_one : ((1 : Int) : K) = 1 := Ring.intCast_one
@[simp] theorem cast_add (m n : Int) : ((m + n : Int) : K) = m + n := Ring.intCast_add m n
@[simp] theorem cast_sub (m n : Int) : ((m - n : Int) : K) = m - n := Ring.intCast_sub m n
@[simp] theorem cast_mul (m n : Int) : ((m * n : Int) : K) = m * n := Ring.intCast_mul m n
@[simp] theorem cast_neg (n : Int) : ((-n : Int) : K) = -n := Ring.intCast_neg n

theorem cast_le {m n : Int} : (m : K) ≤ n ↔ m ≤ n := by
  refine ⟨OrderedRing.le_of_intCast_le_intCast m n, fun h => ?_⟩
  have := OrderedRing.nonneg_intCast_of_nonneg (R := K) (n - m) (by omega)
  rw [cast_sub] at this
  grind

theorem cast_lt {m n : Int} : (m : K) < n ↔ m < n := by
  have := cast_le (K := K) (m := n) (n := m)
  grind

theorem cast_inj {m n : Int} : (m : K) = n ↔ m = n :=
  ⟨fun h => Int.le_antisymm (cast_le (K := K).1 (by grind)) (cast_le (K := K).1 (by grind)), congrArg _⟩

theorem cast_pos {n : Int} : (0 : K) < n ↔ 0 < n := by rw [← cast_lt (K := K), cast_zero]
theorem cast_nonneg {n : Int} : (0 : K) ≤ n ↔ 0 ≤ n := by rw [← cast_le (K := K), cast_zero]
theorem cast_eq_zero {n : Int} : (n : K) = 0 ↔ n = 0 := by rw [← cast_inj (K := K), cast_zero]

theorem mul_pos (ha : 0 < a) (hb : 0 < b) : 0 < a * b := OrderedRing.mul_pos ha hb
theorem mul_nonneg (ha : 0 ≤ a) (hb : 0 ≤ b) : 0 ≤ a * b := OrderedRing.mul_nonneg ha hb
theorem inv_pos (h : 0 < a) : 0 < a⁻¹ := Field.IsOrdered.inv_pos_iff.2 h

theorem square_nonneg (a : K) : 0 ≤ a * a := by
  have := OrderedRing.sq_nonneg (a := a)
  grind

/-- A positive factor keeps the sign. -/
theorem sign_mul (h : 0 < a) (b : K) : (0 < a * b ↔ 0 < b) ∧ (a * b < 0 ↔ b < 0) := by
  have pos := Field.IsOrdered.mul_lt_mul_iff_of_pos_left (a := 0) (b := b) h
  have neg := Field.IsOrdered.mul_lt_mul_iff_of_pos_left (a := b) (b := 0) h
  rw [Semiring.mul_zero] at pos neg
  exact ⟨pos, neg⟩

theorem mul_cancel {c : K} (hc : c ≠ 0) (h : c * a = c * b) : a = b := by grind

theorem den_pos (q : Rat) : (0 : K) < ((q.den : Int) : K) := cast_pos.2 (by have := q.den_nz; omega)

theorem den_mul_ofRat (q : Rat) : ((q.den : Int) : K) * ofRat q = q.num := by
  rw [CommSemiring.mul_comm]
  exact Field.div_mul_cancel (Preorder.ne_of_gt (den_pos q))

/-- Any fraction for the number will do. -/
theorem mul_ofRat {q : Rat} {n d : Int} (h : q.num * d = n * q.den) : (d : K) * ofRat q = n := by
  have h := cast_inj (K := K).2 h
  rw [cast_mul, cast_mul, ← den_mul_ofRat (K := K) q] at h
  apply mul_cancel (Preorder.ne_of_gt (den_pos (K := K) q))
  generalize ((q.den : Int) : K) = e at *
  grind

theorem ofRat_mkRat {n : Int} {d : Nat} (hd : d ≠ 0) (h : ((d : Int) : K) * a = n) : ofRat (mkRat n d) = a := by
  apply mul_cancel (c := ((d : Int) : K)) (mt cast_eq_zero.1 (by omega))
  rw [h]
  exact mul_ofRat ((Rat.mkRat_eq_iff (mkRat n d).den_nz hd).1 (Rat.mkRat_self _))

theorem ofRat_of_den {q : Rat} (h : q.den = 1) : (ofRat q : K) = q.num := by
  have := den_mul_ofRat (K := K) q
  rw [h] at this
  simpa [Semiring.one_mul] using this

@[simp] theorem ofRat_int (n : Int) : (ofRat (n : Rat) : K) = n := ofRat_of_den rfl
@[simp] theorem ofRat_zero : (ofRat 0 : K) = 0 := (ofRat_of_den rfl).trans cast_zero
@[simp] theorem ofRat_one : (ofRat 1 : K) = 1 := (ofRat_of_den rfl).trans cast_one

@[simp] theorem ofRat_add (p q : Rat) : (ofRat (p + q) : K) = ofRat p + ofRat q := by
  rw [Rat.add_def']
  apply ofRat_mkRat (Nat.mul_ne_zero p.den_nz q.den_nz)
  simp only [Int.natCast_mul, cast_add, cast_mul, ← den_mul_ofRat]
  grind

@[simp] theorem ofRat_mul (p q : Rat) : (ofRat (p * q) : K) = ofRat p * ofRat q := by
  rw [Rat.mul_def']
  apply ofRat_mkRat (Nat.mul_ne_zero p.den_nz q.den_nz)
  simp only [Int.natCast_mul, cast_mul, ← den_mul_ofRat]
  grind

@[simp] theorem ofRat_neg (q : Rat) : (ofRat (-q) : K) = -ofRat q := by
  have := ofRat_add (K := K) (-q) q
  rw [Rat.neg_add_cancel, ofRat_zero] at this
  grind

@[simp] theorem ofRat_sub (p q : Rat) : (ofRat (p - q) : K) = ofRat p - ofRat q := by
  rw [Rat.sub_eq_add_neg, ofRat_add, ofRat_neg, Ring.sub_eq_add_neg]

@[simp] theorem ofRat_inv (q : Rat) : (ofRat q⁻¹ : K) = (ofRat q)⁻¹ := by
  by_cases h : q = 0
  · simp [h, Field.inv_zero]
  · exact Field.eq_inv_of_mul_eq_one (by rw [← ofRat_mul, Rat.inv_mul_cancel q h, ofRat_one])

theorem ofRat_pos {q : Rat} : (0 : K) < ofRat q ↔ 0 < q.num := by
  rw [← (sign_mul (den_pos q) _).1, den_mul_ofRat, cast_pos]

theorem ofRat_nonneg {q : Rat} : (0 : K) ≤ ofRat q ↔ 0 ≤ q.num := by
  have := ofRat_pos (K := K) (q := -q)
  rw [ofRat_neg, Rat.neg_num] at this
  grind

theorem ofRat_le {p q : Rat} : (ofRat p : K) ≤ ofRat q ↔ p ≤ q := by
  rw [Rat.le_iff_sub_nonneg, ← Rat.num_nonneg, ← ofRat_nonneg (K := K), ofRat_sub]
  grind

theorem ofRat_inj {p q : Rat} : (ofRat p : K) = ofRat q ↔ p = q :=
  ⟨fun h => Rat.le_antisymm (ofRat_le (K := K).1 (by grind)) (ofRat_le (K := K).1 (by grind)), congrArg _⟩

theorem ofRat_eq_zero {q : Rat} : (ofRat q : K) = 0 ↔ q = 0 := by rw [← ofRat_inj (K := K), ofRat_zero]

theorem Whole.cast (n : Int) : Whole (n : K) := ⟨n, rfl⟩
theorem Whole.zero : Whole (0 : K) := ⟨0, cast_zero.symm⟩
theorem Whole.one : Whole (1 : K) := ⟨1, cast_one.symm⟩
theorem Whole.ofRat {q : Rat} (h : q.den = 1) : Whole (ofRat q : K) := ⟨_, ofRat_of_den h⟩
theorem Whole.add : Whole a → Whole b → Whole (a + b) | ⟨m, h⟩, ⟨n, k⟩ => ⟨m + n, by rw [h, k, cast_add]⟩
theorem Whole.sub : Whole a → Whole b → Whole (a - b) | ⟨m, h⟩, ⟨n, k⟩ => ⟨m - n, by rw [h, k, cast_sub]⟩
theorem Whole.mul : Whole a → Whole b → Whole (a * b) | ⟨m, h⟩, ⟨n, k⟩ => ⟨m * n, by rw [h, k, cast_mul]⟩
theorem Whole.neg : Whole a → Whole (-a) | ⟨m, h⟩ => ⟨-m, by rw [h, cast_neg]⟩

theorem floor_eq {n : Int} (low : (n : K) ≤ a) (high : a < (n : K) + 1) : Reals.floor a = n := by
  have := Reals.floor_le a
  have := Reals.lt_floor_add_one a
  have : Reals.floor a < n + 1 := cast_lt (K := K).1 (by rw [cast_add, cast_one]; grind)
  have : n < Reals.floor a + 1 := cast_lt (K := K).1 (by rw [cast_add, cast_one]; grind)
  omega

theorem floor_ofRat_add (q : Rat) (n : Int) : Reals.floor (ofRat q + (n : K)) = q.floor + n := by
  have low := ofRat_le (K := K).2 q.floor_le
  have high := mt (ofRat_le (K := K)).1 (Rat.not_le.2 q.lt_floor_add_one)
  rw [ofRat_int] at low high
  rw [cast_add, cast_one] at high
  apply floor_eq <;> rw [cast_add] <;> grind

@[simp] theorem zero_ne_one : (0 : K) ≠ 1 := Field.zero_ne_one
@[simp] theorem one_ne_zero : (1 : K) ≠ 0 := Field.zero_ne_one.symm
@[simp] theorem ofProp_eq_zero {p : Prop} : (ofProp p : K) = 0 ↔ ¬ p := by
  by_cases h : p <;> simp [ofProp, h]

theorem ofProp_bool (p : Prop) : Domain.bool.Has (ofProp p : K) := by
  by_cases h : p <;> simp [ofProp, h, Domain.Has]

/-! Lean's own gcd makes long integers of its arguments even when they are short, and each operation on `Rat` calls it.
The operations below are equal to those on `Rat`, and avoid that. -/

def gcd (m n : Nat) : Nat :=
  if m = 0 then n else if m >>> 62 = 0 then gcd (n % m) m else Nat.gcd m n
termination_by m
decreasing_by exact Nat.mod_lt _ (by omega)

@[simp] theorem gcd_eq (m n : Nat) : gcd m n = Nat.gcd m n := by
  fun_induction gcd m n with
  | case1 => simp
  | case2 m n _ _ ih => rw [ih, ← Nat.gcd_rec]
  | case3 => rfl

@[inline] def lcm (m n : Nat) : Nat := if m % n = 0 then m else m * (n / gcd n m)

theorem lcm_spec {m n : Nat} (hm : 0 < m) (hn : 0 < n) : 0 < lcm m n ∧ m ∣ lcm m n ∧ n ∣ lcm m n := by
  unfold lcm
  split
  · exact ⟨hm, Nat.dvd_refl m, Nat.dvd_of_mod_eq_zero ‹_›⟩
  · rw [gcd_eq, ← Nat.mul_div_assoc _ (Nat.gcd_dvd_left n m), Nat.gcd_comm]
    exact ⟨Nat.lcm_pos hm hn, Nat.dvd_lcm_left m n, Nat.dvd_lcm_right m n⟩

def fraction (n : Int) (d : Nat) : Rat :=
  if h : d = 0 then 0
  else Rat.maybeNormalize n d (gcd n.natAbs d) (by simpa using Int.ofNat_dvd_left.2 (Nat.gcd_dvd_left ..))
    (by simpa using Nat.gcd_dvd_right ..) (Rat.normalize.den_nz h (gcd_eq ..)) (Rat.normalize.reduced h (gcd_eq ..))

@[simp] theorem fraction_eq (n : Int) (d : Nat) : fraction n d = mkRat n d := by
  simp only [fraction, gcd_eq]
  rfl

def plus (p q : Rat) : Rat :=
  if p.den = 1 ∧ q.den = 1 then Rat.ofInt (p.num + q.num)
  else fraction (p.num * q.den + q.num * p.den) (p.den * q.den)

def times (p q : Rat) : Rat :=
  if p.den = 1 ∧ q.den = 1 then Rat.ofInt (p.num * q.num)
  else if p.num = 1 ∧ p.den = 1 then q else fraction (p.num * q.num) (p.den * q.den)

theorem ofInt_eq (n : Int) : Rat.ofInt n = mkRat n 1 := (Rat.mkRat_self (Rat.ofInt n)).symm

@[simp] theorem plus_eq (p q : Rat) : plus p q = p + q := by
  rw [plus, Rat.add_def']
  split <;> simp [*, ofInt_eq]

@[simp] theorem times_eq (p q : Rat) : times p q = p * q := by
  rw [times, Rat.mul_def']
  split
  · simp [*, ofInt_eq]
  · split <;> simp [*, Rat.mkRat_self]

end Farkas
