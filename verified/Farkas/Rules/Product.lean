import Farkas.Walk

/-! The rule `product`. -/
namespace Farkas

variable {K : Type} [Reals K] {P : Problem} {g : Graph P} {M : Model K} {v : Term → K}

/-- Coefficients, each with a product of unknowns. Both lists descend, which makes equal polynomials equal lists. -/
abbrev Polynomial := List (List Term × Rat)

def monomial (v : Term → K) (m : List Term) : K := (m.map v).foldr (· * ·) 1

theorem monomial_perm {a b : List Term} (h : a.Perm b) : monomial v a = monomial v b := by
  induction h <;> simp_all only [monomial, List.map, List.foldr] <;> grind

theorem monomial_append (a b : List Term) : monomial v (a ++ b) = monomial v a * monomial v b := by
  induction a <;> simp_all only [monomial, List.map, List.foldr, List.nil_append, List.cons_append] <;> grind

namespace Polynomial

def value (v : Term → K) : Polynomial → K
  | [] => 0
  | (m, c) :: rest => ofRat c * monomial v m + value v rest

def constant (c : Rat) : Polynomial := if c = 0 then [] else [([], c)]

@[simp] theorem value_constant (c : Rat) : (constant c).value v = ofRat c := by
  unfold constant; split <;> simp [value, monomial, *]; grind

def add : Polynomial → Polynomial → Polynomial
  | [], p | p, [] => p
  | (m, a) :: p, (n, b) :: q =>
    if m = n then (if plus a b = 0 then add p q else (m, plus a b) :: add p q)
    else if n < m then (m, a) :: add p ((n, b) :: q)
    else (n, b) :: add ((m, a) :: p) q

@[simp] theorem value_add (p q : Polynomial) : (add p q).value v = p.value v + q.value v := by
  fun_induction add p q
  case case3 zero ih =>
    have zero := congrArg (ofRat (K := K)) zero
    simp only [value, plus_eq, ofRat_add, ofRat_zero, ih] at zero ⊢
    grind
  all_goals simp only [value, plus_eq, ofRat_add, *]; grind

def shift (m : List Term) (c : Rat) (p : Polynomial) : Polynomial :=
  p.map fun (n, b) => (List.merge m n (· ≥ ·), times c b)

theorem value_shift (m c) (p : Polynomial) : (shift m c p).value v = ofRat c * monomial v m * p.value v := by
  induction p <;> simp_all only [shift, List.map, value, times_eq, ofRat_mul, monomial_perm (List.merge_perm_append _),
    monomial_append] <;> grind

def times : Polynomial → Polynomial → Polynomial
  | [], _ => []
  | (m, c) :: p, q => add (shift m c q) (times p q)

@[simp] theorem value_times (p q : Polynomial) : (times p q).value v = p.value v * q.value v := by
  induction p <;> simp_all only [times, value, value_add, value_shift] <;> grind

def mul (p q : Polynomial) : Check Polynomial :=
  if p.length * q.length ≤ 1000000 then pure (if p.length ≤ q.length then times p q else times q p)
  else .error (.incomplete "a product of polynomials takes too much work")

theorem value_mul {p q r : Polynomial} (h : mul p q = .ok r) : r.value v = p.value v * q.value v := by
  unfold mul at h
  split at h <;> cases h
  split <;> rw [value_times]
  exact Lean.Grind.CommSemiring.mul_comm ..

def sum : List Rat → List Polynomial → Polynomial
  | w :: weights, p :: rest => add (times (constant w) p) (sum weights rest)
  | _, _ => []

def product : List Polynomial → Check Polynomial
  | [] => pure (constant 1)
  | p :: rest => do mul p (← product rest)

def recipe (es : Entries) : Recipe Polynomial := fun t =>
  match es.node? t with
  | some ⟨.number q, _⟩ => ([], fun _ => pure (constant q))
  | some ⟨.sum weights, args⟩ => (args, fun args => pure (sum weights args))
  | some ⟨.product, args⟩ => (args, product)
  | _ => ([], fun _ => pure [([t], 1)])

