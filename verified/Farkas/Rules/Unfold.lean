import Farkas.Walk

/-! The rule `unfold`. A step lists the literals of its defining clause, so they are in the graph already, and the rule
only has to find them. -/
namespace Farkas

variable {K : Type} [Reals K] {P : Problem} {g : Graph P} {M : Model K} {v : Term → K}

/-- A term as the table in `spec/rules.md` writes it. -/
inductive Pattern
  | is (t : Term)
  | number (q : Rat)
  | unary (op : Op) (a : Pattern)
  | binary (op : Op) (a b : Pattern)

namespace Pattern

noncomputable def value (M : Model K) (v : Term → K) : Pattern → K
  | is t => v t
  | number q => ofRat q
  | unary op a => op.eval M [a.value M v]
  | binary op a b => op.eval M [a.value M v, b.value M v]

def find (g : Graph P) : Pattern → Option Term
  | is t => t
  | number q => g.find (.number q) []
  | unary op a => (a.find g).bind fun a => g.find op [a]
  | binary op a b => (a.find g).bind fun a => (b.find g).bind fun b => g.find op [a, b]

theorem value_find (fits : g.entries.Fits P M v) {a : Pattern} {t} (h : a.find g = some t) : v t = a.value M v := by
  induction a generalizing t <;> simp only [find, Option.bind_eq_some_iff] at h
  case is => cases h; rfl
  case number => exact g.value_find fits h
  case unary ih => obtain ⟨a, ha, h⟩ := h; rw [g.value_find fits h, value, ← ih ha]; rfl
  case binary left right => obtain ⟨a, ha, b, hb, h⟩ := h; rw [g.value_find fits h, value, ← left ha, ← right hb]; rfl

end Pattern
open Pattern

def Entries.number? (es : Entries) (t : Term) : Option Rat :=
  match es.node? t with
  | some ⟨.number q, _⟩ => q
  | _ => none

theorem Entries.Fits.number {es : Entries} (fits : es.Fits P M v) {t q} (h : es.number? t = some q) : v t = ofRat q := by
  unfold Entries.number? at h
  split at h <;> cases h
  exact fits.node _ _ ‹_›

def minus (es : Entries) (a : Term) : Pattern :=
  match es.number? a with
  | some q => number (-q)
  | none => unary (.sum [-1]) (is a)

def multiple (es : Entries) (b : Term) (t : Pattern) : Pattern :=
  match es.number? b with
  | some q => if q = 1 then t else unary (.sum [q]) t
  | none => binary .product (is b) t

def magnitude (es : Entries) (b : Term) : Pattern :=
  match (es.number? b).filter (· != 0) with
  | some q => number (if 0 ≤ q then q else -q)
  | none => unary .abs (is b)

/-- A pattern, and whether it is meant as it is or negated. -/
abbrev Literal := Bool × Pattern

def Literal.Holds (l : Literal) (M : Model K) (v : Term → K) : Prop := l.2.value M v ≠ 0 ↔ l.1

def unlessZero (es : Entries) (b : Term) (l : Literal) : List Literal :=
  if (es.number? b).any (· != 0) then [l] else [(true, binary .eq (is b) (number 0)), l]

section
variable {es : Entries} (fits : es.Fits P M v)
include fits

theorem value_minus (a : Term) : (minus es a).value M v = -v a := by
  unfold minus; split
  · rw [value, ofRat_neg, fits.number ‹_›]
  · simp [value, Op.eval]; grind

theorem value_multiple (b : Term) (t : Pattern) : (multiple es b t).value M v = v b * t.value M v := by
  unfold multiple; split
  · rw [fits.number ‹_›]; split <;> simp [value, Op.eval, *] <;> grind
  · simp [value, Op.eval]; grind

open Classical in
theorem value_magnitude (b : Term) : (magnitude es b).value M v = if 0 ≤ v b then v b else -v b := by
  unfold magnitude; split; rotate_left; rfl
  rename_i q found
  rw [fits.number (Option.filter_eq_some_iff.1 found).1, value, ← ofRat_zero (K := K)]
  simp only [ofRat_le]
  split <;> simp

