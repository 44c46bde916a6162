import Std.Data.HashMap.Lemmas
import Farkas.Graph
import Farkas.Refusal

/-! Facts, and the points at which they are true. Most rules need less than a model, so their proofs speak of points. -/
namespace Farkas

variable {K : Type} [Reals K] {P : Problem}

/-- A truth value for each literal, and a number for each unknown. Nothing ties the two together. -/
structure Point (K : Type) where
  truth : Term → Prop
  value : Term → K
  top : truth 0
  neg : ∀ t, truth (neg t) ↔ ¬ truth t

/-- All that the linear rules know of a point: constraints mean what they say, and integers are integers. -/
structure Point.Linear (p : Point K) (es : Entries) : Prop where
  row : ∀ {t r}, es.row? t = some r → (r.Holds p.value ↔ p.truth t)
  whole : ∀ t, es.isInt t → Whole (p.value t)

theorem Point.Linear.mono {p : Point K} {old es : Entries} (h : p.Linear es) (grown : old.Extends es) :
    p.Linear old := by
  refine ⟨fun {t r} found => h.row ?_, fun t int => h.whole t ?_⟩
  · obtain ⟨e, there, found⟩ := Option.bind_eq_some_iff.1 found
    exact Option.bind_eq_some_iff.2 ⟨e, grown _ _ there, found⟩
  · rw [Entries.isInt_iff, Entries.sort] at *
    cases there : old[t / 2]? with
    | none => rw [there] at int; split at int <;> cases int
    | some e => rwa [grown _ _ there, ← there]

/-- The point is the one that a model gives. -/
structure Point.From (p : Point K) (g : Graph P) (M : Model K) : Prop where
  fits : g.entries.Fits P M p.value
  truth : ∀ t, p.truth t ↔ p.value t ≠ 0

theorem Point.From.linear {p : Point K} {g : Graph P} {M} (h : p.From g M) : p.Linear g.entries :=
  ⟨fun found => (g.holds_row h.fits found).trans (h.truth _).symm,
   fun t int => by simpa [Entries.isInt_iff.1 int, Domain.Has] using g.has_sort h.fits t⟩

/-- What a fact rests on. -/
structure Scope where
  /-- It is true at every linear point, model or not. -/
  pure : Bool
  /-- The first query for which it may be false. -/
  stop : Nat
  /-- The format also ends some facts with their section, even if the query goes on. No proof needs that. -/
  lastSection : Nat

def forever : Nat := 2 ^ 62

def Scope.pureFact : Scope := ⟨true, forever, forever⟩

def Scope.everyModel : Scope := ⟨false, forever, forever⟩

@[inline] def Scope.meet (a b : Scope) : Scope := ⟨a.pure && b.pure, min a.stop b.stop, min a.lastSection b.lastSection⟩

/-- What is asked of a fact: to be true for this query, and perhaps to be pure. -/
structure Demand where
  pure : Bool
  query : Nat

def Scope.Meets (s : Scope) (d : Demand) : Prop := (d.pure → s.pure) ∧ d.query < s.stop

@[simp] theorem Scope.meets_meet {a b : Scope} {d : Demand} : (a.meet b).Meets d ↔ a.Meets d ∧ b.Meets d := by
  grind [Meets, meet]

/-- One of the literals holds, or else the row does. -/
structure Goal where
  clause : List Term
  row : Option Row := none

def Goal.Holds (g : Goal) (p : Point K) : Prop := (∃ t ∈ g.clause, p.truth t) ∨ ∃ r ∈ g.row, r.Holds p.value

theorem Goal.not_holds {g : Goal} {p : Point K} :
    ¬ g.Holds p ↔ (∀ t ∈ g.clause, ¬ p.truth t) ∧ ∀ r ∈ g.row, ¬ r.Holds p.value := by
  simp only [Holds, not_or, not_exists, not_and]

structure Fact extends Goal where
  scope : Scope

/-- The fact is true at the point, if it is fit for what is asked. -/
def Fact.IsTrue (f : Fact) (d : Demand) (p : Point K) : Prop := f.scope.Meets d → f.Holds p

abbrev Facts := Std.HashMap Nat Fact

def Facts.AreTrue (facts : Facts) (d : Demand) (p : Point K) : Prop :=
  ∀ (id : Nat) f, facts[id]? = some f → f.IsTrue d p

@[inline] def Facts.cite (facts : Facts) (id : Nat) : Check Fact :=
  need facts[id]? s!"there is no fact {id}: it is deleted, or not yet concluded"

def Facts.citeAll (facts : Facts) (ids : List Nat) : Check (List Fact) := each facts.cite ids

variable {facts : Facts} {d : Demand} {p : Point K}

theorem Facts.AreTrue.cite (h : facts.AreTrue d p) {id f} (found : facts.cite id = .ok f) : f.IsTrue d p :=
  h id f (need_ok.1 found)

theorem Facts.AreTrue.citeAll (h : facts.AreTrue d p) {ids fs} (found : facts.citeAll ids = .ok fs) :
    ∀ f ∈ fs, f.IsTrue d p := fun f hf =>
  let ⟨_, _, found⟩ := (each_ok found).right f hf
  h.cite found

end Farkas
