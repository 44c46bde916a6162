import Farkas.Step

/-! The state of a check, and how each step changes it. -/
namespace Farkas

variable {K : Type} [Reals K] {P : Problem} {g : Graph P}

structure Kernel where
  now : Position := ⟨0, [], 0⟩
  store : Store := {}
  renamings : Renamings := {}
  scratch : Scratch := ⟨.empty, #[], by simp⟩
  /-- The last one first. -/
  answers : List Answer := []
  lastId : Nat := 0
  /-- Whether the facts in the store are live. They are those of an earlier section until it is resumed, or replaced. -/
  live : Bool := false

structure Kernel.Sound (K : Type) [Reals K] (g : Graph P) (k : Kernel) : Prop where
  store : k.store.Sound K g k.now
  renamings : k.renamings.Keep K P k.now
  answers : ∀ rest, P.Answers K k.now.query k.now.optima rest → P.Answers K 0 [] (k.answers.reverse ++ rest)

namespace Kernel
variable {k out : Kernel}

theorem sound_start : Sound K g {} := ⟨Store.sound_empty, by simp [Renamings.Keep], fun _ => id⟩

/-- Makes ready for a fact with this id. -/
def begin (k : Kernel) (id : Nat) : Check Kernel := do
  let k := if k.live then k else { k with store := {}, lastId := 0 }
  require (k.lastId < id) s!"ids must increase, so expected one above {k.lastId}"
  return { k with lastId := id, live := true }

theorem Sound.begin (sound : k.Sound K g) {id} (h : k.begin id = .ok out) : out.Sound K g := by
  unfold Kernel.begin at h
  unpack h
  rw [← h.2]
  split
  · exact ⟨sound.store, sound.renamings, sound.answers⟩
  · exact ⟨Store.sound_empty, sound.renamings, sound.answers⟩

-- The functions below take the state apart first, so that its tables have one owner and are changed in place.

def conclude (g : Graph P) (id : Nat) (rule : Rule) : Kernel → Check Kernel
  | ⟨now, store, renamings, scratch, answers, lastId, live⟩ => do
    require (store.occurrences.isNone || rule matches .resolve ..)
      "after a `rat` step, only `resolve` and `rat` may conclude a fact"
    let (f, scratch) ← rule.derive g now store renamings scratch
    require (f.usable now) "the step uses a fact that is past its time"
    return ⟨now, store.add g.entries id f, renamings, scratch, answers, lastId, live⟩

theorem Sound.conclude (sound : k.Sound K g) (covers : g.Covers) {id rule} (h : k.conclude g id rule = .ok out) :
    out.Sound K g := by
  unfold Kernel.conclude at h
  unpack h
  obtain ⟨allowed, _, derived, usable, rfl⟩ := h
  refine ⟨?_, sound.renamings, sound.answers⟩
  cases mode : k.store.occurrences with
  | none => exact sound.store.add mode id usable (Rule.derive_sound derived covers mode sound.store sound.renamings)
  | some o =>
    cases rule <;> simp [mode] at allowed
    exact sound.store.addRedundant mode _ id fun _ d p all => ⟨p, all, resolveIn_sound derived all⟩

def redundant (es : Entries) (id : Nat) (clause : List Term) (hints : List Nat) (cases : List (Nat × List Nat)) :
    Kernel → Check Kernel
  | ⟨now, store, renamings, scratch, answers, lastId, live⟩ => do
    require renamings.isEmpty "a section with a `renaming` cannot use `rat`"
    let store := store.forRat (neg (clause.headD 0))
    let (f, scratch) ← ratIn store clause hints cases scratch
    return ⟨now, store.add es id f, renamings, scratch, answers, lastId, live⟩

theorem Sound.redundant (sound : k.Sound K g) (covers : g.Covers) {es id clause hints cases}
    (h : k.redundant es id clause hints cases = .ok out) : out.Sound K g := by
  unfold Kernel.redundant at h
  unpack h
  obtain ⟨_, _, made, rfl⟩ := h
  exact ⟨(sound.store.forRat covers _).addRedundant rfl es id (ratIn_sound made rfl), sound.renamings, sound.answers⟩

def rename (g : Graph P) (id : Nat) (images : Std.HashMap Nat Nat) : Kernel → Check Kernel
  | ⟨now, store, renamings, scratch, answers, lastId, live⟩ => do
    require store.occurrences.isNone "a section with a `rat` step cannot use `renaming`"
    verifyRenaming g now (imageOf P images)
    let store := store.add g.entries id ⟨{ clause := [0] }, now.brief⟩
    return ⟨now, store, renamings.insert id (imageOf P images), scratch, answers, lastId, live⟩

