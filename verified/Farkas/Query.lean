import Farkas.Walk

/-! The query that is being answered, the points at which its facts must be true, and the rule `input`. -/
namespace Farkas

variable {K : Type} [Reals K] {P : Problem} {g : Graph P} {M : Model K} {v : Term → K}

/-- The graph is one for this problem. -/
structure Graph.Covers (g : Graph P) : Prop where
  contains : g.entries.Contains P
  top : g.entries.node? 0 = some ⟨.top, []⟩
  assertions : ∀ a ∈ P.assertions, ∀ t ∈ a.clause, t < 2 * P.nodes.size
  objectives : ∀ q ∈ P.queries, ∀ o ∈ q.objectives, o.term < 2 * P.nodes.size

theorem Graph.Covers.mono {larger : Graph P} (h : g.Covers) (grown : g.entries.Extends larger.entries) : larger.Covers :=
  ⟨fun i n found => grown.node? (h.contains i n found), grown.node? h.top, h.assertions, h.objectives⟩

theorem Graph.Covers.objective (h : g.Covers) (fits : g.entries.Fits P M v) {q : Nat} {o : Objective}
    (mem : o ∈ (P.query q).objectives) : v o.term = P.value M o.term := by
  refine g.built.agrees h.contains fits (h.objectives (P.query q) ?_ o mem)
  unfold Problem.query Array.getD at *
  split at mem
  · simp [*]
  · cases mem

theorem Graph.Covers.point (h : g.Covers) (wellSorted : M.WellSorted P) : ∃ p : Point K, p.From g M :=
  let ⟨v, fits⟩ := g.built.valuation wellSorted
  ⟨⟨(v · ≠ 0), v, by simp [fits.node _ _ h.top, Op.eval], fun t => not_congr (fits.neg t)⟩, fits, fun _ => .rfl⟩

/-- A section of the certificate. -/
structure Position where
  query : Nat
  optima : List Rat
  /-- How many sections came before. -/
  number : Nat

def Assertion.inForce (a : Assertion) (q : Nat) : Bool := a.start ≤ q && q < a.stop

def Problem.inForce (P : Problem) (q : Nat) : List Assertion := (P.assertions.filter (·.inForce q)).toList

theorem Problem.mem_inForce {q a} : a ∈ P.inForce q ↔ a ∈ P.assertions ∧ a.start ≤ q ∧ q < a.stop := by
  simp [inForce, Assertion.inForce]

def Problem.settled (P : Problem) (now : Position) : List (Objective × Rat) :=
  (P.query now.query).objectives.zip now.optima

theorem Graph.Covers.solution (h : g.Covers) (fits : g.entries.Fits P M v) (now : Position) :
    P.Solution now.query now.optima M ↔
      (∀ a ∈ P.inForce now.query, ∃ t ∈ a.clause, v t ≠ 0) ∧ ∀ pair ∈ P.settled now, v pair.1.term = ofRat pair.2 := by
  have clause {a} (mem : a ∈ P.assertions) : (∃ t ∈ a.clause, v t ≠ 0) ↔ ∃ t ∈ a.clause, P.value M t ≠ 0 :=
    exists_congr fun t => and_congr_right fun ht => by rw [g.built.agrees h.contains fits (h.assertions a mem t ht)]
  have objective {pair} (mem : pair ∈ P.settled now) := h.objective fits (List.of_mem_zip mem).1
  simp only [Problem.mem_inForce]
  exact ⟨fun s => ⟨fun a ⟨mem, start, stop⟩ => (clause mem).2 (s.asserted a mem start stop),
      fun pair mem => (objective mem).trans (s.settled pair mem)⟩,
    fun s => ⟨fits.wellSorted, fun a mem start stop => (clause mem).1 (s.1 a ⟨mem, start, stop⟩),
      fun pair mem => (objective mem).symm.trans (s.2 pair mem)⟩⟩

/-- The scope of a fact that ends with its section. -/
def Position.brief (now : Position) : Scope := ⟨false, now.query + 1, now.number⟩

/-- The points at which facts must be true: any linear one if purity is asked for, and else the solutions of this
query or of a later one. -/
inductive Situation (g : Graph P) (now : Position) (p : Point K) : Demand → Prop
  | pure {q} : p.Linear g.entries → Situation g now p ⟨true, q⟩
  | present {M : Model K} : p.From g M → P.Solution now.query now.optima M → Situation g now p ⟨false, now.query⟩
  | future {M : Model K} {q} : p.From g M → now.query < q → P.Solution q [] M → Situation g now p ⟨false, q⟩

variable {now : Position} {p : Point K} {d : Demand}

