import Std.Data.HashMap.Basic
import Farkas.Form

/-! The terms of the problem and of the certificate. The graph only grows, so what is true of every valuation that
fits it stays true. -/
namespace Farkas

variable {K : Type} [Reals K] {P : Problem} {M : Model K} {v : Term → K}

@[inline] def neg (t : Term) : Term := if t % 2 = 0 then t + 1 else t - 1

@[simp] theorem neg_neg (t : Term) : neg (neg t) = t := by grind [neg]

/-- A node, with what is worked out once about it. -/
structure Entry where
  node : Node
  sort : Domain
  /-- The constraint that the node states, if it states one. -/
  row : Option Row

abbrev Entries := Array Entry

namespace Entries

@[inline] def node? (es : Entries) (t : Term) : Option Node :=
  if t % 2 = 0 then es[t / 2]?.map (·.node) else none

def sort (es : Entries) (t : Term) : Domain :=
  if t % 2 = 0 then (es[t / 2]?.map (·.sort)).getD .real else .bool

def isInt (es : Entries) (t : Term) : Bool := es.sort t matches .int

def isNumber (es : Entries) (t : Term) : Bool := es.sort t matches .int | .real

/-- The linear reading of a literal. -/
def row? (es : Entries) (t : Term) : Option Row :=
  es[t / 2]?.bind fun e => if t % 2 = 0 then e.row else e.row.bind Row.negation

/-- The linear reading of a weighted sum and a constant. -/
def form (es : Entries) (parts : Parts) (constant : Rat) : Form := expand es.node? es.size parts ⟨[], constant⟩

def sortOf (P : Problem) (es : Entries) (n : Node) : Domain :=
  let number (whole : Bool) : Domain := if whole && n.args.all es.isInt then .int else .real
  match n.op with
  | .top | .and | .or | .eq | .distinct | .le => .bool
  | .number q => if q.den = 1 then .int else .real
  | .apply f => (P.signature f).result
  | .ite => match n.args with
    | [_, a, b] => if es.sort a = es.sort b then es.sort a else .real
    | _ => .real
  | .sum weights => number (weights.all (·.den = 1))
  | .product | .abs | .div | .mod => number true
  | .divide => .real
  | .toInt => .int

def rowOf (es : Entries) : Node → Option Row
  | ⟨.le, [a, b]⟩ => (es.form [(a, 1), (b, -1)] 0).row .le
  | ⟨.eq, [a, b]⟩ => if es.isNumber a then (es.form [(a, 1), (b, -1)] 0).row .eq else none
  | _ => none

inductive Built (P : Problem) : Entries → Prop
  | empty : Built P #[]
  | push {es : Entries} (n : Node) : Built P es → (∀ a ∈ n.args, a < 2 * es.size) →
    Built P (es.push ⟨n, es.sortOf P n, es.rowOf n⟩)

def Extends (old new : Entries) : Prop := ∀ (i : Nat) e, old[i]? = some e → new[i]? = some e

theorem extends_push (es : Entries) (e : Entry) : es.Extends (es.push e) := by grind [Extends]

/-- `v` gives each term its value in the model. -/
structure Fits (P : Problem) (es : Entries) (M : Model K) (v : Term → K) : Prop where
  wellSorted : M.WellSorted P
  odd : ∀ t, t % 2 = 1 → v t = ofProp (v (t - 1) = 0)
  node : ∀ t n, es.node? t = some n → v t = n.op.eval M (n.args.map v)

variable {es old : Entries}

theorem Extends.node? (h : old.Extends es) {t n} (found : old.node? t = some n) : es.node? t = some n := by
  simp only [Entries.node?, Option.ite_none_right_eq_some, Option.map_eq_some_iff] at *
  obtain ⟨even, e, he, rfl⟩ := found
  exact ⟨even, e, h _ _ he, rfl⟩

theorem Fits.mono (h : es.Fits P M v) (grown : old.Extends es) : old.Fits P M v :=
  ⟨h.wellSorted, h.odd, fun t n found => h.node t n (grown.node? found)⟩

theorem Fits.neg (h : es.Fits P M v) (t : Term) : v (neg t) = 0 ↔ v t ≠ 0 := by
  unfold Farkas.neg
  split
  · rw [h.odd (t + 1) (by omega)]; simp
  · rw [h.odd t (by omega)]; simp

theorem Fits.form (h : es.Fits P M v) (parts : Parts) (constant : Rat) :
    (es.form parts constant).value v = total v parts + ofRat constant := by
  rw [Entries.form, value_expand ⟨M, h.node⟩, Form.value, total, Lean.Grind.AddCommMonoid.zero_add]

