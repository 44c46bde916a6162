import Farkas.Walk

/-! The normal forms of `spec/symmetry.md`. They live in a graph of their own. That graph is filled without proof, and
the forms are then looked up in it with proof. -/
namespace Farkas

variable {K : Type} [Reals K] {P : Problem} {g normal : Graph P} {es : Entries} {M : Model K} {v w : Term → K}

/-- The model that gives each symbol the value of its image. -/
def Model.rename (M : Model K) (σ : Nat → Nat) : Model K := ⟨fun f => M.symbol (σ f), M.byZero⟩

def withoutRepeats : List Term → List Term
  | a :: b :: rest => if a = b then withoutRepeats (b :: rest) else a :: withoutRepeats (b :: rest)
  | short => short

def asSet (terms : List Term) : List Term := withoutRepeats terms.mergeSort

theorem mem_asSet {terms : List Term} {t : Term} : t ∈ asSet terms ↔ t ∈ terms := by
  rw [asSet, ← List.mem_mergeSort (l := terms) (le := fun a b => a ≤ b)]
  generalize terms.mergeSort = sorted
  fun_induction withoutRepeats sorted <;> grind

/-- The arguments of a literal that is a conjunction. -/
def opened (es : Entries) (t : Term) : Option (List Term) :=
  match es.node? t, es.node? (neg t) with
  | some ⟨.top, _⟩, _ => some []
  | some ⟨.and, args⟩, _ => args
  | _, some ⟨.or, args⟩ => args.map neg
  | _, _ => none

theorem holds_opened (fits : es.Fits P M v) {t args} (h : opened es t = some args) : v t ≠ 0 ↔ ∀ a ∈ args, v a ≠ 0 := by
  unfold opened at h
  split at h <;> cases h
  · simp [fits.node t _ ‹_›, Op.eval]
  · simp [fits.node t _ ‹_›, Op.eval]
  · rw [← fits.neg, fits.node (neg t) _ ‹_›]; simp [Op.eval, fits.neg]

def conjuncts (es : Entries) : (depth : Nat) → (todo : List Term) → List Term
  | 0, todo => todo
  | _, [] => []
  | depth + 1, todo =>
    todo.filter (opened es · = none) ++ conjuncts es depth (asSet (todo.flatMap fun t => (opened es t).getD []))

theorem holds_conjuncts (fits : es.Fits P M v) (depth todo) :
    (∀ t ∈ conjuncts es depth todo, v t ≠ 0) ↔ ∀ t ∈ todo, v t ≠ 0 := by
  fun_induction conjuncts es depth todo with
  | case1 | case2 => simp
  | case3 depth todo _ ih =>
    rw [List.forall_mem_append, ih]
    simp only [mem_asSet, List.mem_filter, List.mem_flatMap, decide_eq_true_eq]
    refine ⟨fun h t mem => ?_, fun h => ⟨fun t mem => h t mem.1, fun a ⟨t, mem, inside⟩ => ?_⟩⟩ <;>
      cases found : opened es t
    · exact h.1 t ⟨mem, found⟩
    · exact (holds_opened fits found).2 fun a inside => h.2 a ⟨t, mem, by rwa [found]⟩
    · rw [found] at inside; cases inside
    · exact (holds_opened fits found).1 (h t mem) a (by rwa [found] at inside)

/-- How the normal form of a term is made from those of some others. -/
inductive Shape
  | conjunction | negation | sum (weights : List Rat) (constant : Rat) | unordered (op : Op) | plain (op : Op) | unfit

def shape (es : Entries) (σ : Nat → Nat) (t : Term) : List Term × Shape :=
  if es.isBool t && (opened es t).isSome then (conjuncts es es.size [t], .conjunction)
  else if es.isBool t && (t % 2 = 1 || (opened es (neg t)).isSome) then ([neg t], .negation)
  else match es.node? t with
    | some ⟨.sum _, _⟩ =>
      let form := es.form [(t, 1)] 0
      (form.parts.map (·.1), .sum (form.parts.map (·.2)) form.constant)
    | some ⟨.apply f, args⟩ => (args, .plain (.apply (σ f)))
    | some ⟨op, args⟩ => (args, if op ∈ [Op.eq, .distinct, .product] then .unordered op else .plain op)
    | none => ([], .unfit)

noncomputable def Shape.eval (M : Model K) (args : List K) : Shape → K → Prop
  | .conjunction, a => a = ofProp (∀ a ∈ args, a ≠ 0)
  | .negation, a => ∀ b ∈ args, a = ofProp (b = 0)
  | .sum weights constant, a => a = (Op.sum weights).eval M args + ofRat constant
  | .unordered op, a => ∀ others, others.Perm args → a = op.eval M others
  | .plain op, a => a = op.eval M args
  | .unfit, _ => True

