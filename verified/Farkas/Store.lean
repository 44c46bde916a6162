import Farkas.Query
import Farkas.Rules.Linear
import Farkas.Rules.Rat

/-! The live facts, and the invariant of `spec/certificates.md`. -/
namespace Farkas

variable {K : Type} [Reals K] {P : Problem} {g : Graph P} {now : Position}

structure Store where
  facts : Facts := {}
  /-- The bounds that the section has concluded. -/
  known : Bounds := {}
  /-- Present from the first `rat` step on. -/
  occurrences : Option Occurrences := none

/-- Every fact is true wherever it must be. After `rat`, they are only true together at some point, if the query has a
solution at all. -/
def Store.Sound (K : Type) [Reals K] (g : Graph P) (now : Position) (s : Store) : Prop :=
  match s.occurrences with
  | none => ∀ d (p : Point K), Situation g now p d → s.facts.AreTrue d p ∧ (now.brief.Meets d → s.known.Hold p.value)
  | some o => o.Complete s.facts ∧
    ∀ M : Model K, P.Solution now.query now.optima M → ∃ p : Point K, s.facts.AreTrue ⟨false, now.query⟩ p

theorem Facts.AreTrue.insert {facts : Facts} {d} {p : Point K} (h : facts.AreTrue d p) (id : Nat) {f : Fact}
    (new : f.IsTrue d p) : Facts.AreTrue (facts.insert id f) d p := by
  intro i other found
  rw [Std.HashMap.getElem?_insert] at found
  split at found
  · cases found; exact new
  · exact h i other found

def Fact.usable (f : Fact) (now : Position) : Bool := now.query < f.scope.stop && now.number ≤ f.scope.lastSection

theorem Fact.meets_of_usable {f : Fact} (h : f.usable now) : f.scope.Meets ⟨false, now.query⟩ :=
  ⟨nofun, of_decide_eq_true (Bool.and_eq_true_iff.1 h).1⟩

/-- The constraint that is all that the fact says. -/
def Fact.alone (f : Fact) (es : Entries) : Option Row :=
  match f.clause, f.row with
  | [], row => row
  | [t], none => es.row? t
  | _, _ => none

theorem Fact.holds_alone {f : Fact} {es r} {p : Point K} (h : f.alone es = some r) (linear : p.Linear es)
    (holds : f.Holds p) : r.Holds p.value := by
  unfold alone at h
  split at h
  · simpa [Goal.Holds, *] using holds
  · exact (linear.row h).2 (by simpa [Goal.Holds, ‹f.clause = _›, ‹f.row = _›] using holds)
  · cases h

namespace Store
variable {s : Store}

theorem sound_empty : Sound K g now {} := fun _ _ _ => ⟨by simp [Facts.AreTrue], fun _ => Bounds.hold_empty⟩

theorem Sound.mono {larger : Graph P} (h : s.Sound K g now) (grown : g.entries.Extends larger.entries) :
    s.Sound K larger now := by
  obtain ⟨facts, known, _ | o⟩ := s
  · exact fun d p situation => h d p (situation.mono grown)
  · exact h

theorem Sound.witness (h : s.Sound K g now) (covers : g.Covers) {M : Model K} (solution : P.Solution now.query now.optima M) :
    ∃ p : Point K, s.facts.AreTrue ⟨false, now.query⟩ p ∧ (s.occurrences.isNone → p.From g M) := by
  obtain ⟨facts, known, _ | o⟩ := s
  · exact let ⟨p, source⟩ := covers.point solution.wellSorted; ⟨p, (h _ p (.present source solution)).1, fun _ => source⟩
  · exact let ⟨p, all⟩ := h.2 M solution; ⟨p, all, nofun⟩

def delete (s : Store) (ids : List Nat) : Store := { s with facts := ids.foldl (·.erase ·) s.facts }