theorem isInt_iff {t : Term} : es.isInt t ↔ es.sort t = .int := by
  unfold isInt; split <;> simp_all

theorem whole_quotient (a b : K) : Whole (quotient a b) := by
  unfold quotient; split
  · exact .cast _
  · exact .neg (.cast _)

theorem whole_eval (wellSorted : M.WellSorted P) {op : Op} {args : List K} (whole : ∀ a ∈ args, Whole a)
    (h : (∃ weights, op = .sum weights ∧ ∀ w ∈ weights, w.den = 1) ∨ op ∈ [.product, .abs, .div, .mod]) :
    Whole (op.eval M args) := by
  rcases h with ⟨weights, rfl, h⟩ | h
  · rw [Op.eval]
    induction weights generalizing args with
    | nil => exact .zero
    | cons w weights ih =>
      cases args with
      | nil => exact .zero
      | cons a args =>
        rw [List.forall_mem_cons] at h whole
        exact .add (.mul (.ofRat h.1) whole.1) (ih whole.2 h.2)
  · unfold Op.eval
    split <;> try (simp at h; done)
    · induction args with
      | nil => exact .one
      | cons a args ih => rw [List.forall_mem_cons] at whole; exact .mul whole.1 (ih whole.2)
    · split
      · exact (wellSorted.2 _).1
      · exact whole_quotient ..
    · split
      · exact (wellSorted.2 _).2
      · exact .sub (whole _ (by simp)) (.mul (whole _ (by simp)) (whole_quotient ..))
    · split
      · exact whole _ (by simp)
      · exact .neg (whole _ (by simp))
    · exact .zero

theorem has_sortOf (wellSorted : M.WellSorted P) (sorts : ∀ t, (es.sort t).Has (v t)) (n : Node) :
    (es.sortOf P n).Has (n.op.eval M (n.args.map v)) := by
  obtain ⟨op, args⟩ := n
  have number (c : Bool) (h : c → (∃ weights, op = .sum weights ∧ ∀ w ∈ weights, w.den = 1) ∨
      op ∈ [.product, .abs, .div, .mod]) :
      (if c && args.all es.isInt then Domain.int else .real).Has (op.eval M (args.map v)) := by
    split; rotate_left; trivial
    rename_i all
    simp only [Bool.and_eq_true, List.all_eq_true, isInt_iff] at all
    refine whole_eval wellSorted (List.forall_mem_map.2 fun a ha => ?_) (h all.1)
    simpa [all.2 a ha, Domain.Has] using sorts a
  cases op <;> simp only [sortOf]
  case top => exact .inr rfl
  case and | or | distinct => exact ofProp_bool _
  case eq | le => match args with
    | [_, _] => exact ofProp_bool _
    | [] | [_] | _ :: _ :: _ :: _ => exact .inl rfl
  case number q => split; exact Whole.ofRat ‹_›; trivial
  case apply f => exact wellSorted.1 f _
  case sum weights => exact number _ fun h => .inl ⟨_, rfl, by simpa using h⟩
  case product | abs | div | mod => exact number true (by simp)
  case divide => trivial
  case toInt => match args with
    | [_] => exact Whole.cast _
    | [] | _ :: _ :: _ => exact Whole.zero
  case ite =>
    split; rotate_left; trivial
    split; rotate_left; trivial
    rename_i same
    simp only [List.map, Op.eval]
    split
    · exact sorts _
    · exact same ▸ sorts _

theorem holds_rowOf (h : es.Fits P M v) {n : Node} {r : Row} (found : es.rowOf n = some r) :
    r.Holds v ↔ n.op.eval M (n.args.map v) ≠ 0 := by
  unfold rowOf at found
  split at found <;> simp only [Option.ite_none_right_eq_some, Option.some.injEq, reduceCtorEq] at found
  · simp only [← found, Form.holds_row, h.form, total, Relation.Holds, List.map, Op.eval, ne_eq, ofProp_eq_zero,
      ofRat_neg, ofRat_one, ofRat_zero]
    grind
  · simp only [← found.2, Form.holds_row, h.form, total, Relation.Holds, List.map, Op.eval, ne_eq, ofProp_eq_zero,
      ofRat_neg, ofRat_one, ofRat_zero]
    grind

theorem sort_of_entries (h : es.Fits P M v) (all : ∀ (i : Nat) e, es[i]? = some e → e.sort.Has (v (2 * i))) (t : Term) :
    (es.sort t).Has (v t) := by
  unfold sort
  split
  · cases found : es[t / 2]? with
    | none => trivial
    | some e => simpa [show 2 * (t / 2) = t by omega] using all _ e found
  · rw [h.odd t (by omega)]; exact ofProp_bool _