theorem eval_perm {op : Op} (unordered : op ∈ [Op.eq, .distinct, .product]) {as bs : List K} (h : as.Perm bs) :
    op.eval M as = op.eval M bs := by
  simp only [List.mem_cons, List.not_mem_nil, or_false] at unordered
  rcases unordered with rfl | rfl | rfl
  · have equation (as : List K) : Op.eq.eval M as = ofProp (as.length = 2 ∧ as.Pairwise (· = ·)) := by
      match as with
      | [_, _] => exact congrArg ofProp (by simp)
      | [] | [_] | _ :: _ :: _ :: _ => simp [Op.eval, ofProp]
    rw [equation, equation, h.length_eq, h.pairwise_iff Eq.symm]
  · exact congrArg ofProp (propext (h.pairwise_iff Ne.symm))
  · exact h.foldr_eq' (by intros; grind) 1

theorem total_zip (terms : List Term) (weights : List Rat) :
    total v (terms.zip weights) = (Op.sum weights).eval M (terms.map v) := by
  rw [Op.eval]
  induction terms generalizing weights <;> cases weights <;> simp_all [total]

theorem shape_eval {σ} (fits : g.entries.Fits P (M.rename σ) v) (t : Term) :
    (shape g.entries σ t).2.eval M ((shape g.entries σ t).1.map v) (v t) := by
  unfold shape
  split
  · rename_i h
    simp only [Shape.eval, List.forall_mem_map, holds_conjuncts fits, List.forall_mem_singleton]
    rcases g.bool fits (Bool.and_eq_true_iff.1 h).1 with h | h <;> simp [h, ofProp]
  split
  · rename_i h
    rcases g.bool fits (Bool.and_eq_true_iff.1 h).1 with h | h <;> simp [Shape.eval, h, ofProp]
  split
  · have value := fits.form [(t, 1)] 0
    simp only [Shape.eval, ← total_zip, ← List.zip_of_prod rfl rfl]
    simp only [Form.value, total, ofRat_one, ofRat_zero] at value
    rw [value]
    grind
  · exact fits.node t _ ‹_›
  · rename_i op args _ notApply found
    have same : v t = op.eval M (args.map v) := by
      rw [fits.node t _ found]
      simp only
      unfold Op.eval
      split <;> first | rfl | exact (notApply _ rfl).elim
    simp only
    split
    · exact fun others perm => same.trans (eval_perm ‹_› perm.symm)
    · exact same
  · trivial

/-- The normal form, as a term that is there already or as a node. The term `true` stands for the number 1 in a sum. -/
def Shape.make (normal : Entries) (args : List Term) : Shape → Option (Term ⊕ Node)
  | .conjunction => match asSet args with
    | [] => some (.inr ⟨.top, []⟩)
    | [a] => if normal.isBool a then some (.inl a) else none
    | all => some (.inr ⟨.and, all⟩)
  | .negation => (args.head?.filter normal.isBool).map fun a => .inl (neg a)
  | .sum weights constant =>
    let parts := collect ((0, constant) :: args.zip weights)
    let node := Sum.inr ⟨.sum (parts.map (·.2)), parts.map (·.1)⟩
    match parts with
    | [] => some (.inr ⟨.number 0, []⟩)
    | [(a, c)] => some (if a = 0 then .inr ⟨.number c, []⟩ else if c = 1 then .inl a else node)
    | _ => some node
  | .unordered op => some (.inr ⟨op, args.mergeSort⟩)
  | .plain op => some (.inr ⟨op, args⟩)
  | .unfit => none

