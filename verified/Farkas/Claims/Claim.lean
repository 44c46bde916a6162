import Farkas.Claims.Evaluate
import Farkas.Query
import Farkas.Rules.Linear

/-! The claims that end a section. -/
namespace Farkas

variable {K : Type} [Reals K] {P : Problem} {g : Graph P} {now : Position}

def evaluable (query : Query) : Check Unit :=
  if query.whole then pure () else .error (.incomplete "the query rests on another theory, so no model can be checked")

/-- Checks that the table is a solution for large `t`, and gives the value of a term in it. -/
def solves (g : Graph P) (now : Position) (T : Table) (curved : Bool) (objective : Term) : Check Curve := do
  evaluable (P.query now.query)
  let (asserted, settled) := (P.inForce now.query, P.settled now)
  let values ← tabulate (T.recipe P curved g.entries) (objective :: settled.map (·.1.term) ++ asserted.flatMap (·.clause))
  require (asserted.all (·.clause.any fun t => values[t]?.any (·.lead != 0))) "an assertion is false in the model"
  require (settled.all fun (o, v) => values[o.term]?.any (·.same [v])) "the model does not keep an earlier optimum"
  values.read objective

theorem solves_sound (K : Type) [Reals K] (covers : g.Covers) {T curved objective out}
    (h : solves g now T curved objective = .ok out) : (P.query now.query).whole ∧ Eventually fun t =>
      P.Solution now.query now.optima (T.model P K t) ∧
      ∀ o ∈ (P.query now.query).objectives, o.term = objective → P.value (T.model P K t) o.term = out.at K t := by
  unfold solves at h
  unpack h
  obtain ⟨_, checked, values, walked, asserted, settled, read⟩ := h
  have whole : (P.query now.query).whole := by unfold evaluable at checked; split at checked; assumption; cases checked
  obtain ⟨v, fits⟩ := Classical.axiomOfChoice fun t => g.built.valuation (T.wellSorted (K := K) (P := P) t)
  have right := tabulate_all (Table.recipe_keeps fits) walked
  simp only [List.all_eq_true, List.any_eq_true, Option.any_eq_true, bne_iff_ne] at asserted settled
  have asserted : Eventually fun t => ∀ a ∈ P.inForce now.query, ∃ u ∈ a.clause, v t u ≠ 0 := .all fun a mem =>
    let ⟨u, mem, c, found, yes⟩ := asserted a mem
    ((right u c found).and (c.sign K)).imp fun t h => ⟨u, mem, h.1 ▸ mt h.2.1.1 yes⟩
  have settled : Eventually fun t => ∀ pair ∈ P.settled now, v t pair.1.term = ofRat pair.2 := .all fun pair mem =>
    let ⟨c, found, same⟩ := settled pair mem
    ((right _ c found).and (Curve.compare K c [pair.2])).imp fun t h => by rw [h.1, h.2.1.2 same, Curve.at_single]
  exact ⟨whole, ((asserted.and settled).and (right.read read)).imp fun t h =>
    ⟨(covers.solution (fits t) now).2 h.1, fun o mem same => by rw [← covers.objective (fits t) mem, same, h.2]⟩⟩

def Reached (K : Type) [Reals K] (P : Problem) (now : Position) (o : Objective) (v : K) : Prop :=
  (P.query now.query).whole ∧ ∃ M, P.Solution now.query now.optima M ∧ o.AsGood (P.value M o.term) v

def reaches (g : Graph P) (now : Position) (o : Objective) (T : Table) (v : Rat) : Check Unit := do
  let value ← solves g now T false o.term
  require (if o.maximize then Curve.le [v] value else value.le [v]) "the model does not reach the value"