theorem Sound.rename (sound : k.Sound K g) (covers : g.Covers) {id images} (h : k.rename g id images = .ok out) :
    out.Sound K g := by
  unfold Kernel.rename at h
  unpack h
  obtain ⟨plain, _, verified, rfl⟩ := h
  refine ⟨sound.store.add (Option.isNone_iff_eq_none.1 plain) id (by simp [Fact.usable, Position.brief])
    fun _ p _ _ => .inl ⟨0, .head _, p.top⟩, fun i σ found => ?_, sound.answers⟩
  rw [Std.HashMap.getElem?_insert] at found
  split at found
  · cases found; exact verifyRenaming_sound covers verified
  · exact sound.renamings i σ found

def use (k : Kernel) (id : Nat) : Check Fact := do
  require k.live s!"there is no fact {id} in this section"
  let f ← k.store.facts.cite id
  require (f.usable k.now) s!"fact {id} is past its time"
  return f

def answer (g : Graph P) (c : Claim) (k : Kernel) : Check Kernel := do
  let answer ← claim g k.now k.store.occurrences.isNone k.use c
  let next := P.next k.now.query k.now.optima answer
  return { k with
    now := ⟨next.1, next.2, k.now.number + 1⟩, store := k.store.close, renamings := {}, answers := answer :: k.answers
    live := false }

theorem Sound.answer (sound : k.Sound K g) (covers : g.Covers) {c} (h : k.answer g c = .ok out) : out.Sound K g := by
  obtain ⟨answer, claimed, ⟨⟩⟩ := bind_ok.1 h
  have right := claim_sound (K := K) covers claimed fun id f used M solution => by
    unfold use at used
    unpack used
    obtain ⟨_, _, cited, usable, rfl⟩ := used
    exact (sound.store.witness covers solution).imp fun p => And.imp_left (·.cite cited (Fact.meets_of_usable usable))
  refine ⟨sound.store.close ?_, by simp [Renamings.Keep], fun rest later => ?_⟩
  · simp only [Problem.next]
    split
    · split <;> simp
    · simp
  · simpa using sound.answers (answer :: rest) ⟨right, later⟩

def _root_.Farkas.Claim.hasIdleEvidence (maximize : Bool) : Claim → Bool
  | .bounds lower upper model fact =>
    let (reached, excluded) := if maximize then (lower, upper) else (upper, lower)
    (model.isSome && reached.isNone) || (fact.isSome && excluded.isNone)
  | _ => false

def step (g : Graph P) (k : Kernel) : Step → Check Kernel
  | .define => pure k
  | .conclude id rule => do
    require (!(rule matches .symmetry _ _ [])) "`by` lists no renaming"
    (← k.begin id).conclude g id rule
  | .rat id clause hints cases => do (← k.begin id).redundant g.entries id clause hints cases
  | .rename id images => do (← k.begin id).rename g id images
  | .delete ids => do
    require (ids.all fun id => k.live && k.store.facts.contains id) "a fact to delete is not live"
    return { k with store := k.store.delete ids }
  | .resume => do
    require (!k.live || k.lastId = 0) "`resume` must come before the first fact of its section"
    return { k with live := true }
  | .claim c => do
    require (!c.hasIdleEvidence ((P.query k.now.query).objectives[k.now.optima.length]?.any (·.maximize)))
      "a model or a fact is given for a side that has no bound"
    k.answer g c

theorem Sound.step (sound : k.Sound K g) (covers : g.Covers) {s} (h : k.step g s = .ok out) : out.Sound K g := by
  cases s <;> simp only [Kernel.step, bind_ok, pure_ok] at h
  case define => exact h ▸ sound
  case conclude => obtain ⟨_, _, _, begun, h⟩ := h; exact (sound.begin begun).conclude covers h
  case rat => obtain ⟨_, begun, h⟩ := h; exact (sound.begin begun).redundant covers h
  case rename => obtain ⟨_, begun, h⟩ := h; exact (sound.begin begun).rename covers h
  case delete => obtain ⟨_, _, rfl⟩ := h; exact ⟨sound.store.delete _, sound.renamings, sound.answers⟩
  case resume => obtain ⟨_, _, rfl⟩ := h; exact ⟨sound.store, sound.renamings, sound.answers⟩
  case claim => obtain ⟨_, _, h⟩ := h; exact sound.answer covers h

end Kernel
end Farkas