theorem recipe_keeps {es : Entries} (fits : es.Fits P M v) : (recipe es).Keeps fun t p => v t = p.value v := by
  intro t args out paired h
  have same := paired.map_eq (f := v) (g := value v) fun _ _ h => h
  clear paired
  unfold recipe at h same
  split at h <;> simp only at h same
  · cases h; rw [fits.node _ _ ‹_›, value_constant]; rfl
  · rename_i weights _ found
    cases h
    rw [fits.node _ _ found, Op.eval]
    simp only [found] at same
    rw [same]
    clear same found
    induction weights generalizing args with
    | nil => rfl
    | cons w weights ih => cases args <;> simp [sum, value, ih]
  · rename_i found
    simp only [found] at same
    rw [fits.node _ _ found, Op.eval, same]
    clear same found
    induction args generalizing out with
    | nil => cases h; simp
    | cons p rest ih => obtain ⟨q, others, h⟩ := bind_ok.1 h; rw [value_mul h, ← ih q others]; rfl
  · cases h; simp [value, monomial]; grind

def of (es : Entries) (t : Term) : Check Polynomial := do
  require (es.isNumber t) "a term of a polynomial is not a number"
  (← tabulate (recipe es) [t]).read t

theorem value_of {es : Entries} (fits : es.Fits P M v) {t p} (h : of es t = .ok p) : p.value v = v t := by
  unfold of at h
  unpack h
  obtain ⟨_, memo, walked, read⟩ := h
  exact ((tabulate_all (recipe_keeps fits) walked).read read).symm

end Polynomial

/-- What is known of a number. -/
inductive Sign
  | zero | positive | nonnegative | nonzero | any
  deriving DecidableEq

def Sign.Has : Sign → K → Prop
  | .zero, a => a = 0
  | .positive, a => 0 < a
  | .nonnegative, a => 0 ≤ a
  | .nonzero, a => a ≠ 0
  | .any, _ => True

def Sign.mul : Sign → Sign → Sign
  | .zero, _ | _, .zero => .zero
  | .positive, .positive => .positive
  | .positive, .nonnegative | .nonnegative, .positive | .nonnegative, .nonnegative => .nonnegative
  | _, _ => .any

theorem Sign.has_mul {s t : Sign} {a b : K} (ha : s.Has a) (hb : t.Has b) : (s.mul t).Has (a * b) := by
  cases s <;> cases t <;> simp only [mul, Has] at * <;>
    first
    | rw [ha, Lean.Grind.Semiring.zero_mul]
    | rw [hb, Lean.Grind.Semiring.mul_zero]
    | exact mul_pos ha hb
    | exact mul_nonneg (by grind) (by grind)

abbrev Signed := Polynomial × Sign

def Signed.Right (s : Signed) (v : Term → K) : Prop := s.2.Has (s.1.value v)

def Signed.mul (a b : Signed) : Check Signed := do return (← a.1.mul b.1, a.2.mul b.2)

theorem Signed.Right.mul {a b c : Signed} (ha : a.Right v) (hb : b.Right v) (h : a.mul b = .ok c) : c.Right v := by
  obtain ⟨p, product, ⟨⟩⟩ := bind_ok.1 h
  rw [Right, Polynomial.value_mul product]
  exact Sign.has_mul ha hb

def Signed.square (a : Signed) : Check Signed := do
  return (← a.1.mul a.1, if a.2 = .nonzero then .positive else .nonnegative)

theorem Signed.Right.square {a c : Signed} (ha : a.Right v) (h : a.square = .ok c) : c.Right v := by
  obtain ⟨p, product, ⟨⟩⟩ := bind_ok.1 h
  rw [Right, Polynomial.value_mul product]
  simp only
  split; rotate_left; exact square_nonneg _
  rw [Right, ‹a.2 = _›] at ha
  exact Lean.Grind.Semiring.pow_two (a.1.value v) ▸ Lean.Grind.OrderedRing.sq_pos ha