theorem holds_unlessZero {b : Term} {l : Literal} (h : v b ≠ 0 → l.Holds M v) :
    ∃ k ∈ unlessZero es b l, k.Holds M v := by
  unfold unlessZero; split
  · obtain ⟨q, found, nonzero⟩ := (Option.any_eq_true ..).1 ‹_›
    exact ⟨l, .head _, h (by simpa [fits.number found, ofRat_eq_zero] using nonzero)⟩
  · by_cases zero : v b = 0
    · exact ⟨_, .head _, by simp [Literal.Holds, value, Op.eval, zero]⟩
    · exact ⟨l, by simp, h zero⟩
end

open Classical in
theorem quotient_spec (a : K) {b : K} (h : b ≠ 0) :
    b * quotient a b ≤ a ∧ a < b * quotient a b + if 0 ≤ b then b else -b := by
  have positive (c : K) (pos : 0 < c) : c * (Reals.floor (a / c) : K) ≤ a ∧ a < c * (Reals.floor (a / c) : K) + c := by
    have low := (Lean.Grind.Field.IsOrdered.mul_le_mul_iff_of_pos_left pos).2 (Reals.floor_le (a / c))
    have high := (Lean.Grind.Field.IsOrdered.mul_lt_mul_iff_of_pos_left pos).2 (Reals.lt_floor_add_one (a / c))
    rw [Lean.Grind.CommSemiring.mul_comm c (a / c), Lean.Grind.Field.div_mul_cancel (by grind)] at low high
    exact ⟨low, by rwa [Lean.Grind.Semiring.left_distrib, Lean.Grind.Semiring.mul_one] at high⟩
  unfold quotient
  split
  · rw [if_pos (by grind)]; exact positive b ‹_›
  · rw [if_neg (by grind), Lean.Grind.Ring.mul_neg, ← Lean.Grind.Ring.neg_mul]; exact positive (-b) (by grind)

def equalities : List Term → List Literal
  | [] => []
  | a :: rest => rest.map (fun b => (true, binary .eq (is a) (is b))) ++ equalities rest

theorem holds_equalities {args : List Term} (h : ¬ (args.map v).Pairwise (· ≠ ·)) : ∃ l ∈ equalities args, l.Holds M v := by
  induction args with
  | nil => exact (h .nil).elim
  | cons a rest ih =>
    by_cases same : ∃ b ∈ rest, v a = v b
    · obtain ⟨b, mem, same⟩ := same
      exact ⟨_, List.mem_append_left _ (List.mem_map_of_mem mem), by simp [Literal.Holds, value, Op.eval, same]⟩
    · obtain ⟨l, mem, holds⟩ := ih fun rest => h (.cons (by simpa using same) rest)
      exact ⟨l, List.mem_append_right _ mem, holds⟩

/-- The defining clauses of the operators that have a fixed number of them. -/
def definitions (es : Entries) (t : Term) (n : Node) : List (List Literal) :=
  let yes (t : Term) : Literal := (true, is t)
  let no (t : Term) : Literal := (false, is t)
  let le (a b : Pattern) : Literal := (true, binary .le a b)
  let lt (a b : Pattern) : Literal := (false, binary .le b a)
  let eq (a b : Pattern) : Literal := (true, binary .eq a b)
  match n with
  | ⟨.eq, [a, b]⟩ =>
    if es.isBool a && es.isBool b then
      [[no t, no a, yes b], [no t, yes a, no b], [yes t, yes a, yes b], [yes t, no a, no b]]
    else [[no t, le (is a) (is b)], [no t, le (is b) (is a)], [yes t, lt (is a) (is b), lt (is b) (is a)]]
  | ⟨.ite, [c, a, b]⟩ =>
    if es.isBool t then [[no t, no c, yes a], [no t, yes c, yes b], [yes t, no c, no a], [yes t, yes c, no b]]
    else [[no c, eq (is t) (is a)], [yes c, eq (is t) (is b)]]
  | ⟨.abs, [a]⟩ => [[lt (is a) (number 0), eq (is t) (is a)], [le (number 0) (is a), eq (is t) (minus es a)]]
  | ⟨.toInt, [a]⟩ => [[le (is t) (is a)], [lt (is a) (binary (.sum [1, 1]) (is t) (number 1))]]
  | ⟨.divide, [a, b]⟩ => [unlessZero es b (eq (multiple es b (is t)) (is a))]
  | ⟨.div, [a, b]⟩ =>
    [unlessZero es b (le (multiple es b (is t)) (is a)),
     unlessZero es b (lt (is a) (binary (.sum [1, 1]) (multiple es b (is t)) (magnitude es b)))]
  | ⟨.mod, [a, b]⟩ =>
    [unlessZero es b (eq (is t) (binary (.sum [1, -1]) (is a) (multiple es b (binary .div (is a) (is b)))))]
  | _ => []

