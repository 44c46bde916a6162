import Farkas.Fact

/-! Supposing a clause false, and the rule `resolve`. -/
namespace Farkas

variable {K : Type} [Reals K] {p : Point K} {d : Demand}

/-- The literals that are supposed false are those stamped `now`, so a new step clears them all at once. -/
structure Marks where
  stamps : Array Nat
  now : Nat
  past : ∀ t, stamps.getD t 0 ≤ now

namespace Marks

def empty : Marks := ⟨#[], 0, by simp⟩

@[inline] def isFalse (m : Marks) (t : Term) : Bool := m.stamps.getD t 0 == m.now

def Right (m : Marks) (p : Point K) : Prop := ∀ t, m.isFalse t → ¬ p.truth t

/-- The array, with zeros added until it has this place. -/
@[inline] def reach {α : Type} (zero : α) (cells : Array α) (place : Nat) : Array α :=
  if place < cells.size then cells else cells ++ Array.replicate (place + 1) zero

theorem getD_set_reach {α : Type} (zero a : α) (cells : Array α) (place i : Nat) :
    ((reach zero cells place).setIfInBounds place a).getD i zero = if i = place then a else cells.getD i zero := by
  simp only [reach, Array.getD_eq_getD_getElem?, Array.getElem?_setIfInBounds]
  grind

def falsify (m : Marks) (t : Term) : Marks :=
  ⟨(reach 0 m.stamps t).setIfInBounds t m.now, m.now, fun i => by
    have := m.past i
    rw [getD_set_reach]
    split <;> omega⟩

theorem Right.falsify {m : Marks} (h : m.Right p) {t : Term} (false : ¬ p.truth t) : (m.falsify t).Right p := by
  intro u marked
  simp only [isFalse, Marks.falsify, getD_set_reach] at marked
  split at marked
  · subst u; exact false
  · exact h u marked

def falsifyAll (m : Marks) (clause : List Term) : Marks := clause.foldl falsify m

theorem Right.falsifyAll {m : Marks} (h : m.Right p) {clause : List Term} (false : ∀ t ∈ clause, ¬ p.truth t) :
    (m.falsifyAll clause).Right p := by
  induction clause generalizing m with
  | nil => exact h
  | cons t rest ih => rw [List.forall_mem_cons] at false; exact ih (h.falsify false.1) false.2

/-- Forgets all marks, and supposes that the clause is false, as the literal `false` is. -/
def suppose (m : Marks) (clause : List Term) : Marks :=
  (falsify ⟨m.stamps, m.now + 1, fun t => Nat.le_succ_of_le (m.past t)⟩ 1).falsifyAll clause

theorem right_suppose (m : Marks) {clause : List Term} (false : ∀ t ∈ clause, ¬ p.truth t) :
    (m.suppose clause).Right p := by
  refine .falsifyAll (.falsify (fun t marked => ?_) fun h => (p.neg 0).1 h p.top) false
  have := m.past t
  simp only [isFalse, beq_iff_eq] at marked
  omega

/-- Whether a literal of the clause is true by the marks. -/
def satisfies (m : Marks) (clause : List Term) : Bool := clause.any fun t => m.isFalse (neg t)

theorem Right.satisfies {m : Marks} (h : m.Right p) {clause} (yes : m.satisfies clause) : ∃ t ∈ clause, p.truth t :=
  let ⟨t, mem, marked⟩ := List.any_eq_true.1 yes
  ⟨t, mem, Classical.not_not.1 (mt (p.neg t).2 (h _ marked))⟩

/-- The clause from its first literal that is not false. -/
def remaining (m : @& Marks) : @& List Term → List Term
  | [] => []
  | all@(t :: rest) => if m.isFalse t then m.remaining rest else all

def onlyLeaves (m : Marks) (t : Term) (rest : List Term) : Bool := rest.all fun u => m.isFalse u || u == t

theorem Right.remaining {m : Marks} (h : m.Right p) {clause} (holds : ∃ t ∈ clause, p.truth t) :
    ∃ t ∈ m.remaining clause, p.truth t := by
  induction clause with
  | nil => exact holds
  | cons t rest ih =>
    rw [Marks.remaining]
    split; rotate_left; exact holds
    obtain ⟨u, mem, true⟩ := holds
    rcases List.mem_cons.1 mem with rfl | mem
    · exact (h u ‹_› true).elim
    · exact ih ⟨u, mem, true⟩

theorem Right.unit {m : Marks} (h : m.Right p) {clause t rest} (holds : ∃ t ∈ clause, p.truth t)
    (left : m.remaining clause = t :: rest) (only : m.onlyLeaves t rest) : p.truth t := by
  obtain ⟨u, mem, true⟩ := h.remaining holds
  have := h u
  grind [onlyLeaves]

