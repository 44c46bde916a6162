import Farkas.Rules.Resolve

/-! The rule `rat`. Its conclusion need not be true at a point of the facts, but it is at another. -/
namespace Farkas

variable {K : Type} [Reals K] {p : Point K} {d : Demand} {facts : Facts}

/-- For each literal, the ids of the facts that hold it, and perhaps of some that are deleted. -/
abbrev Occurrences := Std.HashMap Term (List Nat)

namespace Occurrences

def Lists (o : Occurrences) (id : Nat) (t : Term) : Prop := id ∈ o.getD t []

def Complete (o : Occurrences) (facts : Facts) : Prop := ∀ id f, facts[id]? = some f → ∀ t ∈ f.clause, o.Lists id t

def add (o : Occurrences) (id : Nat) (clause : List Term) : Occurrences :=
  clause.foldl (fun o t => o.alter t fun ids => id :: ids.getD []) o

theorem lists_add {o : Occurrences} {id i : Nat} {clause : List Term} {t : Term}
    (h : o.Lists i t ∨ i = id ∧ t ∈ clause) : (o.add id clause).Lists i t := by
  induction clause generalizing o with
  | nil => simpa [add] using h
  | cons u rest ih =>
    refine ih (o := o.alter u _) ?_
    simp only [Lists, Std.HashMap.getD_eq_getD_getElem?, Std.HashMap.getElem?_alter] at *
    grind

theorem Complete.add {o : Occurrences} (h : o.Complete facts) (id : Nat) (f : Fact) :
    (o.add id f.clause).Complete (facts.insert id f) := by
  intro i g found t mem
  apply lists_add
  rw [Std.HashMap.getElem?_insert] at found
  split at found
  · cases found; exact .inr ⟨by grind, mem⟩
  · exact .inl (h i g found t mem)

def of (facts : Facts) : Occurrences := facts.toList.foldl (fun o (id, f) => o.add id f.clause) {}

theorem complete_of (facts : Facts) : (of facts).Complete facts := by
  intro id f found t mem
  suffices ∀ (list : List (Nat × Fact)) (o : Occurrences), o.Lists id t ∨ (id, f) ∈ list →
      (list.foldl (fun o (id, f) => o.add id f.clause) o).Lists id t from
    this _ _ (.inr (Std.HashMap.mem_toList_iff_getElem?_eq_some.2 found))
  intro list
  induction list with
  | nil => simp
  | cons head rest ih =>
    rintro o (h | h)
    · exact ih _ (.inl (lists_add (.inl h)))
    · rcases List.mem_cons.1 h with rfl | h
      · exact ih _ (.inl (lists_add (.inr ⟨rfl, mem⟩)))
      · exact ih _ (.inr h)

/-- Drops the deleted facts of one literal, so that each is passed over only once. -/
def prune (o : Occurrences) (facts : Facts) (t : Term) : Occurrences := o.insert t ((o.getD t []).filter facts.contains)

theorem Complete.prune {o : Occurrences} (h : o.Complete facts) (u : Term) : (o.prune facts u).Complete facts := by
  intro id f found t mem
  have := h id f found t mem
  have : facts.contains id := by rw [Std.HashMap.contains_eq_isSome_getElem?, found]; rfl
  simp only [Lists, Occurrences.prune, Std.HashMap.getD_insert] at *
  grind

end Occurrences

structure RatStep where
  clause : List Term
  hints : List Fact
  cases : Std.HashMap Nat (List Fact)

/-- Shows that a fact with the negated pivot has another literal that is true while the clause is false. The shared
hints are taken anew for each case, which spares us undoing marks. -/
def ratCase (step : RatStep) (pivot : Term) (clause : List Term) (hints : List Fact) (m : Marks) :
    Check (Scope × Marks) := do
  let shared ← refuteBy { clause := step.clause } step.hints m
  let others := clause.filter (· != neg pivot)
  let m := shared.marks.falsifyAll others
  if others.contains pivot || m.satisfies others then return (shared.scope, m)
  else
    let out ← propagate none hints shared.scope m
    require out.conflict "a fact with the negated pivot has no case that reaches a conflict"
    return (out.scope, out.marks)

theorem ratCase_sound {step pivot clause hints m out} (h : ratCase step pivot clause hints m = .ok out)
    (meets : out.1.Meets d) (shared : ∀ f ∈ step.hints, f.IsTrue d p) (own : ∀ f ∈ hints, f.IsTrue d p)
    (false : ¬ Goal.Holds { clause := step.clause } p) : ∃ t ∈ clause, t ≠ neg pivot ∧ (t = pivot ∨ p.truth t) := by
  apply Classical.byContradiction
  intro none
  have others : ∀ t ∈ clause.filter (· != neg pivot), t ≠ pivot ∧ ¬ p.truth t := by grind
  unfold ratCase at h
  unpack h
  obtain ⟨first, refuted, h⟩ := h
  have right (meets) := (refuteBy_sound refuted meets shared false).2.falsifyAll fun t mem => (others t mem).2
  split at h <;> unpack h
  · rename_i done
    subst h
    rcases Bool.or_eq_true_iff.1 done with has | satisfied
    · exact (others pivot (List.contains_iff_mem.1 has)).1 rfl
    · obtain ⟨t, mem, true⟩ := (right meets).satisfies satisfied
      exact (others t mem).2 true
  · obtain ⟨last, propagated, conflict, rfl⟩ := h
    exact (propagate_sound propagated meets own (by simp) (right (propagate_scope propagated meets))).1 conflict

