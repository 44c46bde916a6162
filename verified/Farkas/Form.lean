import Farkas.Row

/-! The linear reading of terms: weighted sums are multiplied out, and whatever else is no number is an unknown. -/
namespace Farkas

variable {K : Type} [Reals K] {x : Term → K}

abbrev Parts := List (Term × Rat)

def total (x : Term → K) : Parts → K
  | [] => 0
  | (t, c) :: rest => ofRat c * x t + total x rest

theorem total_perm {a b : Parts} (h : a.Perm b) : total x a = total x b := by
  induction h <;> grind [total]

/-- Adds up neighbours with the same term, drops zeros, and reverses the order. -/
def gather : Parts → Parts → Parts
  | [], done => done
  | [(t, c)], done => if c.num = 0 then done else (t, c) :: done
  | (s, a) :: (t, b) :: rest, done =>
    if s = t then gather ((t, plus a b) :: rest) done
    else gather ((t, b) :: rest) (if a.num = 0 then done else (s, a) :: done)
termination_by parts => parts.length

theorem total_gather (parts done : Parts) : total x (gather parts done) = total x parts + total x done := by
  have skip (t : Term) (c : Rat) (done : Parts) :
      total x (if c.num = 0 then done else (t, c) :: done) = ofRat c * x t + total x done := by
    split
    · rw [(Rat.num_eq_zero (q := c)).1 ‹_›, ofRat_zero]; grind
    · rfl
  induction h : parts.length using Nat.strongRecOn generalizing parts done with | _ n ih
  subst h
  match parts with
  | [] => rw [gather, total]; grind
  | [(t, c)] => rw [gather, skip, total, total]; grind
  | (s, a) :: (t, b) :: rest =>
    rw [gather]
    split <;> rw [ih _ (by simp) _ _ rfl] <;> simp only [skip, total, plus_eq, ofRat_add] <;> grind

def descends : Parts → Bool
  | a :: b :: rest => b.1 ≤ a.1 && descends (b :: rest)
  | _ => true

/-- Like terms collected, in ascending order. -/
def collect (parts : Parts) : Parts :=
  gather (if descends parts then parts else parts.mergeSort fun a b => b.1 ≤ a.1) []

theorem total_collect (parts : Parts) : total x (collect parts) = total x parts := by
  rw [collect, total_gather, total, Lean.Grind.Semiring.add_zero]
  split
  · rfl
  · exact total_perm (List.mergeSort_perm ..)

structure Form where
  parts : Parts
  constant : Rat

def Form.value (f : Form) (x : Term → K) : K := total x f.parts + ofRat f.constant

/-- Whether `x` gives sums and numbers their values. -/
def Adds (node? : Term → Option Node) (x : Term → K) : Prop :=
  ∃ M, ∀ t n, node? t = some n → x t = n.op.eval M (n.args.map x)

/-- Puts `factor` times each weighted argument before the parts. -/
def spread (factor : Rat) : List Rat → List Term → Parts → Parts
  | w :: weights, a :: args, parts => spread factor weights args ((a, times factor w) :: parts)
  | _, _, parts => parts

theorem total_spread (factor : Rat) (weights : List Rat) (args : List Term) (parts : Parts) :
    total x (spread factor weights args parts) =
      ofRat factor * (List.zipWith (fun w a => ofRat w * a) weights (args.map x)).sum + total x parts := by
  induction weights generalizing args parts with
  | nil => simp only [spread, List.zipWith_nil_left, List.sum_nil]; grind
  | cons w weights ih =>
    cases args <;> simp only [spread, ih, total, List.map, List.zipWith, List.sum_cons, List.sum_nil, times_eq,
      ofRat_mul] <;> grind

/-- Moves numbers and unknowns into the form, and sets the sums apart. -/
@[specialize] def sift (node? : Term → Option Node) : Parts → Parts → Form → Parts × Form
  | [], sums, form => (sums, form)
  | part :: rest, sums, form =>
    match node? part.1 with
    | some ⟨.number q, _⟩ => sift node? rest sums { form with constant := plus form.constant (times part.2 q) }
    | some ⟨.sum _, _⟩ => sift node? rest (part :: sums) form
    | _ => sift node? rest sums { form with parts := part :: form.parts }

theorem value_sift {node?} (h : Adds node? x) (todo sums : Parts) (form : Form) :
    total x (sift node? todo sums form).1 + (sift node? todo sums form).2.value x =
      total x todo + total x sums + form.value x := by
  obtain ⟨M, h⟩ := h
  fun_induction sift node? todo sums form with
  | case1 => rw [total]; grind
  | case2 part rest sums form q _ found ih =>
    rw [ih, total, h _ _ found]; simp only [Form.value, Op.eval, plus_eq, times_eq, ofRat_add, ofRat_mul]; grind
  | case3 _ _ _ _ _ _ _ ih => rw [ih, total, total]; grind
  | case4 _ _ _ _ _ _ ih => rw [ih]; simp only [Form.value, total]; grind