theorem definitions_hold (fits : g.entries.Fits P M v) {t : Term} {n : Node} (found : g.entries.node? t = some n) :
    ∀ clause ∈ definitions g.entries t n, ∃ l ∈ clause, l.Holds M v := by
  have meaning := fits.node t n found
  clear found
  unfold definitions
  split <;> simp only [List.map, Op.eval] at meaning
  · rename_i a b
    have meaning : v t = 0 ↔ v a ≠ v b := by rw [meaning, ofProp_eq_zero]
    split <;> simp [Literal.Holds, value, Op.eval, meaning]
    · rename_i bool
      rw [Bool.and_eq_true] at bool
      rcases g.bool fits bool.1 with a | a <;> rcases g.bool fits bool.2 with b | b <;> simp [a.1, b.1]
    · grind
  · split <;> simp [Literal.Holds, value, Op.eval] <;> grind
  · simp [Literal.Holds, value, Op.eval, value_minus fits]; grind
  · rename_i a
    have := Reals.floor_le (v a)
    have := Reals.lt_floor_add_one (v a)
    simp [Literal.Holds, value, Op.eval]; grind
  · refine List.forall_mem_singleton.2 (holds_unlessZero fits fun nonzero => ?_)
    simp [Literal.Holds, value, Op.eval, value_multiple fits, meaning, nonzero]; grind
  · rename_i a b
    refine List.forall_mem_cons.2 ⟨?_, List.forall_mem_singleton.2 ?_⟩ <;> refine holds_unlessZero fits fun nonzero => ?_ <;>
      have spec := quotient_spec (v a) nonzero <;>
      simp [Literal.Holds, value, Op.eval, value_multiple fits, value_magnitude fits, meaning, nonzero] <;> grind
  · refine List.forall_mem_singleton.2 (holds_unlessZero fits fun nonzero => ?_)
    simp [Literal.Holds, value, Op.eval, value_multiple fits, meaning, nonzero]; grind
  · nofun

/-- With `sign` for `and`, and without for `or`. -/
def junction (sign : Bool) (t : Term) (args : List Term) (case : Nat) : Option (List Literal) :=
  match args[case]? with
  | some a => [(!sign, is t), (sign, is a)]
  | none => if case = args.length then (sign, is t) :: args.map (!sign, is ·) else none

theorem junction_holds {sign t args case clause} (h : junction sign t args case = some clause)
    (meaning : (v t ≠ 0 ↔ sign) ↔ ∀ a ∈ args, (v a ≠ 0 ↔ sign)) : ∃ l ∈ clause, l.Holds M v := by
  unfold junction at h
  split at h
  · have mem := List.mem_of_getElem? ‹_›
    cases h
    cases sign <;> simp [Literal.Holds, value] at meaning ⊢ <;> grind
  · split at h <;> cases h
    by_cases holds : v t ≠ 0 ↔ sign
    · exact ⟨_, .head _, holds⟩
    · obtain ⟨a, h⟩ := Classical.not_forall.1 (mt meaning.2 holds)
      obtain ⟨mem, fails⟩ := Classical.not_imp.1 h
      exact ⟨_, .tail _ (List.mem_map_of_mem mem), by cases sign <;> simpa [Literal.Holds, value] using fails⟩

