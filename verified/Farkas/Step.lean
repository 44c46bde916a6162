import Farkas.Claims.Claim
import Farkas.Rules.Bounded
import Farkas.Rules.Congruence
import Farkas.Rules.Integer
import Farkas.Rules.Product
import Farkas.Rules.Symmetry
import Farkas.Rules.Unfold
import Farkas.Store

/-! One line of a certificate, and the way from each rule to its check. -/
namespace Farkas

variable {K : Type} [Reals K] {P : Problem} {g : Graph P} {now : Position}

/-- The rules whose conclusions are true wherever their premises are. -/
inductive Rule
  | input (assertion : Nat)
  | optimum (objective : Nat)
  | unfold (term : Term) (case : Nat) (clause : List Term)
  | resolve (goal : Goal) (hints : List Nat)
  | farkas (round : Bool) (c : Combination Nat)
  | gomory (mixed : Bool) (c : Combination Nat)
  | split (a b : Term)
  | branch (goal : Goal) (a b : Term) (facts : List Nat)
  | bounded (clause : List Term) (fact : Nat) (unknowns : List Term) (method : Method) (bound : Rat)
  | congruence (clause : List Term) (pairs : List (Term × Term))
  | product (clause : List Term) (sum : List Summand)
  | symmetry (goal : Goal) (fact : Nat) (renamings : List Nat)

inductive Step
  | define
  | conclude (id : Nat) (rule : Rule)
  | rat (id : Nat) (clause : List Term) (hints : List Nat) (cases : List (Nat × List Nat))
  | rename (id : Nat) (images : Std.HashMap Nat Nat)
  | delete (ids : List Nat)
  | resume
  | claim (c : Claim)

def Combination.cite (c : Combination Nat) (facts : Facts) : Check Combination := do
  let sum ← each (fun (w, id) => do return (w, ← facts.cite id)) c.sum
  let listed ← facts.citeAll (c.bounds.getD [])
  return { c with sum, bounds := c.bounds.map fun _ => listed }

theorem Facts.AreTrue.combination {facts : Facts} {d} {p : Point K} (all : facts.AreTrue d p) {c : Combination Nat} {out}
    (h : c.cite facts = .ok out) : (∀ w ∈ out.sum, w.2.IsTrue d p) ∧ ∀ facts ∈ out.bounds, ∀ f ∈ facts, f.IsTrue d p := by
  unfold Combination.cite at h
  unpack h
  obtain ⟨sum, cited, listed, bounds, rfl⟩ := h
  refine ⟨fun w mem => ?_, fun facts mem => ?_⟩
  · obtain ⟨_, _, one⟩ := (each_ok cited).right w mem
    obtain ⟨f, found, ⟨⟩⟩ := bind_ok.1 one
    exact all.cite found
  · obtain ⟨_, _, rfl⟩ := Option.map_eq_some_iff.1 mem
    exact all.citeAll bounds

/-- The renamings of the section, by their ids. -/
abbrev Renamings := Std.HashMap Nat (Nat → Nat)

def Renamings.Keep (renamings : Renamings) (K : Type) [Reals K] (P : Problem) (now : Position) : Prop :=
  ∀ (id : Nat) σ, renamings[id]? = some σ → Keeps K P now σ

def resolveIn (facts : Facts) (goal : Goal) (hints : List Nat) (s : Scratch) : Check (Fact × Scratch) := do
  let ⟨marks, blank⟩ := s
  let (f, marks) ← resolve goal (← facts.citeAll hints) marks
  return (f, ⟨marks, blank⟩)

theorem resolveIn_sound {facts goal hints s out d} {p : Point K} (h : resolveIn facts goal hints s = .ok out)
    (all : facts.AreTrue d p) : out.1.IsTrue d p := by
  unfold resolveIn at h
  unpack h
  obtain ⟨_, cited, _, resolved, rfl⟩ := h
  exact resolve_sound resolved (all.citeAll cited)

def Rule.derive (g : Graph P) (now : Position) (store : Store) (renamings : Renamings) (s : Scratch) :
    Rule → Check (Fact × Scratch)
  | input assertion => do return (← Farkas.input P now assertion, s)
  | optimum objective => do return (← Farkas.optimum g now objective, s)
  | unfold term case clause => do return (← Farkas.unfold g term case clause, s)
  | resolve goal hints => resolveIn store.facts goal hints s
  | farkas round c => do Farkas.farkas g.entries store.known now.brief round (← c.cite store.facts) s
  | gomory mixed c => do Farkas.gomory g.entries mixed (← c.cite store.facts) s
  | split a b => Farkas.split g.entries a b s
  | branch goal a b facts => do Farkas.branch g.entries goal a b (← store.facts.citeAll facts) s
  | bounded clause fact unknowns method bound => do
    return (← Farkas.bounded g.entries clause (← store.facts.cite fact) unknowns method bound, s)
  | congruence clause pairs => do return (← Farkas.congruence g.entries clause pairs, s)
  | product clause sum => do return (← Farkas.product g.entries clause sum, s)
  | symmetry goal fact ids => do
    let _ ← store.facts.citeAll ids
    let all ← each (fun id => need renamings[id]? s!"fact {id} is no renaming of this section") ids
    return (← Farkas.symmetry g now goal (← store.facts.cite fact) (inTurn all), s)

