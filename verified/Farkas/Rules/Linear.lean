import Farkas.Rules.Bounds

/-! The rules `farkas` and `round`. -/
namespace Farkas

variable {K : Type} [Reals K] {p : Point K} {d : Demand} {es : Entries}

/-- Arrays that the steps use again and again. They mean nothing between steps. -/
structure Scratch where
  marks : Marks
  blank : Blank

abbrev Premises := List (Rat × Row)

def Premises.Hold (premises : Premises) (p : Point K) : Prop := ∀ w ∈ premises, w.2.Holds p.value

/-- The one constraint that is left of a fact, while the marked literals are false. -/
def Fact.constraint (f : Fact) (es : Entries) (m : Marks) : Check Row :=
  match m.remaining f.clause with
  | [] => pure (f.row.getD .impossible)
  | t :: rest => do
    require (f.row.isNone && m.onlyLeaves t rest) "a fact has more than one part that is not false"
    need (es.row? t) "what is left of a fact is not a linear constraint"

theorem Fact.constraint_holds {f : Fact} {m r} (h : f.constraint es m = .ok r) (linear : p.Linear es) (right : m.Right p)
    (holds : f.Holds p) : r.Holds p.value := by
  unfold constraint at h
  split at h <;> rename_i left <;> unpack h
  · rcases holds with clause | ⟨s, (mem : f.row = some s), holds⟩
    · simpa [left] using right.remaining clause
    · rwa [← h, mem]
  · simp only [Bool.and_eq_true, Option.isNone_iff_eq_none] at h
    exact (linear.row h.2).2 (right.unit (holds.resolve_right (by simp [h.1.1])) left h.1.2)

structure Combination (Cited : Type := Fact) extends Goal where
  weights : List Rat
  sum : List (Rat × Cited)
  tighten : Bool
  bounds : Option (List Cited)

def ofClause (es : Entries) : List Rat → List Term → Check Premises
  | [], _ => pure []
  | _, [] => refuse "there are more weights than literals"
  | w :: weights, t :: clause =>
    if w.num = 0 then ofClause es weights clause
    else do
      let r ← need (es.row? (neg t)) "the negation of a literal that has a weight is not a linear constraint"
      return (w, r) :: (← ofClause es weights clause)

theorem Point.Linear.negated (linear : p.Linear es) {t r} (found : es.row? (Farkas.neg t) = some r)
    (false : ¬ p.truth t) : r.Holds p.value :=
  (linear.row found).2 ((p.neg t).2 false)

theorem ofClause_hold {weights clause out} (h : ofClause es weights clause = .ok out) (linear : p.Linear es)
    (false : ∀ t ∈ clause, ¬ p.truth t) : out.Hold p := by
  fun_induction ofClause es weights clause generalizing out with
  | case1 => cases h; nofun
  | case2 => cases h
  | case3 _ _ _ _ _ ih => exact ih h (List.forall_mem_cons.1 false).2
  | case4 _ _ _ _ _ ih =>
    rw [List.forall_mem_cons] at false
    unpack h
    obtain ⟨r, found, rest, h, rfl⟩ := h
    exact List.forall_mem_cons.2 ⟨linear.negated found false.1, ih h false.2⟩

def ofFacts (es : Entries) (m : Marks) : List (Rat × Fact) → Premises → Scope → Check (Premises × Scope)
  | [], premises, scope => pure (premises, scope)
  | (w, f) :: rest, premises, scope =>
    if w.num = 0 then ofFacts es m rest premises scope
    else do ofFacts es m rest ((w, ← f.constraint es m) :: premises) (scope.meet f.scope)

theorem ofFacts_hold {m sum premises scope out} (h : ofFacts es m sum premises scope = .ok out) (linear : p.Linear es)
    (right : m.Right p) (true : ∀ w ∈ sum, w.2.IsTrue d p) (meets : out.2.Meets d) :
    scope.Meets d ∧ (premises.Hold p → out.1.Hold p) := by
  induction sum generalizing premises scope with
  | nil => cases h; exact ⟨meets, id⟩
  | cons w rest ih =>
    rw [List.forall_mem_cons] at true
    rw [ofFacts] at h
    split at h; exact ih h true.2
    unpack h
    obtain ⟨r, left, h⟩ := h
    obtain ⟨both, hold⟩ := ih h true.2
    rw [Scope.meets_meet] at both
    exact ⟨both.1, fun old => hold (List.forall_mem_cons.2 ⟨Fact.constraint_holds left linear right (true.1 both.2), old⟩)⟩

def tightenIf (wanted : Bool) (es : Entries) (r : Row) : Row := if wanted then r.tighten es.isInt else r