theorem Built.entry (built : es.Built P) (h : es.Fits P M v) {i : Nat} {e : Entry} (found : es[i]? = some e) :
    e.sort.Has (v (2 * i)) ∧ ∀ r, e.row = some r → (r.Holds v ↔ v (2 * i) ≠ 0) := by
  induction built generalizing i e with
  | empty => simp at found
  | @push es n _ _ ih =>
    have before := h.mono (extends_push es _)
    rw [Array.getElem?_push] at found
    split at found; rotate_left; exact ih before found
    cases found
    subst i
    rw [h.node (2 * es.size) n (by simp [node?])]
    exact ⟨has_sortOf h.wellSorted (sort_of_entries before fun _ _ found => (ih before found).1) n,
      fun _ => holds_rowOf before⟩

theorem Built.acyclic (built : es.Built P) {t : Term} {n : Node} (found : es.node? t = some n) : ∀ a ∈ n.args, a < t := by
  induction built with
  | empty => simp [node?] at found
  | push m _ older ih => simp only [node?, Array.getElem?_push] at found ih; grind

/-- Every model has a valuation. -/
theorem Built.valuation (built : es.Built P) (wellSorted : M.WellSorted P) : ∃ v, es.Fits P M v := by
  refine ⟨Problem.value { P with nodes := es.map (·.node) } M, wellSorted, fun t odd => ?_, fun t n found => ?_⟩
  · rw [Problem.value, if_pos odd]
  · have older := built.acyclic found
    rw [node?, Option.ite_none_right_eq_some] at found
    rw [Problem.value, if_neg (by omega)]
    simp only [Array.getElem?_map, found.2]
    congr 1
    exact List.map_congr_left fun a ha => if_pos (older a ha)

/-- The graph begins with the nodes of the problem. -/
def Contains (es : Entries) (P : Problem) : Prop := ∀ i n, P.nodes[i]? = some n → es.node? (2 * i) = some n

theorem Built.agrees (built : es.Built P) (contains : es.Contains P) (h : es.Fits P M v) {t : Term}
    (inside : t < 2 * P.nodes.size) : v t = P.value M t := by
  induction t using Nat.strongRecOn with | _ t ih
  rw [Problem.value]
  split
  · rw [h.odd t ‹_›, ih (t - 1) (by omega) (by omega)]
  · have there := Array.getElem?_eq_getElem (xs := P.nodes) (i := t / 2) (by omega)
    have found := contains _ _ there
    rw [show 2 * (t / 2) = t by omega] at found
    simp only [there, h.node t _ found]
    congr 1
    refine List.map_congr_left fun a ha => ?_
    have older := built.acyclic found a ha
    rw [if_pos older, ih a older (by omega)]

end Entries

structure Graph (P : Problem) where
  entries : Entries
  /-- Makes equal nodes one. No proof relies on it. -/
  index : Std.HashMap Node Term
  built : entries.Built P

namespace Graph

def empty : Graph P := ⟨#[], {}, .empty⟩

def push (g : Graph P) (n : Node) (older : ∀ a ∈ n.args, a < 2 * g.entries.size) : Graph P :=
  let ⟨entries, index, built⟩ := g
  let index := index.insert n (2 * entries.size)
  ⟨entries.push ⟨n, entries.sortOf P n, entries.rowOf n⟩, index, .push n built older⟩

def find (g : Graph P) (op : Op) (args : List Term) : Option Term :=
  g.index[(⟨op, args⟩ : Node)]?.filter (g.entries.node? · = some ⟨op, args⟩)

variable {g : Graph P}

theorem value_find (h : g.entries.Fits P M v) {op args t} (found : g.find op args = some t) :
    v t = op.eval M (args.map v) :=
  h.node t ⟨op, args⟩ (by simpa using (Option.filter_eq_some_iff.1 found).2)

theorem has_sort (h : g.entries.Fits P M v) (t : Term) : (g.entries.sort t).Has (v t) :=
  Entries.sort_of_entries h (fun _ _ found => (g.built.entry h found).1) t

theorem holds_row (h : g.entries.Fits P M v) {t : Term} {r : Row} (found : g.entries.row? t = some r) :
    r.Holds v ↔ v t ≠ 0 := by
  obtain ⟨e, there, found⟩ := Option.bind_eq_some_iff.1 found
  have reading := (g.built.entry h there).2
  split at found
  · rw [reading r found, show 2 * (t / 2) = t by omega]
  · obtain ⟨s, hs, found⟩ := Option.bind_eq_some_iff.1 found
    rw [Row.holds_negation found, reading s hs, h.odd t (by omega), show 2 * (t / 2) = t - 1 by omega]
    simp

end Graph
end Farkas