def ratCases (facts : Facts) (step : RatStep) (pivot : Term) : List Nat → Scope → Marks → Check (Scope × Marks)
  | [], scope, m => pure (scope, m)
  | id :: ids, scope, m => do
    let f ← facts.cite id
    let out ← ratCase step pivot f.clause (step.cases.getD id []) m
    ratCases facts step pivot ids (scope.meet out.1) out.2

theorem ratCases_sound {step pivot ids scope m out} (h : ratCases facts step pivot ids scope m = .ok out)
    (meets : out.1.Meets d) (shared : ∀ f ∈ step.hints, f.IsTrue d p)
    (own : ∀ id, ∀ f ∈ step.cases.getD id [], f.IsTrue d p) (false : ¬ Goal.Holds { clause := step.clause } p) :
    scope.Meets d ∧ ∀ id ∈ ids, ∀ f, facts[id]? = some f → ∃ t ∈ f.clause, t ≠ neg pivot ∧ (t = pivot ∨ p.truth t) := by
  induction ids generalizing scope m with
  | nil => cases h; exact ⟨meets, by simp⟩
  | cons id ids ih =>
    rw [ratCases] at h
    unpack h
    obtain ⟨f, found, one, case, h⟩ := h
    obtain ⟨both, rest⟩ := ih h
    rw [Scope.meets_meet] at both
    refine ⟨both.1, List.forall_mem_cons.2 ⟨fun g again => ?_, rest⟩⟩
    cases (need_ok.1 found).symm.trans again
    exact ratCase_sound case both.2 shared (own id) false

/-- The same point, but for one literal that is made true. -/
def Point.flip (p : Point K) (pivot : Term) (proper : 2 ≤ pivot) : Point K where
  truth t := t ≠ Farkas.neg pivot ∧ (t = pivot ∨ p.truth t)
  value := p.value
  top := ⟨by grind [Farkas.neg], .inr p.top⟩
  neg t := by
    have := p.neg t
    generalize p.truth (Farkas.neg t) = a, p.truth t = b at *
    grind [Farkas.neg]

def rat (facts : Facts) (o : Occurrences) (step : RatStep) (pivot : Term) (m : Marks) : Check (Fact × Marks) := do
  require (step.clause.contains pivot && 2 ≤ pivot) "the pivot is no variable"
  let shared ← refuteBy { clause := step.clause } step.hints m
  if shared.conflict then return (⟨{ clause := step.clause }, shared.scope⟩, shared.marks)
  else
    let out ← ratCases facts step pivot (o.getD (neg pivot) []) shared.scope shared.marks
    return (⟨{ clause := step.clause }, out.1⟩, out.2)

theorem rat_sound {o : Occurrences} {step pivot m out} (h : rat facts o step pivot m = .ok out)
    (complete : o.Complete facts) (true : facts.AreTrue d p) (shared : ∀ f ∈ step.hints, f.IsTrue d p)
    (own : ∀ id, ∀ f ∈ step.cases.getD id [], f.IsTrue d p) : ∃ q : Point K, facts.AreTrue d q ∧ out.1.IsTrue d q := by
  by_cases already : out.1.IsTrue d p
  · exact ⟨p, true, already⟩
  obtain ⟨meets, false⟩ := Classical.not_imp.1 already
  unfold rat at h
  unpack h
  obtain ⟨proper, first, refuted, h⟩ := h
  simp only [Bool.and_eq_true, List.contains_iff_mem, decide_eq_true_eq] at proper
  split at h <;> unpack h
  · subst h
    exact ((refuteBy_sound refuted meets shared false).1 ‹_›).elim
  obtain ⟨last, cases, rfl⟩ := h
  refine ⟨p.flip pivot proper.2, fun id f found fit => ?_, fun _ => .inl ⟨pivot, proper.1, by grind [neg], .inl rfl⟩⟩
  rcases true id f found fit with ⟨t, mem, holds⟩ | row; rotate_left; exact .inr row
  by_cases harmed : t = neg pivot
  · exact .inl ((ratCases_sound cases meets shared own false).2 id (harmed ▸ complete id f found t mem) f found)
  · exact .inl ⟨t, mem, harmed, .inr holds⟩

end Farkas
