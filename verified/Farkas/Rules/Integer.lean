import Farkas.Rules.Linear

/-! The rules `split`, `branch`, `gomory` and `gmi`. Their multipliers are worked out without proof, and the sums are
then checked as those of `farkas` are. -/
namespace Farkas

variable {K : Type} [Reals K] {p : Point K} {d : Demand} {es : Entries}

def splitWeight (es : Entries) (t : Term) : Check Rat := do
  let r ← need (es.row? (neg t)) "a side is not an inequality"
  require (r.relation != .eq && r.overInts es) "a side is not an inequality over integers"
  return (r.parts.head?.map fun (_, c) => fraction r.scale c.natAbs).getD 1

def split (es : Entries) (a b : Term) (s : Scratch) : Check (Fact × Scratch) := do
  let weights ← each (splitWeight es) [a, b]
  farkas es {} .pureFact false { clause := [a, b], weights, sum := [], tighten := true, bounds := none } s

theorem split_sound {a b s out} (h : split es a b s = .ok out) (linear : p.Linear es) : out.1.IsTrue d p :=
  let ⟨_, _, h⟩ := bind_ok.1 h
  farkas_sound h linear nofun nofun fun _ => Bounds.hold_empty

def branch (es : Entries) (goal : Goal) (a b : Term) (sides : List Fact) (s : Scratch) : Check (Fact × Scratch) := do
  let (either, ⟨marks, blank⟩) ← split es a b s
  let (fact, marks) ← resolve goal (sides ++ [either]) marks
  return (fact, ⟨marks, blank⟩)

theorem branch_sound {goal a b sides s out} (h : branch es goal a b sides s = .ok out) (linear : p.Linear es)
    (true : ∀ f ∈ sides, f.IsTrue d p) : out.1.IsTrue d p := by
  unfold branch at h
  unpack h
  obtain ⟨either, split, fact, resolved, rfl⟩ := h
  exact resolve_sound resolved (List.forall_mem_append.2 ⟨true, by simpa using split_sound split linear⟩)

def reweigh (weight : Rat → Row → Rat) (premises : Premises) : Premises :=
  premises.filterMap fun (w, r) => let w := weight w r; if w.num = 0 then none else some (w, r)

theorem Premises.Hold.reweigh {premises : Premises} (h : premises.Hold p) (weight) : (reweigh weight premises).Hold p := by
  intro w mem
  obtain ⟨u, mem, same⟩ := List.mem_filterMap.1 mem
  simp only [Option.ite_none_left_eq_some, Option.some.injEq] at same
  exact same.2 ▸ h u mem

def Row.wholeParts (r : Row) (es : Entries) : Bool := r.parts.all fun (t, c) => es.isInt t && c % r.scale = 0

def fractional (q : Rat) : Rat := fraction (q.num % q.den) q.den

/-- A cut, and what shows it on each side of `t <= k or t >= k + 1`. -/
structure Cut where
  t : List (Term × Int)
  k : Int
  row : Row
  /-- For each side: its multiplier, and those of the premises. -/
  low : Rat × (Rat → Row → Rat)
  high : Rat × (Rat → Row → Rat)

def Cut.find (es : Entries) (mixed : Bool) (premises : Premises) (blank : Blank) : Check (Cut × Blank) := do
  let (_, sum, blank) := weightedSum premises blank
  require (sum.wholeParts es) "the tableau row does not add up to an integer form"
  let f := fractional (fraction (-sum.constant) sum.scale)
  require (f.num != 0) "the value of the integer form is an integer"
  let reduced (w : Rat) (r : Row) : Rat :=
    if mixed && r.constant % r.scale = 0 && r.wholeParts es then
      let w := fractional w
      if f < w then plus w (-1) else w
    else w
  let (_, sum, blank) := if mixed then weightedSum (reweigh reduced premises) blank else (true, sum, blank)
  let (low, high) := (f⁻¹, (1 - f)⁻¹)
  let g (w : Rat) (r : Row) : Rat := if r.relation = .eq then 0 else times w (if 0 < w.num then low else -high)
  let (_, cut, blank) := weightedSum ((1, .impossible) :: reweigh (fun w r => g (reduced w r) r) premises) blank
  let rest (side : Rat) (w : Rat) (r : Row) := let w := reduced w r; plus (g w r) (times w side)
  let row := { cut with parts := cut.parts.mergeSort (·.1 ≤ ·.1), relation := .le }
  let t := sum.parts.map fun (t, c) => (t, c / sum.scale)
  return (⟨t, -sum.constant / sum.scale, row, (low, rest (-low)), (high, rest high)⟩, blank)