theorem reaches_sound (covers : g.Covers) {o T v u} (mem : o ∈ (P.query now.query).objectives)
    (h : reaches g now o T v = .ok u) : Reached K P now o (ofRat v) := by
  unfold reaches at h
  unpack h
  obtain ⟨value, solved, good⟩ := h
  obtain ⟨whole, solution⟩ := solves_sound K covers solved
  obtain ⟨t, ⟨solution, same⟩, up, down⟩ := (solution.and ((Curve.compare K [v] value).and (value.compare K [v]))).witness
  refine ⟨whole, _, solution, ?_⟩
  rw [same o mem rfl, Objective.AsGood, ← Curve.at_single (t := t), up.2, down.2]
  split <;> simp_all

def improves (g : Graph P) (now : Position) (o : Objective) (T : Table) (curved : Bool) : Check Unit := do
  let slope := Curve.lead (← solves g now T curved o.term).tail
  require (if o.maximize then 0 < slope else slope < 0) "the objective does not improve without limit"

theorem improves_sound (covers : g.Covers) {o T curved u} (mem : o ∈ (P.query now.query).objectives)
    (h : improves g now o T curved = .ok u) (v : K) : Reached K P now o v := by
  unfold improves at h
  unpack h
  obtain ⟨value, solved, good⟩ := h
  obtain ⟨whole, solution⟩ := solves_sound K covers solved
  obtain ⟨t, ⟨solution, same⟩, past⟩ := (solution.and (value.passes (by grind) v)).witness
  refine ⟨whole, _, solution, ?_⟩
  rw [same o mem rfl, Objective.AsGood]
  clear same solved solution
  grind

/-- What is known of a fact that a claim may use: it is true at some point if there is a solution, and unless `rat` has
been used, that point is the solution's own. -/
def Trusted (K : Type) [Reals K] (g : Graph P) (now : Position) (exact : Bool) (f : Fact) : Prop :=
  ∀ M : Model K, P.Solution now.query now.optima M → ∃ p : Point K, f.Holds p ∧ (exact → p.From g M)

def Fact.isEmpty (f : Fact) : Bool := f.clause.all (· = 1) && f.row.all (·.absurd)

theorem Fact.not_holds {f : Fact} (h : f.isEmpty) (p : Point K) : ¬ f.Holds p := by
  simp only [isEmpty, Bool.and_eq_true, List.all_eq_true, Option.all_eq_true, decide_eq_true_eq] at h
  exact Goal.not_holds.2 ⟨fun t mem holds => (p.neg 0).1 (h.1 t mem ▸ holds : p.truth 1) p.top,
    fun r mem => Row.not_holds (h.2 r mem)⟩

def excludes (es : Entries) (exact : Bool) (o : Objective) (f : Fact) (v : Rat) : Check Unit := do
  require exact "after a `rat` step, no fact says anything about an objective"
  let r ← f.constraint es (Marks.empty.suppose [])
  let wanted := if o.maximize then es.form [(o.term, 1)] (-v) else es.form [(o.term, -1)] v
  require (r.implies (wanted.row .le)) "the fact does not exclude every better value"

theorem excludes_sound (covers : g.Covers) {exact o f v u} (mem : o ∈ (P.query now.query).objectives)
    (h : excludes g.entries exact o f v = .ok u) (trusted : Trusted K g now exact f) (M : Model K)
    (solution : P.Solution now.query now.optima M) : o.AsGood (ofRat v) (P.value M o.term) := by
  unfold excludes at h
  unpack h
  obtain ⟨exact, r, left, implies⟩ := h
  obtain ⟨p, holds, source⟩ := trusted M solution
  have source := source exact
  have bound := Form.holds_row.1 <|
    Row.implies_sound implies (Fact.constraint_holds left source.linear (Marks.right_suppose _ nofun) holds)
  rw [← covers.objective source.fits mem, Objective.AsGood]
  clear implies left trusted
  cases sense : o.maximize <;> simp [sense, source.fits.form, Relation.Holds, total] at bound ⊢ <;> grind