theorem Rule.derive_sound {store : Store} {renamings s out} {rule : Rule} (h : rule.derive g now store renamings s = .ok out)
    (covers : g.Covers) (plain : store.occurrences = none) (sound : store.Sound K g now) (keep : renamings.Keep K P now)
    (d) (p : Point K) (situation : Situation g now p d) : out.1.IsTrue d p := by
  simp only [Store.Sound, plain] at sound
  obtain ⟨all, known⟩ := sound d p situation
  have linear := situation.linear
  have ofModel {f : Fact} (impure : f.scope = .everyModel) (holds : ∀ {M}, p.From g M → f.Holds p) : f.IsTrue d p :=
    fun meets => let ⟨_, source, _⟩ := situation.model meets (by rw [impure]; rfl); holds source
  cases rule <;> simp only [derive, bind_ok, pure_ok] at h
  case input => obtain ⟨_, made, rfl⟩ := h; exact input_sound covers situation made
  case optimum => obtain ⟨_, made, rfl⟩ := h; exact optimum_sound covers situation made
  case resolve => exact resolveIn_sound h all
  case farkas =>
    obtain ⟨_, cited, made⟩ := h
    exact farkas_sound made linear (all.combination cited).1 (all.combination cited).2 known
  case gomory => obtain ⟨_, cited, made⟩ := h; exact gomory_sound made linear (all.combination cited).1
  case split => exact split_sound h linear
  case branch => obtain ⟨_, cited, made⟩ := h; exact branch_sound made linear (all.citeAll cited)
  case bounded =>
    obtain ⟨_, cited, _, made, rfl⟩ := h
    exact bounded_sound made (fun _ q linear => (sound _ q (.pure linear)).1.cite cited) linear d
  case unfold =>
    obtain ⟨_, made, rfl⟩ := h
    refine ofModel ?_ (unfold_sound · made)
    unfold Farkas.unfold at made; unpack made; obtain ⟨_, _, _, _, _, _, _, rfl⟩ := made; rfl
  case congruence =>
    obtain ⟨_, made, rfl⟩ := h
    refine ofModel ?_ (congruence_sound · made)
    unfold Farkas.congruence at made; unpack made; obtain ⟨_, _, _, rfl⟩ := made; rfl
  case product =>
    obtain ⟨_, made, rfl⟩ := h
    refine ofModel ?_ (product_sound · made)
    unfold Farkas.product at made; unpack made; obtain ⟨_, _, _, _, _, rfl⟩ := made; rfl
  case symmetry =>
    obtain ⟨_, _, _, found, _, cited, _, made, rfl⟩ := h
    refine symmetry_sound covers made (keeps_inTurn fun σ mem => ?_) (fun d p h => (sound d p h).1.cite cited) situation
    obtain ⟨id, _, found⟩ := (each_ok found).right σ mem
    exact keep id σ (need_ok.1 found)

/-- Checks the cases that a step lists for facts without the negated pivot. The format asks for that, and no proof does. -/
def idleCases (facts : Facts) (step : RatStep) (pivot : Term) (ids : List Nat) (m : Marks) : Check Marks := do
  let shared ← refuteBy { clause := step.clause } step.hints m
  let idle := if shared.conflict then [] else ids.filter (facts[·]?.all (!·.clause.contains (neg pivot)))
  return (← ratCases facts step pivot idle shared.scope shared.marks).2

def ratIn (store : Store) (clause : List Term) (hints : List Nat) (cases : List (Nat × List Nat)) (s : Scratch) :
    Check (Fact × Scratch) := do
  let o ← need store.occurrences "the facts are not ready for `rat`"
  let _ ← store.facts.citeAll (cases.map (·.1))
  let listed ← each (fun (id, hints) => do return (id, ← store.facts.citeAll hints)) cases
  let step : RatStep := ⟨clause, ← store.facts.citeAll hints, .ofList listed⟩
  let ⟨marks, blank⟩ := s
  let marks ← idleCases store.facts step (clause.headD 0) (cases.map (·.1)) marks
  let (f, marks) ← rat store.facts o step (clause.headD 0) marks
  return (f, ⟨marks, blank⟩)

theorem ratIn_sound {store : Store} {clause hints cases s out o} (h : ratIn store clause hints cases s = .ok out)
    (redundant : store.occurrences = some o) (complete : o.Complete store.facts) (d) (p : Point K)
    (all : store.facts.AreTrue d p) : ∃ q : Point K, store.facts.AreTrue d q ∧ out.1.IsTrue d q := by
  unfold ratIn at h
  unpack h
  obtain ⟨_, same, _, _, listed, cited, _, shared, _, idle, _, made, rfl⟩ := h
  cases redundant.symm.trans same
  refine rat_sound made complete all (all.citeAll shared) fun id => ?_
  have each : ∀ pair ∈ listed, ∀ f ∈ pair.2, f.IsTrue d p := fun pair mem => by
    obtain ⟨_, _, one⟩ := (each_ok cited).right pair mem
    obtain ⟨_, found, ⟨⟩⟩ := bind_ok.1 one
    exact all.citeAll found
  simp only [Std.HashMap.ofList_eq_insertMany_empty]
  have start : ∀ f ∈ (∅ : Std.HashMap Nat (List Fact)).getD id [], f.IsTrue d p := by simp
  clear made cited idle
  generalize (∅ : Std.HashMap Nat (List Fact)) = table at start
  induction listed generalizing table with
  | nil => simpa using start
  | cons pair rest ih =>
    rw [List.forall_mem_cons] at each
    rw [Std.HashMap.insertMany_cons]
    refine ih each.2 _ ?_
    rw [Std.HashMap.getD_insert]
    split
    · exact each.1
    · exact start

end Farkas