theorem Sound.delete (h : s.Sound K g now) (ids) : (s.delete ids).Sound K g now := by
  have fewer {i : Nat} {f} : (s.delete ids).facts[i]? = some f → s.facts[i]? = some f := by
    simp only [Store.delete]
    generalize s.facts = facts
    induction ids generalizing facts with
    | nil => exact id
    | cons id ids ih => exact fun found => by have := ih _ found; simp only [Std.HashMap.getElem?_erase] at this; grind
  obtain ⟨facts, known, _ | o⟩ := s
  · exact fun d p situation => (h d p situation).imp_left fun all i f found => all i f (fewer found)
  · exact ⟨fun i f found => h.1 i f (fewer found), fun M solution =>
      (h.2 M solution).imp fun _ all i f found => all i f (fewer found)⟩

def add (s : Store) (es : Entries) (id : Nat) (f : Fact) : Store :=
  let ⟨facts, known, occurrences⟩ := s
  let known := match f.alone es with | some r => known.add r | none => known
  ⟨facts.insert id f, known, occurrences.map (·.add id f.clause)⟩

theorem Sound.add (h : s.Sound K g now) (plain : s.occurrences = none) (id) {f : Fact} (usable : f.usable now)
    (new : ∀ d (p : Point K), Situation g now p d → f.IsTrue d p) : (s.add g.entries id f).Sound K g now := by
  obtain ⟨facts, known, _⟩ := s
  cases plain
  refine fun d p situation => ⟨(h d p situation).1.insert id (new d p situation), fun meets => ?_⟩
  have old := (h d p situation).2 meets
  simp only [Store.add]
  split; rotate_left; exact old
  exact old.add (f.holds_alone ‹_› situation.linear (new d p situation ((situation.brief meets).1 ▸ f.meets_of_usable usable)))

theorem Sound.addRedundant (h : s.Sound K g now) {o} (redundant : s.occurrences = some o) (es id) {f : Fact}
    (new : o.Complete s.facts → ∀ d (p : Point K), s.facts.AreTrue d p → ∃ q : Point K, s.facts.AreTrue d q ∧ f.IsTrue d q) :
    (s.add es id f).Sound K g now := by
  obtain ⟨facts, known, _⟩ := s
  cases redundant
  refine ⟨h.1.add id f, fun M solution => ?_⟩
  obtain ⟨p, all⟩ := h.2 M solution
  obtain ⟨q, all, holds⟩ := new h.1 _ p all
  exact ⟨q, all.insert id holds⟩

/-- Makes ready for a `rat` step whose cases are the facts with this literal. -/
def forRat (s : Store) (t : Term) : Store :=
  let ⟨facts, known, occurrences⟩ := s
  ⟨facts, known, some ((match occurrences with | some o => o | none => .of facts).prune facts t)⟩

theorem Sound.forRat (h : s.Sound K g now) (covers : g.Covers) (t) : (s.forRat t).Sound K g now := by
  refine ⟨.prune ?_ t, fun M solution => (h.witness covers solution).imp fun _ => And.left⟩
  obtain ⟨facts, known, _ | o⟩ := s
  · exact Occurrences.complete_of facts
  · exact h.1

/-- What a later section may resume. -/
def close (s : Store) : Store := if s.occurrences.isNone then { facts := s.facts } else {}

theorem Sound.close (h : s.Sound K g now) {next : Position}
    (later : next.query = now.query + 1 ∧ next.optima = [] ∨ next.query = now.query ∧ ∃ more, next.optima = now.optima ++ more) :
    s.close.Sound K g next := by
  obtain ⟨facts, known, _ | o⟩ := s; rotate_left; exact sound_empty
  refine fun d p situation => ⟨(h d p ?_).1, fun _ => Bounds.hold_empty⟩
  cases situation with
  | pure linear => exact .pure linear
  | future source _ solution => exact .future source (by omega) solution
  | present source solution =>
    rcases later with ⟨query, optima⟩ | ⟨query, more, optima⟩
    · exact .future source (by omega) (optima ▸ solution)
    · rw [query, optima] at solution; exact query ▸ .present source solution.forget

end Store
end Farkas