inductive Claim
  | sat (model : Table)
  | unsat (fact : Nat)
  | optimal (value : Rat) (model : Table) (fact : Nat)
  | bounds (lower upper : Option Rat) (model : Option Table) (fact : Option Nat)
  | unbounded (model moving : Table) (curved : Bool)
  | unknown

/-- Checks one side of a `bounds` claim, if it has that side. -/
def side? {α : Type} (value : Option Rat) (evidence : Option α) (check : α → Rat → Check Unit) : Check Unit :=
  match value with
  | none => pure ()
  | some v => do check (← need evidence "a bound has no evidence") v

theorem side?_ok {α : Type} {value evidence u} {check : α → Rat → Check Unit} (h : side? value evidence check = .ok u) :
    ∀ v ∈ value, ∃ a, check a v = .ok u := by
  rintro v rfl
  obtain ⟨a, _, h⟩ := bind_ok.1 h
  exact ⟨a, h⟩

def Problem.objective (P : Problem) (now : Position) : Check Objective :=
  need (P.query now.query).objectives[now.optima.length]? "the query has no objective"

def claim (g : Graph P) (now : Position) (exact : Bool) (use : Nat → Check Fact) : Claim → Check Answer
  | .unknown => pure .unknown
  | .sat model => do
    let _ ← solves g now model false 0
    return .sat
  | .unsat fact => do
    require (← use fact).isEmpty "the fact is not the empty clause"
    return .unsat
  | .optimal value model fact => do
    let o ← P.objective now
    reaches g now o model value
    excludes g.entries exact o (← use fact) value
    return .optimal value
  | .bounds lower upper model fact => do
    let o ← P.objective now
    side? (if o.maximize then lower else upper) model (reaches g now o)
    side? (if o.maximize then upper else lower) fact fun fact v => do excludes g.entries exact o (← use fact) v
    return .bounds lower upper
  | .unbounded model moving curved => do
    let o ← P.objective now
    let _ ← solves g now model false 0
    improves g now o moving curved
    return .unbounded

theorem claim_sound (covers : g.Covers) {exact use c answer} (h : claim g now exact use c = .ok answer)
    (trusted : ∀ id f, use id = .ok f → Trusted K g now exact f) : answer.IsTrue K P now.query now.optima := by
  cases c <;> simp only [claim, Problem.objective] at h <;> unpack h
  case unknown => subst h; trivial
  case sat =>
    obtain ⟨_, solved, rfl⟩ := h
    obtain ⟨whole, solution⟩ := solves_sound K covers solved
    exact let ⟨_, h⟩ := solution.witness; ⟨whole, _, h.1, trivial⟩
  case unsat =>
    obtain ⟨f, used, empty, rfl⟩ := h
    exact fun M solution => let ⟨p, holds, _⟩ := trusted _ f used M solution; f.not_holds empty p holds
  case optimal =>
    obtain ⟨o, found, _, reached, f, used, _, excluded, rfl⟩ := h
    have mem := List.mem_of_getElem? found
    simp only [Answer.IsTrue, found]
    exact ⟨reaches_sound covers mem reached, excludes_sound covers mem excluded (trusted _ f used)⟩
  case bounds =>
    obtain ⟨o, found, _, reached, _, excluded, rfl⟩ := h
    have mem := List.mem_of_getElem? found
    simp only [Answer.IsTrue, found]
    refine ⟨fun v side => ?_, fun v side => ?_⟩
    · exact let ⟨_, h⟩ := side?_ok reached v side; reaches_sound covers mem h
    · obtain ⟨_, h⟩ := side?_ok excluded v side
      obtain ⟨f, used, h⟩ := bind_ok.1 h
      exact excludes_sound covers mem h (trusted _ f used)
  case unbounded =>
    obtain ⟨o, found, _, _, _, improved, rfl⟩ := h
    simp only [Answer.IsTrue, found]
    exact improves_sound covers (List.mem_of_getElem? found) improved

end Farkas