/-- What a literal says while it is false. -/
def condition (es : Entries) (t : Term) : Check Signed :=
  let difference (a b : Term) (sign : Sign) : Check Signed := do
    return (Polynomial.sum [1, -1] [← Polynomial.of es a, ← Polynomial.of es b], sign)
  match es.node? t, es.node? (neg t) with
  | some ⟨.le, [a, b]⟩, _ => difference a b .positive
  | some ⟨.eq, [a, b]⟩, _ => difference a b .nonzero
  | _, some ⟨.le, [a, b]⟩ => difference b a .nonnegative
  | _, some ⟨.eq, [a, b]⟩ => difference a b .zero
  | _, _ => refuse "a factor is not a comparison of numbers"

theorem condition_right {es : Entries} (fits : es.Fits P M v) {t s} (h : condition es t = .ok s) (false : v t = 0) :
    s.Right v := by
  have true := mt (fits.neg t).1 (not_not_intro false)
  unfold condition at h
  split at h <;> unpack h <;> obtain ⟨p, hp, q, hq, rfl⟩ := h <;>
    simp only [Signed.Right, Sign.Has, Polynomial.sum, Polynomial.value_add, Polynomial.value_times, Polynomial.value,
      Polynomial.value_constant, Polynomial.value_of fits hp, Polynomial.value_of fits hq, ofRat_neg, ofRat_one] <;>
    first
    | rw [fits.node t _ ‹es.node? t = some _›] at false; simp only [List.map, Op.eval, ofProp_eq_zero] at false
    | rw [fits.node (neg t) _ ‹es.node? (neg t) = some _›] at true; simp only [List.map, Op.eval, ofProp_eq_zero] at true
  all_goals clear hp hq fits; grind

/-- Multiplies by the conditions at these places. A disequality that comes twice in a row is squared. -/
def factors (conditions : Nat → Check Signed) : List Nat → Signed → Check Signed
  | [], s => pure s
  | [i], s => do s.mul (← conditions i)
  | i :: j :: rest, s => do
    let c ← conditions i
    if c.2 = .nonzero && i = j then factors conditions rest (← s.mul (← c.square))
    else factors conditions (j :: rest) (← s.mul c)

theorem factors_right {conditions : Nat → Check Signed} (right : ∀ i c, conditions i = .ok c → c.Right v) {places s out}
    (h : factors conditions places s = .ok out) (start : s.Right v) : out.Right v := by
  fun_induction factors conditions places s with
  | case1 => cases h; exact start
  | case2 => obtain ⟨c, found, h⟩ := bind_ok.1 h; exact start.mul (right _ _ found) h
  | case3 =>
    rename_i paired single
    obtain ⟨c, found, h⟩ := bind_ok.1 h
    split at h <;> unpack h
    · obtain ⟨_, squared, _, product, h⟩ := h
      exact paired _ h (start.mul ((right _ _ found).square squared) product)
    · obtain ⟨_, product, h⟩ := h
      exact single _ h (start.mul (right _ _ found) product)

structure Summand where
  weight : Rat
  factors : List Nat
  square : Option Term
  times : Option Term

def optional (es : Entries) (squared : Bool) : Option Term → Check Signed
  | none => pure (.constant 1, .positive)
  | some t => do
    let s : Signed := (← Polynomial.of es t, .any)
    if squared then s.square else pure s

theorem optional_right {es squared t s} (h : optional es squared t = .ok s) : s.Right v := by
  obtain _ | t := t
  · cases h; simp only [Signed.Right, Sign.Has, Polynomial.value_constant, ofRat_one]; grind
  obtain ⟨p, _, h⟩ := bind_ok.1 h
  simp only at h
  split at h
  · exact Signed.Right.square (a := (p, .any)) trivial h
  · cases h; trivial