theorem Situation.linear : Situation g now p d → p.Linear g.entries
  | .pure h => h
  | .present h _ | .future h _ _ => h.linear

theorem Problem.Solution.forget {q optima more} (h : P.Solution q (optima ++ more) M) : P.Solution q optima M := by
  refine ⟨h.wellSorted, h.asserted, fun pair mem => h.settled pair ?_⟩
  clear h
  generalize (P.query q).objectives = objectives at *
  induction objectives generalizing optima with
  | nil => cases mem
  | cons o rest ih =>
    obtain _ | ⟨v, optima⟩ := optima; cases mem
    exact (List.mem_cons.1 mem).elim (· ▸ .head _) fun mem => .tail _ (ih mem)

theorem Situation.model (h : Situation g now p d) {s : Scope} (meets : s.Meets d) (impure : s.pure = false) :
    ∃ M, p.From g M ∧ now.query ≤ d.query ∧ P.Solution d.query [] M := by
  cases h with
  | pure => simp [Scope.Meets, impure] at meets
  | present source solution => exact ⟨_, source, Nat.le_refl _, Problem.Solution.forget (optima := []) solution⟩
  | future source later solution => exact ⟨_, source, Nat.le_of_lt later, solution⟩

theorem Situation.brief (h : Situation g now p d) (meets : now.brief.Meets d) :
    d = ⟨false, now.query⟩ ∧ ∃ M, p.From g M ∧ P.Solution now.query now.optima M := by
  cases h with
  | pure => exact nomatch meets.1 rfl
  | present source solution => exact ⟨rfl, _, source, solution⟩
  | future _ later => exact absurd meets.2 (by simp only [Position.brief]; omega)

theorem Situation.mono {larger : Graph P} (h : Situation larger now p d) (grown : g.entries.Extends larger.entries) :
    Situation g now p d := by
  cases h with
  | pure linear => exact .pure (linear.mono grown)
  | present source solution => exact .present ⟨source.fits.mono grown, source.truth⟩ solution
  | future source later solution => exact .future ⟨source.fits.mono grown, source.truth⟩ later solution

def input (P : Problem) (now : Position) (index : Nat) : Check Fact := do
  let a ← need P.assertions[index]? "there is no such assertion"
  require (a.inForce now.query) "the assertion is not in force"
  return ⟨{ clause := a.clause }, ⟨false, a.stop, forever⟩⟩

theorem input_sound (covers : g.Covers) (situation : Situation g now p d) {index f} (h : input P now index = .ok f) :
    f.IsTrue d p := by
  unfold input at h
  unpack h
  obtain ⟨a, found, inForce, rfl⟩ := h
  intro meets
  obtain ⟨M, source, later, solution⟩ := situation.model meets rfl
  simp only [Assertion.inForce, Bool.and_eq_true, decide_eq_true_eq] at inForce
  have := ((covers.solution source.fits ⟨d.query, [], 0⟩).1 solution).1 a
    (Problem.mem_inForce.2 ⟨Array.mem_of_getElem? found, Nat.le_trans inForce.1 later, meets.2⟩)
  exact .inl (by simpa only [source.truth] using this)

/-- The literal "objective = its optimum". -/
def Graph.atOptimum (g : Graph P) (pair : Objective × Rat) : Check Term :=
  need ((g.find (.number pair.2) []).bind fun value => g.find .eq [pair.1.term, value]) "there is no such term"

theorem Graph.holds_atOptimum (fits : g.entries.Fits P M v) {pair t} (h : g.atOptimum pair = .ok t) :
    v t ≠ 0 ↔ v pair.1.term = ofRat pair.2 := by
  obtain ⟨value, number, equation⟩ := Option.bind_eq_some_iff.1 (need_ok.1 h)
  simp [g.value_find fits equation, Op.eval, g.value_find fits number]

def optimum (g : Graph P) (now : Position) (index : Nat) : Check Fact := do
  let pair ← need (P.settled now)[index]? "that objective has no optimum yet"
  return ⟨{ clause := [← g.atOptimum pair] }, now.brief⟩

theorem optimum_sound (covers : g.Covers) (situation : Situation g now p d) {index f} (h : optimum g now index = .ok f) :
    f.IsTrue d p := by
  unfold optimum at h
  unpack h
  obtain ⟨pair, found, t, literal, rfl⟩ := h
  intro meets
  obtain ⟨_, M, source, solution⟩ := situation.brief meets
  exact .inl ⟨t, .head _, (source.truth t).2 <| (g.holds_atOptimum source.fits literal).2 <|
    ((covers.solution source.fits now).1 solution).2 pair (List.mem_of_getElem? found)⟩

end Farkas