def Cut.check (cut : Cut) (es : Entries) (premises : Premises) (blank : Blank) : Bool × Blank :=
  let denied := (1, cut.row.flip .lt)
  let below : Row := ⟨cut.t, -cut.k, 1, .le⟩
  let above := Row.flip ⟨cut.t, -(cut.k + 1), 1, .le⟩ .le
  let (low, blank) := contradict none (denied :: (cut.low.1, below) :: reweigh cut.low.2 premises) blank
  let (high, blank) := contradict none (denied :: (cut.high.1, above) :: reweigh cut.high.2 premises) blank
  (cut.row.relation = .le && cut.t.all (es.isInt ·.1) && low && high, blank)

theorem Cut.check_sound {cut : Cut} {premises blank} (h : (cut.check es premises blank).1) (linear : p.Linear es)
    (hold : premises.Hold p) : cut.row.Holds p.value := by
  simp only [check, Bool.and_eq_true, decide_eq_true_eq, List.all_eq_true] at h
  obtain ⟨⟨⟨weak, ints⟩, low⟩, high⟩ := h
  obtain ⟨n, whole⟩ := Row.dot_multiple (fun w mem => linear.whole _ (ints w mem)) (Nat.one_dvd _)
  refine Classical.byContradiction fun false => ?_
  have denied := (Row.holds_negation (by rw [Row.negation, weak])).2 false
  by_cases side : n ≤ cut.k
  · refine contradict_sound (p := p) low nofun (List.forall_mem_cons.2 ⟨denied, List.forall_mem_cons.2 ⟨?_, hold.reweigh _⟩⟩)
    rw [Row.Holds, Row.value, whole, ← cast_add, ← Relation.test_iff]
    exact decide_eq_true (by simp only; omega)
  · refine contradict_sound (p := p) high nofun (List.forall_mem_cons.2 ⟨denied, List.forall_mem_cons.2 ⟨?_, hold.reweigh _⟩⟩)
    rw [Row.holds_flip, Row.value, whole, ← cast_add, ← cast_neg, ← Relation.test_iff]
    exact decide_eq_true (by simp only; omega)

/-- `gomory`, or with `mixed` the rule `gmi`. -/
def gomory (es : Entries) (mixed : Bool) (c : Combination) (s : Scratch) : Check (Fact × Scratch) := do
  require c.bounds.isNone "a cut cannot use `bounds`"
  let ⟨marks, blank⟩ := s
  let marks := marks.suppose c.clause
  let premises ← c.premises es marks
  let (cut, blank) ← Cut.find es mixed premises.1 blank
  let done := cut.check es premises.1 blank
  require done.1 "the cut does not follow"
  require (cut.row.absurd || c.row.any cut.row.implies) "the cut does not imply the row"
  return (⟨c.toGoal, premises.2⟩, ⟨marks, done.2⟩)

theorem gomory_sound {mixed c s out} (h : gomory es mixed c s = .ok out) (linear : p.Linear es)
    (sum : ∀ w ∈ c.sum, w.2.IsTrue d p) : out.1.IsTrue d p := by
  unfold gomory at h
  unpack h
  obtain ⟨_, premises, read, cut, _, done, implies, rfl⟩ := h
  refine fun meets => Classical.byContradiction fun false => ?_
  have holds := Cut.check_sound done linear (c.premises_hold read linear sum meets (Goal.not_holds.1 false).1)
  simp only [Bool.or_eq_true, Option.any_eq_true] at implies
  rcases implies with absurd | ⟨goal, row, implies⟩
  · exact Row.not_holds absurd holds
  · exact false (.inr ⟨goal, row, Row.implies_sound implies holds⟩)

end Farkas