def distinction (t : Term) (args : List Term) (case : Nat) : Option (List Literal) :=
  let n := args.length
  if case = n * n then (true, is t) :: equalities args
  else if h : case / n < case % n ∧ case % n < n then
    [(false, is t), (false, binary .eq (is (args[case / n]'(by omega))) (is args[case % n]))]
  else none

theorem distinction_holds {t args case clause} (h : distinction t args case = some clause)
    (meaning : v t = 0 ↔ ¬ (args.map v).Pairwise (· ≠ ·)) : ∃ l ∈ clause, l.Holds M v := by
  simp only [distinction] at h
  by_cases zero : v t = 0 <;> split at h
  · cases h
    exact let ⟨l, mem, holds⟩ := holds_equalities (meaning.1 zero); ⟨l, .tail _ mem, holds⟩
  · split at h <;> cases h
    exact ⟨_, .head _, by simpa [Literal.Holds, value]⟩
  · cases h
    exact ⟨_, .head _, by simpa [Literal.Holds, value]⟩
  · split at h <;> cases h
    rename_i places
    have different := List.pairwise_map.1 (Classical.not_not.1 (mt meaning.2 zero))
    have := List.pairwise_iff_getElem.1 different _ _ (by omega) places.2 places.1
    exact ⟨_, .tail _ (.head _), by simpa [Literal.Holds, value, Op.eval]⟩

def defining (es : Entries) (t : Term) (n : Node) (case : Nat) : Option (List Literal) :=
  match n.op with
  | .and => junction true t n.args case
  | .or => junction false t n.args case
  | .distinct => distinction t n.args case
  | _ => (definitions es t n)[case]?

theorem defining_holds (fits : g.entries.Fits P M v) {t n case clause} (found : g.entries.node? t = some n)
    (h : defining g.entries t n case = some clause) : ∃ l ∈ clause, l.Holds M v := by
  have meaning := fits.node t n found
  unfold defining at h
  split at h
  · exact junction_holds h (by simp [meaning, ‹n.op = _›, Op.eval])
  · exact junction_holds h (by simp [meaning, ‹n.op = _›, Op.eval])
  · exact distinction_holds h (by rw [meaning, ‹n.op = _›, Op.eval, ofProp_eq_zero])
  · exact definitions_hold fits found _ (List.mem_of_getElem? h)

def Literal.find (l : Literal) (g : Graph P) : Option Term := (l.2.find g).map fun t => if l.1 then t else neg t

theorem Literal.truth {p : Point K} (source : p.From g M) {l : Literal} {t} (h : l.find g = some t)
    (holds : l.Holds M p.value) : p.truth t := by
  obtain ⟨u, found, rfl⟩ := Option.map_eq_some_iff.1 h
  rw [Holds, ← value_find source.fits found, ← source.truth] at holds
  split <;> simp_all [p.neg]

/-- Whether the clause has all these literals. They nearly always come in the same order. -/
def within (literals clause : List Term) : Bool := literals == clause || literals.all clause.contains

def unfold (g : Graph P) (t : Term) (case : Nat) (clause : List Term) : Check Fact := do
  let n ← need (g.entries.node? (t - t % 2)) "there is no such term"
  let wanted ← need (defining g.entries (t - t % 2) n case) s!"the term has no case {case}"
  let literals ← each (fun l => need (Literal.find l g) "the clause lacks a literal of the defining clause") wanted
  require (within literals clause) "the clause lacks a literal of the defining clause"
  return ⟨{ clause }, .everyModel⟩

theorem unfold_sound {p : Point K} (source : p.From g M) {t case clause f} (h : unfold g t case clause = .ok f) :
    f.Holds p := by
  unfold unfold at h
  unpack h
  obtain ⟨n, node, wanted, defined, literals, found, inside, rfl⟩ := h
  obtain ⟨l, mem, holds⟩ := defining_holds source.fits node defined
  obtain ⟨u, mem, found⟩ := (each_ok found).left l mem
  exact .inl ⟨u, by grind [within], Literal.truth source (need_ok.1 found) holds⟩

end Farkas
