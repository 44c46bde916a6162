import Farkas.Walk

/-! The rule `congruence`. -/
namespace Farkas

variable {K : Type} [Reals K] {P : Problem} {g : Graph P} {M : Model K} {v : Term → K}

/-- Classes of equal terms, as trees. -/
structure Classes where
  parent : Std.HashMap Term Term := {}
  size : Std.HashMap Term Nat := {}

namespace Classes

def Right (c : Classes) (v : Term → K) : Prop := ∀ (a b : Term), c.parent[a]? = some b → v a = v b

/-- The smaller tree always goes under the larger, so none is deeper than 64. -/
def root (c : Classes) (t : Term) (depth : Nat := 64) : Term :=
  match depth, c.parent[t]? with
  | depth + 1, some above => c.root above depth
  | _, _ => t

theorem Right.root {c : Classes} (h : c.Right v) (t : Term) (depth : Nat) : v (c.root t depth) = v t := by
  fun_induction Classes.root c t depth with
  | case1 => rename_i found ih; rw [ih, h _ _ found]
  | case2 => rfl

def same (c : Classes) (a b : Term) : Bool := c.root a == c.root b

theorem Right.same {c : Classes} (h : c.Right v) {a b} (same : c.same a b) : v a = v b := by
  rw [← h.root a 64, eq_of_beq same, h.root]

def link (c : Classes) (a b : Term) (size : Nat) : Classes := ⟨c.parent.insert a b, c.size.insert b size⟩

theorem Right.link {c : Classes} (h : c.Right v) {a b} (same : v a = v b) (size) : (c.link a b size).Right v := by
  intro s t found
  have := h s t
  rw [Classes.link, Std.HashMap.getElem?_insert] at found
  grind

def union (c : Classes) (a b : Term) : Classes :=
  let (a, b) := (c.root a, c.root b)
  let (m, n) := (c.size.getD a 1, c.size.getD b 1)
  if a = b then c else if m ≤ n then c.link a b (m + n) else c.link b a (m + n)

theorem Right.union {c : Classes} (h : c.Right v) {a b} (same : v a = v b) : (c.union a b).Right v := by
  rw [← h.root a 64, ← h.root b 64] at same
  simp only [Classes.union]
  split; exact h
  split
  · exact h.link same _
  · exact h.link same.symm _

/-- Equal literals have equal negations. -/
def merge (c : Classes) (es : Entries) (a b : Term) : Classes :=
  if es.isBool a && es.isBool b then (c.union a b).union (neg a) (neg b) else c.union a b

theorem Right.merge {c : Classes} (h : c.Right v) (fits : g.entries.Fits P M v) {a b} (same : v a = v b) :
    (c.merge g.entries a b).Right v := by
  unfold Classes.merge
  split; rotate_left; exact h.union same
  rename_i bool
  rw [Bool.and_eq_true] at bool
  refine (h.union same).union ?_
  rcases g.bool fits bool.1 with a | a <;> rcases g.bool fits bool.2 with b | b <;> simp [a, b] at same ⊢

/-- Supposes that the literal is false. -/
def deny (c : Classes) (es : Entries) (t : Term) : Classes :=
  match es.node? (neg t) with
  | some ⟨.eq, [a, b]⟩ => (c.merge es t 1).merge es a b
  | _ => c.merge es t 1

def sameAll (c : Classes) : List Term → List Term → Bool
  | [], [] => true
  | a :: as, b :: bs => c.same a b && c.sameAll as bs
  | _, _ => false

theorem Right.sameAll {c : Classes} (h : c.Right v) {as bs} (same : c.sameAll as bs) : as.map v = bs.map v := by
  fun_induction Classes.sameAll c as bs with
  | case1 => rfl
  | case2 _ _ _ _ ih => rw [Bool.and_eq_true] at same; rw [List.map, List.map, h.same same.1, ih same.2]
  | case3 => cases same

def congruent (c : Classes) (es : Entries) (s t : Term) : Bool :=
  s % 2 == t % 2 && match es.node? (s - s % 2), es.node? (t - t % 2) with
    | some m, some n => m.op = n.op && (c.sameAll m.args n.args || match m with
      | ⟨.eq, [a, b]⟩ => c.sameAll [b, a] n.args
      | _ => false)
    | _, _ => false