theorem Shape.value_make (fits : normal.entries.Fits P M w) (one : w 0 = 1) {s : Shape} {args made} {a : K}
    (h : s.make normal.entries args = some made) (eval : s.eval M (args.map w) a) :
    a = made.elim w fun n => n.op.eval M (n.args.map w) := by
  cases s <;> simp only [make, Shape.eval] at h eval
  case conjunction =>
    simp only [List.forall_mem_map, ← mem_asSet (terms := args)] at eval
    generalize asSet args = set at h eval
    split at h
    · cases h; simp [eval, ofProp, Op.eval]
    · split at h <;> cases h
      rcases normal.bool fits ‹_› with h | h <;> simp [eval, h, ofProp]
    · cases h; simp only [eval, Sum.elim, Op.eval, List.forall_mem_map]
  case negation =>
    obtain ⟨b, found, rfl⟩ := Option.map_eq_some_iff.1 h
    rw [Option.filter_eq_some_iff] at found
    rw [eval _ (List.mem_map_of_mem (List.mem_of_head? found.1))]
    rcases normal.bool fits found.2 with h | h <;> simp [h, ofProp]
  case sum weights constant =>
    have value : a = total w (collect ((0, constant) :: args.zip weights)) := by
      rw [total_collect, total, total_zip (M := M), one, eval]; grind
    clear eval
    generalize collect _ = parts at h value
    have node : a = (Op.sum (parts.map (·.2))).eval M ((parts.map (·.1)).map w) := by
      rw [← total_zip, ← List.zip_of_prod rfl rfl, value]
    split at h <;> cases h
    · simp [value, total, Op.eval]
    · split; simp [total, Op.eval, *]; grind
      split; simp [total, *]; grind
      exact node
    · exact node
  case unordered => cases h; exact eval _ ((List.mergeSort_perm ..).map w)
  case plain => cases h; exact eval
  case unfit => cases h

def normalRecipe (es : Entries) (σ : Nat → Nat) (normal : Graph P) : Recipe Term := fun t =>
  let (below, s) := shape es σ t
  (below, fun args =>
    need ((s.make normal.entries args).bind (·.elim some fun n => normal.find n.op n.args)) "a term has no normal form")

theorem normalRecipe_keeps {σ} (renamed : g.entries.Fits P (M.rename σ) v) (fits : normal.entries.Fits P M w)
    (one : w 0 = 1) : (normalRecipe g.entries σ normal).Keeps fun t n => v t = w n := by
  intro t args out paired h
  obtain ⟨made, making, found⟩ := Option.bind_eq_some_iff.1 (need_ok.1 h)
  have same : (shape g.entries σ t).1.map v = args.map w := paired.map_eq fun _ _ h => h
  show v t = w out
  rw [Shape.value_make (a := v t) fits one making (same ▸ shape_eval renamed t)]
  cases made
  · cases found; rfl
  · exact (normal.value_find fits found).symm

/-- The term of a node, which is added if it is new. -/
def Graph.intern (g : Graph P) (n : Node) : Term × Graph P :=
  match g.index[n]? with
  | some t => (t, g)
  | none => if older : ∀ a ∈ n.args, a < 2 * g.entries.size then (2 * g.entries.size, g.push n older) else (0, g)

def fill (es : Entries) (σ : Nat → Nat) (depth : Nat) (terms : List Term) (normal : Graph P) (memo : Memo Term) :
    Graph P × Memo Term :=
  match terms, depth with
  | [], _ | _, 0 => (normal, memo)
  | t :: rest, depth + 1 =>
    if memo.contains t then fill es σ (depth + 1) rest normal memo
    else
      let (below, s) := shape es σ t
      let (normal, memo) := fill es σ depth below normal memo
      let (n, normal) := match s.make normal.entries (below.map (memo.getD · 0)) with
        | some (.inr node) => normal.intern node
        | some (.inl n) => (n, normal)
        | none => (0, normal)
      fill es σ (depth + 1) rest normal (memo.insert t n)
termination_by (depth, terms)

/-- The normal forms of some terms after renaming, and of others as they are. -/
def normalForms (g : Graph P) (σ : Nat → Nat) (renamed plain : List Term) : Check (Memo Term × Memo Term) := do
  let normal := (Graph.empty.intern (P := P) ⟨.top, []⟩).2
  let normal := (fill g.entries σ forever renamed normal {}).1
  let normal := (fill g.entries id forever plain normal {}).1
  require (normal.find .top [] = some 0) "`true` is not the first term"
  return (← tabulate (normalRecipe g.entries σ normal) renamed, ← tabulate (normalRecipe g.entries id normal) plain)

theorem normalForms_sound {σ renamed plain out} {v' : Term → K} (h : normalForms g σ renamed plain = .ok out)
    (image : g.entries.Fits P (M.rename σ) v') (fits : g.entries.Fits P M v) :
    ∃ w : Term → K, out.1.All (fun t n => v' t = w n) ∧ out.2.All fun t n => v t = w n := by
  unfold normalForms at h
  simp only at h
  generalize (fill g.entries id forever plain _ {}).1 = normal at h
  unpack h
  obtain ⟨top, _, first, _, second, rfl⟩ := h
  obtain ⟨w, there⟩ := normal.built.valuation fits.wellSorted
  have one : w 0 = 1 := normal.value_find there (of_decide_eq_true top)
  exact ⟨w, tabulate_all (normalRecipe_keeps image there one) first,
    tabulate_all (normalRecipe_keeps (σ := id) fits there one) second⟩

end Farkas