@[specialize] def openSums (node? : Term → Option Node) : Parts → Parts → Parts
  | [], opened => opened
  | part :: rest, opened =>
    match node? part.1 with
    | some ⟨.sum weights, args⟩ => openSums node? rest (spread part.2 weights args opened)
    | _ => openSums node? rest (part :: opened)

theorem total_openSums {node?} (h : Adds node? x) (sums opened : Parts) :
    total x (openSums node? sums opened) = total x sums + total x opened := by
  obtain ⟨M, h⟩ := h
  fun_induction openSums node? sums opened with
  | case1 => rw [total]; grind
  | case2 part rest opened weights args found ih => rw [ih, total_spread, total, h _ _ found, Op.eval]; grind
  | case3 _ _ _ _ ih => rw [ih, total, total]; grind

/-- Opens one level of sums at a time. Collecting them first keeps a sum that is shared from being opened once for each
way to it. -/
@[specialize] def expand (node? : Term → Option Node) (depth : Nat) (todo : Parts) (form : Form) : Form :=
  match sift node? todo [] form, depth with
  | ([], form), _ => { form with parts := collect form.parts }
  | (sums, form), 0 => { form with parts := sums ++ form.parts }
  | (sums, form), depth + 1 => expand node? depth (openSums node? (collect sums) []).reverse form

theorem total_append (a b : Parts) : total x (a ++ b) = total x a + total x b := by
  induction a <;> grind [total]

theorem value_expand {node?} (h : Adds node? x) (depth : Nat) (todo : Parts) (form : Form) :
    (expand node? depth todo form).value x = total x todo + form.value x := by
  induction depth generalizing todo form <;> have sifted := value_sift h todo [] form <;> unfold expand <;> split <;>
    simp_all only [Form.value, total_collect, total_append, total_perm (List.reverse_perm _), total_openSums h, total,
      Nat.add_right_cancel_iff, reduceCtorEq, Nat.succ_eq_add_one] <;> grind

def commonDen : Parts → Nat → Nat
  | [], d => d
  | (_, c) :: rest, d => commonDen rest (lcm d c.den)

theorem commonDen_spec (parts : Parts) {d : Nat} (h : 0 < d) :
    0 < commonDen parts d ∧ d ∣ commonDen parts d ∧ ∀ p ∈ parts, p.2.den ∣ commonDen parts d := by
  induction parts generalizing d with
  | nil => exact ⟨h, Nat.dvd_refl d, by simp⟩
  | cons p rest ih =>
    obtain ⟨pos, left, right⟩ := lcm_spec h p.2.den_pos
    obtain ⟨a, b, c⟩ := ih pos
    exact ⟨a, Nat.dvd_trans left b, List.forall_mem_cons.2 ⟨Nat.dvd_trans right b, c⟩⟩

@[inline] def scaled (d : Nat) (q : Rat) : Int := if d = q.den then q.num else q.num * (d / q.den : Nat)

theorem cast_scaled {d : Nat} {q : Rat} (h : q.den ∣ d) : (scaled d q : K) = ((d : Int) : K) * ofRat q := by
  refine (mul_ofRat ?_).symm
  unfold scaled
  split
  · simp [*]
  · rw [Int.mul_assoc, ← Int.natCast_mul, Nat.div_mul_cancel h]

def Form.row (f : Form) (relation : Relation) : Row :=
  let d := commonDen f.parts f.constant.den
  ⟨f.parts.map fun (t, c) => (t, scaled d c), scaled d f.constant, d, relation⟩

theorem Form.holds_row {f : Form} {relation : Relation} : (f.row relation).Holds x ↔ relation.Holds (f.value x) := by
  obtain ⟨pos, constant, parts⟩ := commonDen_spec f.parts f.constant.den_pos
  simp only [row, Row.Holds, Row.value, value]
  generalize commonDen f.parts f.constant.den = d at *
  rw [← Relation.holds_mul (a := total x f.parts + _) ((cast_pos (K := K) (n := d)).2 (by omega)), cast_scaled constant]
  suffices dot x (f.parts.map fun (t, c) => (t, scaled d c)) = ((d : Int) : K) * total x f.parts by
    rw [this, Lean.Grind.Semiring.left_distrib]
  generalize f.parts = list at parts
  induction list with
  | nil => exact (Lean.Grind.Semiring.mul_zero _).symm
  | cons p rest ih =>
    rw [List.forall_mem_cons] at parts
    rw [List.map_cons, dot, total, ih parts.2, cast_scaled parts.1, Lean.Grind.Semiring.left_distrib,
      Lean.Grind.Semiring.mul_assoc]

end Farkas
