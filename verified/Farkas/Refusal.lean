/-! How a check fails, and the lemmas that take a check apart when it has not. -/
namespace Farkas

inductive Refusal
  /-- The certificate is wrong. -/
  | invalid (why : String)
  /-- It may be right, but needs a rule that this checker lacks, or too much work. -/
  | incomplete (why : String)

abbrev Check := Except Refusal

variable {α β : Type}

@[macro_inline] def refuse (why : String) : Check α := .error (.invalid why)

@[macro_inline] def require (condition : Bool) (why : String) : Check Unit :=
  if condition then .ok () else .error (.invalid why)

@[macro_inline] def need (value : Option α) (why : String) : Check α :=
  match value with
  | some a => .ok a
  | none => .error (.invalid why)

@[simp] theorem refuse_ok {why : String} {a : α} : refuse why = .ok a ↔ False := by simp [refuse]

@[simp] theorem require_ok {c : Bool} {why : String} {u : Unit} : require c why = .ok u ↔ c = true := by
  cases c <;> simp [require]

@[simp] theorem need_ok {value : Option α} {why : String} {a : α} : need value why = .ok a ↔ value = some a := by
  cases value <;> simp [need]

@[simp] theorem pure_ok {a b : α} : (pure a : Check α) = .ok b ↔ a = b := by simp [pure, Except.pure]

@[simp] theorem bind_ok {x : Check α} {f : α → Check β} {b : β} :
    x >>= f = .ok b ↔ ∃ a, x = .ok a ∧ f a = .ok b := by
  cases x <;> simp [bind, Except.bind]

@[simp] theorem exists_unit {p : Prop} : (∃ _ : Unit, p) ↔ p := ⟨fun ⟨_, h⟩ => h, fun h => ⟨(), h⟩⟩

/-- Turns `h : (do …) = .ok result` into what each line of the block says. -/
macro "unpack " h:ident : tactic =>
  `(tactic| simp only [bind_ok, require_ok, need_ok, pure_ok, refuse_ok, exists_unit, Except.ok.injEq] at $h:ident)

/-- `List.mapM`, in a form that is quick to run and to reason about. -/
@[specialize] def each (f : α → Check β) : List α → Check (List β)
  | [] => pure []
  | a :: rest => do
    let b ← f a
    return b :: (← each f rest)

/-- The lists are equally long, and related place by place. -/
inductive Paired (R : α → β → Prop) : List α → List β → Prop
  | nil : Paired R [] []
  | cons {a b as bs} : R a b → Paired R as bs → Paired R (a :: as) (b :: bs)

theorem each_ok {f : α → Check β} {as : List α} {bs : List β} (h : each f as = .ok bs) :
    Paired (f · = .ok ·) as bs := by
  induction as generalizing bs with
  | nil => cases h; exact .nil
  | cons a as ih =>
    rw [each] at h
    unpack h
    obtain ⟨b, hb, rest, hrest, rfl⟩ := h
    exact .cons hb (ih hrest)

theorem Paired.right {R : α → β → Prop} {as bs} (h : Paired R as bs) : ∀ b ∈ bs, ∃ a ∈ as, R a b := by
  induction h <;> grind

theorem Paired.left {R : α → β → Prop} {as bs} (h : Paired R as bs) : ∀ a ∈ as, ∃ b ∈ bs, R a b := by
  induction h <;> grind

theorem Paired.map_eq {γ : Type} {R : α → β → Prop} {f : α → γ} {g : β → γ} {as bs} (h : Paired R as bs)
    (same : ∀ a b, R a b → f a = g b) : as.map f = bs.map g := by
  induction h with
  | nil => rfl
  | cons head _ ih => rw [List.map_cons, List.map_cons, same _ _ head, ih]

end Farkas