theorem Point.Linear.tightenIf (linear : p.Linear es) (wanted : Bool) {r : Row} (holds : r.Holds p.value) :
    (tightenIf wanted es r).Holds p.value := by
  unfold Farkas.tightenIf
  split
  · exact Row.holds_tighten linear.whole holds
  · exact holds

def Combination.premises (c : Combination) (es : Entries) (m : Marks) : Check (Premises × Scope) := do
  let out ← ofFacts es m c.sum (← ofClause es c.weights c.clause) .pureFact
  return (out.1.map fun (w, r) => (w, tightenIf c.tighten es r), out.2)

theorem Combination.premises_hold {c : Combination} {m : Marks} {out} (h : c.premises es (m.suppose c.clause) = .ok out)
    (linear : p.Linear es) (true : ∀ w ∈ c.sum, w.2.IsTrue d p) (meets : out.2.Meets d)
    (false : ∀ t ∈ c.clause, ¬ p.truth t) : out.1.Hold p := by
  unfold premises at h
  unpack h
  obtain ⟨first, clause, all, facts, rfl⟩ := h
  have hold := (ofFacts_hold facts linear (m.right_suppose false) true meets).2 (ofClause_hold clause linear false)
  exact List.forall_mem_map.2 fun w mem => linear.tightenIf _ (hold w mem)

/-- The bounds that a step may pay with, if it asks for any. -/
def Combination.purse (c : Combination) (es : Entries) (m : Marks) (known : Bounds) (brief scope : Scope) :
    Check (Option Purse × Scope) :=
  match c.bounds with
  | none => pure (none, scope)
  | some facts => do
    let listed ← ofFacts es m (facts.map (1, ·)) [] (scope.meet brief)
    let rows := listed.1.map (·.2) ++ c.clause.filterMap fun t => es.row? (neg t)
    return (some ⟨known, (rows.map (tightenIf c.tighten es)).foldl Bounds.add {}⟩, listed.2)

theorem Combination.purse_holds {c : Combination} {m : Marks} {known brief scope out}
    (h : c.purse es (m.suppose c.clause) known brief scope = .ok out) (linear : p.Linear es)
    (true : ∀ facts ∈ c.bounds, ∀ f ∈ facts, f.IsTrue d p) (hold : brief.Meets d → known.Hold p.value)
    (meets : out.2.Meets d) (false : ∀ t ∈ c.clause, ¬ p.truth t) : scope.Meets d ∧ ∀ b ∈ out.1, b.Holds p.value := by
  unfold purse at h
  split at h <;> unpack h
  · subst h; exact ⟨meets, nofun⟩
  rename_i facts asked
  obtain ⟨listed, read, rfl⟩ := h
  obtain ⟨both, rows⟩ := ofFacts_hold read linear (m.right_suppose false) (List.forall_mem_map.2 (true _ asked)) meets
  rw [Scope.meets_meet] at both
  refine ⟨both.1, ?_⟩
  rintro _ ⟨⟩
  refine ⟨hold both.2, Bounds.hold_empty.addAll (List.forall_mem_map.2 fun r mem => linear.tightenIf _ ?_)⟩
  rcases List.mem_append.1 mem with mem | mem
  · obtain ⟨w, source, rfl⟩ := List.mem_map.1 mem
    exact rows nofun w source
  · obtain ⟨t, mem, found⟩ := List.mem_filterMap.1 mem
    exact linear.negated found (false t mem)

/-- Whether a premise is absurd, or their sum is. -/
def contradict (purse : Option Purse) (premises : Premises) (blank : Blank) : Bool × Blank :=
  let (admitted, sum, blank) := weightedSum premises blank
  (admitted && (sum.absurd || purse.any (·.refutes sum) || premises.any (·.2.absurd)), blank)

theorem contradict_sound {purse premises blank} (h : (contradict purse premises blank).1)
    (bounds : ∀ b ∈ purse, Purse.Holds b p.value) : ¬ Premises.Hold premises p := fun hold => by
  simp only [contradict, Bool.and_eq_true, Bool.or_eq_true, Option.any_eq_true, List.any_eq_true] at h
  have sum := holds_weightedSum h.1 hold
  rcases h.2 with (absurd | ⟨b, mem, refutes⟩) | ⟨w, mem, absurd⟩
  · exact Row.not_holds absurd sum
  · exact (bounds b mem).refutes refutes sum
  · exact Row.not_holds absurd (hold w mem)