def Summand.signed (s : Summand) (es : Entries) (conditions : Nat → Check Signed) : Check Signed := do
  let sign : Sign := if 0 < s.weight.num then .positive else if 0 ≤ s.weight.num then .nonnegative else .any
  let weighted ← Farkas.factors conditions s.factors.mergeSort (.constant s.weight, sign)
  let squared ← weighted.mul (← optional es true s.square)
  squared.mul (← optional es false s.times)

theorem Summand.signed_right {s : Summand} {es conditions out} (h : s.signed es conditions = .ok out)
    (right : ∀ i c, conditions i = .ok c → c.Right v) : out.Right v := by
  unfold signed at h
  unpack h
  obtain ⟨_, weighted, _, square, _, squared, _, times, h⟩ := h
  refine ((factors_right right weighted ?_).mul (optional_right square) squared).mul (optional_right times) h
  simp only [Signed.Right, Polynomial.value_constant]
  split; exact ofRat_pos.2 ‹_›
  split; exact ofRat_nonneg.2 ‹_›
  trivial

def addUp : List Signed → Polynomial
  | [] => []
  | s :: rest => s.1.add (addUp rest)

theorem addUp_sign {summands : List Signed} (right : ∀ s ∈ summands, s.Right v ∧ s.2 ≠ .any ∧ s.2 ≠ .nonzero) :
    0 ≤ (addUp summands).value v ∧ (summands.any (·.2 = .positive) → 0 < (addUp summands).value v) := by
  induction summands with
  | nil => simp [addUp, Polynomial.value]
  | cons s rest ih =>
    rw [List.forall_mem_cons] at right
    have rest := ih right.2
    have head := right.1
    clear ih right
    obtain ⟨p, sign⟩ := s
    rw [addUp, Polynomial.value_add, List.any_cons]
    generalize List.any _ _ = strict at *
    cases sign <;> simp [Signed.Right, Sign.Has] at head ⊢ <;> grind

def product (es : Entries) (clause : List Term) (sum : List Summand) : Check Fact := do
  let conditions := (clause.map (condition es)).toArray
  let summands ← each (·.signed es fun i => conditions[i]?.getD (refuse "a factor is no literal of the clause")) sum
  require (summands.all fun s => s.2 != .any && s.2 != .nonzero) "a summand may be negative"
  let total := addUp summands
  let c := (total.head?.map (·.2)).getD 0
  require (total == .constant c) "the summands do not add up to a number"
  require (c.num < 0 || (c.num = 0 && summands.any (·.2 = .positive))) "the sum is no contradiction"
  return ⟨{ clause }, .everyModel⟩

theorem product_sound {p : Point K} (source : p.From g M) {clause sum f} (h : product g.entries clause sum = .ok f) :
    f.Holds p := by
  unfold product at h
  unpack h
  obtain ⟨summands, made, signs, constant, absurd, rfl⟩ := h
  refine Classical.byContradiction fun false => ?_
  have false : ∀ t ∈ clause, p.value t = 0 := by simpa [source.truth] using (Goal.not_holds.1 false).1
  have sign := addUp_sign (v := p.value) (summands := summands) fun s mem => by
    obtain ⟨_, _, made⟩ := (each_ok made).right s mem
    refine ⟨Summand.signed_right made fun i c found => ?_, by simpa using List.all_eq_true.1 signs s mem⟩
    rw [List.getElem?_toArray, List.getElem?_map] at found
    cases there : clause[i]? <;> rw [there] at found
    · cases found
    · exact condition_right source.fits found (false _ (List.mem_of_getElem? there))
  generalize ((addUp summands).head?.map (·.2)).getD 0 = c at *
  rw [eq_of_beq constant, Polynomial.value_constant, ofRat_nonneg, ofRat_pos] at sign
  simp only [Bool.or_eq_true, Bool.and_eq_true, decide_eq_true_eq] at absurd
  rcases absurd with negative | ⟨zero, strict⟩
  · omega
  · have := sign.2 strict; omega

end Farkas
