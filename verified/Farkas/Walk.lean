import Farkas.Fact

/-! Working something out for terms from the inside out, once for each term however often it is shared. -/
namespace Farkas

variable {α : Type}

abbrev Memo (α : Type) := Std.HashMap Term α

def Memo.All (memo : Memo α) (R : Term → α → Prop) : Prop := ∀ (t : Term) a, memo[t]? = some a → R t a

def Memo.read (memo : Memo α) (t : Term) : Check α := need memo[t]? "a term has no value"

theorem Memo.All.read {memo : Memo α} {R} (h : memo.All R) {t a} (found : memo.read t = .ok a) : R t a :=
  h t a (need_ok.1 found)

theorem Memo.All.readAll {memo : Memo α} {R} (h : memo.All R) {ts as} (found : each memo.read ts = .ok as) :
    Paired R ts as := by
  have paired := each_ok found
  clear found
  induction paired with
  | nil => exact .nil
  | cons head _ ih => exact .cons (h.read head) ih

/-- For a term: the terms that its result is made from, and how. -/
abbrev Recipe (α : Type) := Term → List Term × (List α → Check α)

def Recipe.Keeps (recipe : Recipe α) (R : Term → α → Prop) : Prop :=
  ∀ t as a, Paired R (recipe t).1 as → (recipe t).2 as = .ok a → R t a

def walk (recipe : Recipe α) (depth : Nat) (terms : List Term) (memo : Memo α) : Check (Memo α) :=
  match terms, depth with
  | [], _ => pure memo
  | _, 0 => refuse "a term contains itself"
  | t :: rest, depth + 1 =>
    if memo.contains t then walk recipe (depth + 1) rest memo
    else do
      let step := recipe t
      let memo ← walk recipe depth step.1 memo
      let a ← step.2 (← each memo.read step.1)
      walk recipe (depth + 1) rest (memo.insert t a)
termination_by (depth, terms)

theorem walk_all {recipe : Recipe α} {R} (keeps : recipe.Keeps R) {depth terms memo out}
    (h : walk recipe depth terms memo = .ok out) (all : memo.All R) : out.All R := by
  fun_induction walk recipe depth terms memo generalizing out with
  | case1 => cases h; exact all
  | case2 => cases h
  | case3 => rename_i ih; exact ih h all
  | case4 =>
    rename_i inner outer
    unpack h
    obtain ⟨below, walked, as, read, a, made, h⟩ := h
    have all := inner walked all
    refine outer _ _ h fun u b found => ?_
    rw [Std.HashMap.getElem?_insert] at found
    split at found; rotate_left; exact all u b found
    rename_i same
    cases found
    exact eq_of_beq same ▸ keeps _ _ _ (all.readAll read) made

def tabulate (recipe : Recipe α) (roots : List Term) : Check (Memo α) := walk recipe forever roots {}

theorem tabulate_all {recipe : Recipe α} {R} (keeps : recipe.Keeps R) {roots out} (h : tabulate recipe roots = .ok out) :
    out.All R :=
  walk_all keeps h (by simp [Memo.All])

variable {K : Type} [Reals K] {P : Problem} {g : Graph P} {M : Model K} {v : Term → K}

/-- Whether the term is a Boolean node or the negation of one. -/
def Entries.isBool (es : Entries) (t : Term) : Bool := es.sort (t - t % 2) matches .bool

theorem Graph.bool (fits : g.entries.Fits P M v) {t : Term} (h : g.entries.isBool t) :
    v t = 0 ∧ v (neg t) = 1 ∨ v t = 1 ∧ v (neg t) = 0 := by
  have sort := g.has_sort fits (t - t % 2)
  unfold Entries.isBool at h
  split at h; rotate_left; cases h
  rename_i bool
  rw [bool] at sort
  have odd := fits.odd (t - t % 2 + 1) (by omega)
  rw [Nat.add_sub_cancel] at odd
  have : v (t - t % 2) = 0 ∧ v (t - t % 2 + 1) = 1 ∨ v (t - t % 2) = 1 ∧ v (t - t % 2 + 1) = 0 := by
    rcases sort with h | h <;> simp [odd, h, ofProp]
  unfold neg
  split
  · rwa [show t - t % 2 = t by omega] at this
  · rw [show t - t % 2 + 1 = t by omega, show t - t % 2 = t - 1 by omega] at this
    exact this.symm.imp And.symm And.symm

end Farkas