theorem Right.congruent {c : Classes} (h : c.Right v) {es : Entries} (fits : es.Fits P M v) {s t}
    (yes : c.congruent es s t) : v s = v t := by
  simp only [Classes.congruent, Bool.and_eq_true, beq_iff_eq] at yes
  obtain ⟨sign, yes⟩ := yes
  suffices v (s - s % 2) = v (t - t % 2) by
    by_cases odd : s % 2 = 1
    · rw [← sign, odd] at this; rw [fits.odd s odd, fits.odd t (by omega), this]
    · rwa [show s - s % 2 = s by omega, show t - t % 2 = t by omega] at this
  split at yes; rotate_left; cases yes
  rename_i m n first second
  simp only [Bool.and_eq_true, Bool.or_eq_true, decide_eq_true_eq] at yes
  rw [fits.node _ _ first, fits.node _ _ second, ← yes.1]
  rcases yes.2 with same | swapped
  · rw [h.sameAll same]
  · split at swapped; rotate_left; cases swapped
    rw [← h.sameAll swapped]
    exact congrArg ofProp (propext eq_comm)

def close (es : Entries) : List (Term × Term) → Classes → Check Classes
  | [], c => pure c
  | (s, t) :: rest, c => do
    require (c.congruent es s t) "the terms of a pair differ in their operator or in an argument"
    close es rest (c.merge es s t)

theorem Right.close {c : Classes} (h : c.Right v) (fits : g.entries.Fits P M v) {pairs out}
    (closed : close g.entries pairs c = .ok out) : out.Right v := by
  induction pairs generalizing c with
  | nil => cases closed; exact h
  | cons pair rest ih =>
    rw [Classes.close] at closed
    unpack closed
    exact ih (h.merge fits (h.congruent fits closed.1)) closed.2

def affirms (c : Classes) (es : Entries) (t : Term) : Bool :=
  match es.node? t with
  | some ⟨.eq, [a, b]⟩ => c.same a b
  | _ => false

end Classes

def congruence (es : Entries) (clause : List Term) (pairs : List (Term × Term)) : Check Fact := do
  let c ← Classes.close es pairs (clause.foldl (·.deny es) {})
  require (c.same 0 1 || clause.any (c.affirms es)) "the equalities reach no contradiction"
  return ⟨{ clause }, .everyModel⟩

theorem congruence_sound {p : Point K} (source : p.From g M) {clause pairs f}
    (h : congruence g.entries clause pairs = .ok f) : f.Holds p := by
  unfold congruence at h
  unpack h
  obtain ⟨c, closed, done, rfl⟩ := h
  have fits := source.fits
  refine Classical.byContradiction fun false => ?_
  have false : ∀ t ∈ clause, p.value t = 0 := by simpa [source.truth] using (Goal.not_holds.1 false).1
  have top := (source.truth 0).1 p.top
  have bottom : p.value 1 = 0 := (fits.neg 0).2 top
  have denied (clause : List Term) (c : Classes) (right : c.Right p.value) (false : ∀ t ∈ clause, p.value t = 0) :
      (clause.foldl (·.deny g.entries) c).Right p.value := by
    induction clause generalizing c with
    | nil => exact right
    | cons t rest ih =>
      rw [List.forall_mem_cons] at false
      have merged := right.merge fits (false.1.trans bottom.symm)
      refine ih (c.deny _ t) ?_ false.2
      unfold Classes.deny
      split; rotate_left; exact merged
      rename_i found
      exact merged.merge fits (by simpa [fits.node _ _ found, Op.eval, false.1] using fits.neg t)
  have right := (denied clause {} (by simp [Classes.Right]) false).close fits closed
  rcases Bool.or_eq_true_iff.1 done with same | affirmed
  · exact top ((right.same same).trans bottom)
  · obtain ⟨t, mem, same⟩ := List.any_eq_true.1 affirmed
    unfold Classes.affirms at same
    split at same; rotate_left; cases same
    rename_i found
    simpa [fits.node _ _ found, Op.eval, right.same same] using false t mem

end Farkas