end Marks

/-- Whether the fact counts as its clause alone, while the goal's row is false. -/
@[inline] def Fact.isClause (f : Fact) (goal : Option Row) : Bool :=
  match f.row with
  | none => true
  | some r => r.absurd || goal.any r.implies

theorem Fact.clause_holds {f : Fact} {goal : Option Row} (yes : f.isClause goal)
    (false : ∀ r ∈ goal, ¬ r.Holds p.value) : f.Holds p → ∃ t ∈ f.clause, p.truth t
  | .inl h => h
  | .inr ⟨r, (mem : f.row = some r), holds⟩ => by
    simp only [isClause, mem, Bool.or_eq_true, Option.any_eq_true] at yes
    rcases yes with absurd | ⟨s, mem, implies⟩
    · exact (Row.not_holds absurd holds).elim
    · exact (false s mem (Row.implies_sound implies holds)).elim

structure Propagated where
  conflict : Bool
  scope : Scope
  marks : Marks

def propagate (goal : Option Row) : List Fact → Scope → Marks → Check Propagated
  | [], scope, m => pure ⟨false, scope, m⟩
  | f :: hints, scope, m =>
    if f.isClause goal then
      match m.remaining f.clause with
      | [] => pure ⟨true, scope.meet f.scope, m⟩
      | t :: rest =>
        if m.onlyLeaves t rest then propagate goal hints (scope.meet f.scope) (m.falsify (neg t))
        else refuse "a hint has two literals that are not false"
    else refuse "a hint has a row that does not imply the step's"

theorem propagate_scope {goal hints scope m out} (h : propagate goal hints scope m = .ok out)
    (meets : out.scope.Meets d) : scope.Meets d := by
  fun_induction propagate goal hints scope m with
  | case1 => cases h; exact meets
  | case2 => cases h; exact (Scope.meets_meet.1 meets).1
  | case3 => rename_i ih; exact (Scope.meets_meet.1 (ih h)).1
  | case4 | case5 => cases h

theorem propagate_sound {goal hints scope m out} (h : propagate goal hints scope m = .ok out) (meets : out.scope.Meets d)
    (true : ∀ f ∈ hints, f.IsTrue d p) (false : ∀ r ∈ goal, ¬ r.Holds p.value) (right : m.Right p) :
    ¬ out.conflict ∧ out.marks.Right p := by
  fun_induction propagate goal hints scope m with
  | case1 => cases h; exact ⟨Bool.false_ne_true, right⟩
  | case2 f hints scope m clause left =>
    cases h
    have := right.remaining (f.clause_holds clause false (true f (.head _) (Scope.meets_meet.1 meets).2))
    simp [left] at this
  | case3 f hints scope m clause t rest left only ih =>
    rw [List.forall_mem_cons] at true
    have holds := f.clause_holds clause false (true.1 (Scope.meets_meet.1 (propagate_scope h meets)).2)
    exact ih h true.2 (right.falsify fun h => (p.neg t).1 h (right.unit holds left only))
  | case4 | case5 => cases h

/-- Supposes that the goal is false, and takes the hints in turn. -/
def refuteBy (goal : Goal) (hints : List Fact) (m : Marks) : Check Propagated :=
  let m := m.suppose goal.clause
  if m.satisfies goal.clause then pure ⟨true, .pureFact, m⟩ else propagate goal.row hints .pureFact m

theorem refuteBy_sound {goal hints m out} (h : refuteBy goal hints m = .ok out) (meets : out.scope.Meets d)
    (true : ∀ f ∈ hints, f.IsTrue d p) (false : ¬ goal.Holds p) : ¬ out.conflict ∧ out.marks.Right p := by
  have ⟨clause, row⟩ := Goal.not_holds.1 false
  simp only [refuteBy] at h
  split at h
  · exact (false (.inl ((m.right_suppose clause).satisfies ‹_›))).elim
  · exact propagate_sound h meets true row (m.right_suppose clause)

def resolve (goal : Goal) (hints : List Fact) (m : Marks) : Check (Fact × Marks) := do
  let out ← refuteBy goal hints m
  require out.conflict "the hints reach no conflict"
  return (⟨goal, out.scope⟩, out.marks)

theorem resolve_sound {goal hints m out} (h : resolve goal hints m = .ok out) (true : ∀ f ∈ hints, f.IsTrue d p) :
    out.1.IsTrue d p := by
  unfold resolve at h
  unpack h
  obtain ⟨out, refuted, conflict, rfl⟩ := h
  exact fun meets => Classical.byContradiction fun false => (refuteBy_sound refuted meets true false).1 conflict

end Farkas
