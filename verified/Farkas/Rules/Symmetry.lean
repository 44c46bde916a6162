import Farkas.Query
import Farkas.Rules.Normal

/-! The rules `renaming` and `symmetry`. -/
namespace Farkas

variable {K : Type} [Reals K] {P : Problem} {g : Graph P} {M : Model K} {v v' w : Term → K} {now : Position}

/-- The renaming maps solutions to solutions. -/
def Keeps (K : Type) [Reals K] (P : Problem) (now : Position) (σ : Nat → Nat) : Prop :=
  ∀ M : Model K, P.Solution now.query now.optima M → P.Solution now.query now.optima (M.rename σ)

def inTurn : List (Nat → Nat) → Nat → Nat
  | [], f => f
  | σ :: rest, f => inTurn rest (σ f)

theorem keeps_inTurn {all : List (Nat → Nat)} (h : ∀ σ ∈ all, Keeps K P now σ) : Keeps K P now (inTurn all) := by
  induction all with
  | nil => exact fun _ solution => solution
  | cons σ rest ih => rw [List.forall_mem_cons] at h; exact fun M solution => h.1 _ (ih h.2 M solution)

/-- The reader refuses an image of another sort. Ignoring one here spares the proof from relying on that. -/
def imageOf (P : Problem) (images : Std.HashMap Nat Nat) (f : Nat) : Nat :=
  let image := images.getD f f
  if P.signature image = P.signature f then image else f

theorem wellSorted_rename (h : M.WellSorted P) (images) : (M.rename (imageOf P images)).WellSorted P := by
  refine ⟨fun f args => ?_, h.2⟩
  simp only [Model.rename, imageOf]
  split
  · rename_i same; exact same ▸ h.1 _ args
  · exact h.1 f args

/-- An assertion as one literal. -/
def Graph.either (g : Graph P) : List Term → Check Term
  | [] => pure 1
  | [t] => pure t
  | clause => need (g.find .or clause) "there is no such term"

theorem Graph.holds_either (covers : g.Covers) (fits : g.entries.Fits P M v) {clause t} (h : g.either clause = .ok t) :
    v t ≠ 0 ↔ ∃ u ∈ clause, v u ≠ 0 := by
  unfold either at h
  split at h <;> unpack h
  · simpa [← h, fits.node _ _ covers.top, Op.eval, neg] using fits.neg 0
  · simp [h]
  · simp [g.value_find fits h, Op.eval]

theorem Paired.all_iff {α β : Type} {R : α → β → Prop} {p : α → Prop} {q : β → Prop} {as bs} (h : Paired R as bs)
    (same : ∀ a b, R a b → (q b ↔ p a)) : (∀ b ∈ bs, q b) ↔ ∀ a ∈ as, p a := by
  induction h with
  | nil => simp
  | cons head _ ih => rw [List.forall_mem_cons, List.forall_mem_cons, ih, same _ _ head]

/-- Whether each of the renamed terms has the normal form of one of the others. -/
def among (forms : Memo Term × Memo Term) (renamed plain : List Term) : Bool :=
  let source : Memo Term := plain.foldl (fun source t => source.insert (forms.2.getD t 0) t) {}
  let places : Memo Unit := .ofList (plain.map (·, ()))
  renamed.all fun t => forms.1[t]?.any fun n => source[n]?.any fun u => places.contains u && forms.2[u]? == some n

theorem among_sound {forms renamed plain} (h : among forms renamed plain) (image : forms.1.All fun t n => v' t = w n)
    (fits : forms.2.All fun t n => v t = w n) : ∀ t ∈ renamed, ∃ u ∈ plain, v' t = v u := by
  simp only [among, List.all_eq_true, Option.any_eq_true, Bool.and_eq_true, beq_iff_eq] at h
  intro t mem
  obtain ⟨n, first, u, _, listed, second⟩ := h t mem
  exact ⟨u, by simpa using listed, (image _ _ first).trans (fits _ _ second).symm⟩

def verifyRenaming (g : Graph P) (now : Position) (σ : Nat → Nat) : Check Unit := do
  let asserted ← each (fun a => g.either a.clause) (P.inForce now.query)
  let settled ← each g.atOptimum (P.settled now)
  let all := conjuncts g.entries g.entries.size (asserted ++ settled)
  require (among (← normalForms g σ all all) all all) "the renaming does not map the assertions onto themselves"

theorem verifyRenaming_sound (covers : g.Covers) {images u} (h : verifyRenaming g now (imageOf P images) = .ok u) :
    Keeps K P now (imageOf P images) := by
  unfold verifyRenaming at h
  unpack h
  obtain ⟨asserted, clauses, settled, optima, forms, made, mapped⟩ := h
  have solves {M : Model K} {v} (fits : g.entries.Fits P M v) : P.Solution now.query now.optima M ↔
      ∀ t ∈ conjuncts g.entries g.entries.size (asserted ++ settled), v t ≠ 0 := by
    rw [holds_conjuncts fits, List.forall_mem_append, covers.solution fits,
      (each_ok clauses).all_iff fun _ _ => g.holds_either covers fits,
      (each_ok optima).all_iff fun _ _ => g.holds_atOptimum fits]
  intro M solution
  obtain ⟨v, fits⟩ := g.built.valuation solution.wellSorted
  obtain ⟨v', image⟩ := g.built.valuation (wellSorted_rename solution.wellSorted images)
  obtain ⟨w, first, second⟩ := normalForms_sound made image fits
  refine (solves image).2 fun t mem => ?_
  obtain ⟨u, mem, same⟩ := among_sound mapped first second t mem
  exact same ▸ (solves fits).1 solution u mem

def Goal.terms (goal : Goal) : List Term := goal.clause ++ (goal.row.map (·.parts.map (·.1))).getD []

/-- The row with its unknowns in normal form. -/
def Row.normal (r : Row) (forms : Memo Term) : Check Row := do
  let parts ← each (fun (t, c) => do return (← forms.read t, (c : Rat))) r.parts
  return Form.row ⟨collect parts, r.constant⟩ r.relation

theorem Row.holds_normal {r s : Row} {forms : Memo Term} (h : r.normal forms = .ok s) (all : forms.All fun t n => v t = w n) :
    s.Holds w ↔ r.Holds v := by
  obtain ⟨parts, read, ⟨⟩⟩ := bind_ok.1 h
  suffices total w parts = dot v r.parts by rw [Form.holds_row, Form.value, total_collect, this, ofRat_int]; rfl
  have paired := each_ok read
  clear read h
  generalize r.parts = source at paired
  induction paired with
  | nil => rfl
  | cons head _ ih => obtain ⟨n, read, ⟨⟩⟩ := bind_ok.1 head; rw [total, dot, ih, ofRat_int, all.read read]

def rowFollows (forms : Memo Term × Memo Term) : Option Row → Option Row → Check Unit
  | none, _ => pure ()
  | some _, none => refuse "the fact has a row, and the step has none"
  | some r, some s => do require ((← r.normal forms.1).implies (← s.normal forms.2)) "the renamed row does not imply the step's"

/-- What all the assertions in force, and the earlier optima, rest on. -/
def Problem.everything (P : Problem) (now : Position) : Scope :=
  if now.optima.isEmpty then ⟨false, (P.inForce now.query).foldr (min ·.stop ·) forever, forever⟩ else now.brief

theorem Situation.everything {p : Point K} {d} (h : Situation g now p d) (meets : (P.everything now).Meets d) :
    ∃ M, p.From g M ∧ now.query ≤ d.query ∧ P.Solution now.query now.optima M := by
  unfold Problem.everything at meets
  split at meets; rotate_left
  · obtain ⟨rfl, M, source, solution⟩ := h.brief meets
    exact ⟨M, source, Nat.le_refl _, solution⟩
  rename_i first
  obtain ⟨M, source, later, solution⟩ := h.model meets rfl
  refine ⟨M, source, later, solution.wellSorted, fun a mem start stop => ?_, by simp [List.isEmpty_iff.1 first]⟩
  refine solution.asserted a mem (by omega) ?_
  have inForce := Problem.mem_inForce.2 ⟨mem, start, stop⟩
  have lasts := meets.2
  simp only at lasts
  generalize P.inForce now.query = all at inForce lasts
  induction inForce <;> rw [List.foldr] at lasts
  · omega
  · rename_i ih; exact ih (by omega)

def symmetry (g : Graph P) (now : Position) (goal : Goal) (f : Fact) (σ : Nat → Nat) : Check Fact := do
  let forms ← normalForms g σ f.terms goal.terms
  require (among forms f.clause goal.clause) "the clause lacks the image of a literal of the fact"
  rowFollows forms f.row goal.row
  return ⟨goal, (P.everything now).meet f.scope⟩

theorem symmetry_sound (covers : g.Covers) {p : Point K} {d goal f σ out} (h : symmetry g now goal f σ = .ok out)
    (keeps : Keeps K P now σ) (true : ∀ d (p : Point K), Situation g now p d → f.IsTrue d p)
    (situation : Situation g now p d) : out.IsTrue d p := by
  unfold symmetry at h
  unpack h
  obtain ⟨forms, made, mapped, _, row, rfl⟩ := h
  intro meets
  rw [Scope.meets_meet] at meets
  obtain ⟨M, source, later, solution⟩ := situation.everything meets.1
  obtain ⟨q, image⟩ := covers.point (keeps M solution).wellSorted
  obtain ⟨w, first, second⟩ := normalForms_sound made image.fits source.fits
  rcases true _ q (.present image (keeps M solution)) ⟨nofun, Nat.lt_of_le_of_lt later meets.2.2⟩ with
    ⟨t, mem, holds⟩ | ⟨r, (mem : f.row = some r), holds⟩
  · obtain ⟨u, mem, same⟩ := among_sound mapped first second t mem
    exact .inl ⟨u, mem, (source.truth u).2 (same ▸ (image.truth t).1 holds)⟩
  · cases wanted : goal.row <;> rw [mem, wanted, rowFollows] at row <;> unpack row
    obtain ⟨_, renamed, _, plain, implies⟩ := row
    exact .inr ⟨_, wanted, (Row.holds_normal plain second).1 (Row.implies_sound implies ((Row.holds_normal renamed first).2 holds))⟩

end Farkas