/-- Whether the premises contradict the negation of the row, once `sharpen` is applied to that. -/
def imply (purse : Option Purse) (premises : Premises) (sharpen : Row → Row) (r : Row) (blank : Blank) : Bool × Blank :=
  match r.negation with
  | some opposite => contradict purse ((1, sharpen opposite) :: premises) blank
  | none =>
    let (above, blank) := contradict purse ((1, sharpen (r.flip .lt)) :: premises) blank
    let negated := premises.map fun (w, s) => (-w, s)
    let (below, blank) := contradict purse ((1, sharpen { r with relation := .lt }) :: negated) blank
    (above && below, blank)

theorem imply_sound {purse premises sharpen r blank} (h : (imply purse premises sharpen r blank).1)
    (bounds : ∀ b ∈ purse, Purse.Holds b p.value) (hold : Premises.Hold premises p)
    (keeps : ∀ r : Row, r.Holds p.value → (sharpen r).Holds p.value) : r.Holds p.value := by
  have excluded {s rest blank} (h : (contradict purse ((1, sharpen s) :: rest) blank).1) (hold : Premises.Hold rest p) :
      ¬ s.Holds p.value := fun holds => contradict_sound h bounds (List.forall_mem_cons.2 ⟨keeps s holds, hold⟩)
  unfold imply at h
  split at h
  · exact Classical.not_not.1 (mt (Row.holds_negation ‹_›).2 (excluded h hold))
  rename_i equation
  have equation : r.relation = .eq := by
    cases h : r.relation <;> first | rfl | simp [Row.negation, h] at equation
  simp only [Bool.and_eq_true] at h
  have above : ¬ -r.value p.value < 0 := mt (Row.holds_flip (relation := .lt)).2 (excluded h.1 hold)
  have below : ¬ r.value p.value < 0 := excluded h.2 (List.forall_mem_map.2 hold)
  simp only [Row.Holds, equation, Relation.Holds]
  clear h keeps excluded
  grind

/-- Whether the premises give the row, or are absurd without it. -/
def entail (purse : Option Purse) (premises : Premises) (sharpen : Row → Row) : Option Row → Blank → Bool × Blank
  | none, blank => contradict purse premises blank
  | some r, blank =>
    let (done, blank) := imply purse premises sharpen r blank
    if done then (true, blank) else contradict purse premises blank

theorem entail_sound {purse premises sharpen goal blank} (h : (entail purse premises sharpen goal blank).1)
    (bounds : ∀ b ∈ purse, Purse.Holds b p.value) (hold : Premises.Hold premises p)
    (keeps : ∀ r : Row, r.Holds p.value → (sharpen r).Holds p.value) : ∃ r ∈ goal, r.Holds p.value := by
  obtain _ | r := goal; exact (contradict_sound h bounds hold).elim
  simp only [entail] at h
  split at h
  · exact ⟨r, rfl, imply_sound ‹_› bounds hold keeps⟩
  · exact (contradict_sound h bounds hold).elim

def Row.overInts (r : Row) (es : Entries) : Bool := r.parts.all (es.isInt ·.1)

/-- `farkas`, or with `round` the rule of that name. `brief` is the scope of the section, in which `known` holds. -/
def farkas (es : Entries) (known : Bounds) (brief : Scope) (round : Bool) (c : Combination) (s : Scratch) :
    Check (Fact × Scratch) := do
  require (!round || c.row.any (·.overInts es)) "this rule needs a row whose unknowns are integers"
  let ⟨marks, blank⟩ := s
  let marks := marks.suppose c.clause
  let premises ← c.premises es marks
  let purse ← c.purse es marks known brief premises.2
  let done := entail purse.1 premises.1 (tightenIf round es) c.row blank
  require done.1 "the sum is not absurd, or a multiplier has the wrong sign"
  return (⟨c.toGoal, purse.2⟩, ⟨marks, done.2⟩)

theorem farkas_sound {known brief round c s out} (h : farkas es known brief round c s = .ok out) (linear : p.Linear es)
    (sum : ∀ w ∈ c.sum, w.2.IsTrue d p) (bounds : ∀ facts ∈ c.bounds, ∀ f ∈ facts, f.IsTrue d p)
    (hold : brief.Meets d → known.Hold p.value) : out.1.IsTrue d p := by
  unfold farkas at h
  unpack h
  obtain ⟨_, premises, read, purse, filled, done, rfl⟩ := h
  refine fun meets => Classical.byContradiction fun false => false (.inr ?_)
  have clause := (Goal.not_holds.1 false).1
  obtain ⟨meets, pays⟩ := c.purse_holds filled linear bounds hold meets clause
  exact entail_sound done pays (c.premises_hold read linear sum meets clause) fun _ => linear.tightenIf _

end Farkas
