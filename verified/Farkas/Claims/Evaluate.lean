import Farkas.Claims.Curve
import Farkas.Walk

/-! A certificate's model, and the values of terms in it. -/
namespace Farkas

variable {K : Type} [Reals K] {P : Problem}

/-- A model as a certificate gives it. A variable has no points, and its value is its `otherwise`. -/
structure Table where
  points : Std.HashMap (Op × List Curve) Curve := {}
  otherwise : Std.HashMap Op Curve := {}

def Domain.holds : Domain → Curve → Bool
  | .bool, p => p == [0] || p == [1]
  | .real, _ => true
  | _, p => p.isWhole

/-- The reader refuses a value of the wrong sort. Reading one as zero here spares the proof from relying on that. -/
def Domain.fit (sort : Domain) (p : Curve) : Curve := if sort.holds p then p else []

theorem Domain.has_fit (sort : Domain) (p : Curve) (t : Nat) : sort.Has ((sort.fit p).at K t) := by
  unfold fit
  split <;> rename_i h <;> cases sort
  case isTrue.bool => rcases (by simpa [holds] using h : p = [0] ∨ p = [1]) with rfl | rfl <;> simp [Has]
  case isFalse.bool => exact .inl rfl
  case isTrue.int | isTrue.declared => exact Curve.whole h
  case isFalse.int | isFalse.declared => exact Whole.zero
  all_goals trivial

/-- The sort of what a model chooses for the operator. -/
def Op.chosen (P : Problem) : Op → Domain
  | .apply f => (P.signature f).result
  | .divide => .real
  | _ => .int

namespace Table

def get (T : Table) (op : Op) (point : Option (List Curve)) : Curve :=
  (point.bind fun args => T.points[(op, args.map Curve.trim)]?).getD (T.otherwise.getD op [])

open Classical in
noncomputable def value (T : Table) (P : Problem) (t : Nat) (op : Op) (args : List K) : K :=
  let point := if h : ∃ point, (op, point) ∈ T.points ∧ point.map (Curve.at K t) = args then some h.choose else none
  ((op.chosen P).fit (T.get op point)).at K t

/-- The model at time `t`. -/
noncomputable def model (T : Table) (P : Problem) (K : Type) [Reals K] (t : Nat) : Model K :=
  ⟨fun f => T.value P t (.apply f), fun op a => T.value P t op [a]⟩

theorem wellSorted (T : Table) (t : Nat) : (T.model P K t).WellSorted P :=
  ⟨fun _ _ => Domain.has_fit .., fun _ => ⟨Domain.has_fit .int .., Domain.has_fit .int ..⟩⟩

def lookUp (T : Table) (P : Problem) (curved : Bool) (op : Op) (args : List Curve) : Check Curve := do
  require (curved || args.all (·.still?.isSome)) "a function has an argument that moves along the ray"
  return (op.chosen P).fit (T.get op args)

theorem lookUp_sound {T : Table} {curved op args out} (h : T.lookUp P curved op args = .ok out) :
    Eventually fun t => T.value P t op (args.map (Curve.at K t)) = out.at K t := by
  unfold lookUp at h
  unpack h
  refine (Eventually.all (list := T.points.keys) fun key _ => Curve.apart K key.2 args).imp fun t apart => ?_
  simp only [← h.2, value]
  split <;> rename_i there
  · have same := apart _ (Std.HashMap.mem_keys.2 there.choose_spec.1) there.choose_spec.2
    simp only [get, Option.bind_some, same]
  · have absent : (op, args.map Curve.trim) ∉ T.points := fun mem => there ⟨_, mem, by simp [Curve.at_trim]⟩
    simp only [get, Option.bind_some, Option.bind_none, Std.HashMap.getElem?_eq_none absent]

end Table

def truth (b : Bool) : Curve := if b then [1] else []

theorem at_truth {b : Bool} {p : Prop} {t : Nat} (h : p ↔ b) : ofProp p = (truth b).at K t := by
  cases b <;> simp_all [truth, ofProp]

def allDifferent : List Curve → Bool
  | [] => true
  | p :: rest => rest.all (!p.same ·) && allDifferent rest

theorem allDifferent_sound (args : List Curve) :
    Eventually fun t => (args.map (Curve.at K t)).Pairwise (· ≠ ·) ↔ allDifferent args := by
  induction args with
  | nil => exact .always (by simp [allDifferent])
  | cons p rest ih =>
    refine (ih.and (.all (list := rest) fun q _ => Curve.compare K p q)).imp fun t h => ?_
    rw [List.map, List.pairwise_cons, h.1, allDifferent, Bool.and_eq_true, List.all_eq_true, List.forall_mem_map]
    exact and_congr_left' (forall_congr' fun q => forall_congr' fun mem => by simp [(h.2 q mem).1])

def weighted : List Rat → List Curve → Curve → Curve
  | w :: weights, p :: args, sum => weighted weights args (if p.lead = 0 then sum else sum.add (p.scale w))
  | _, _, sum => sum

theorem at_weighted (t : Nat) (weights args sum) : (weighted weights args sum).at K t =
    (List.zipWith (fun w a => ofRat w * a) weights (args.map (Curve.at K t))).sum + sum.at K t := by
  induction weights generalizing args sum with
  | nil => simp only [weighted, List.zipWith_nil_left, List.sum_nil]; grind
  | cons w weights ih =>
    obtain _ | ⟨p, args⟩ := args <;> simp only [weighted, ih, List.map, List.zipWith, List.sum_cons, List.sum_nil]
    · grind
    split
    · rw [Curve.at_of_lead (p := p) ‹_›]; grind
    · rw [Curve.at_add, Curve.at_scale]; grind

def floorOf (p : Curve) : Check Curve := need p.floor? "a number is rounded that moves by no whole amount"

def quotientOf (p : Curve) (b : Rat) : Check Curve :=
  if 0 < b.num then floorOf (p.scale b⁻¹) else do return (← floorOf (p.scale (-b)⁻¹)).scale (-1)

theorem at_quotientOf {p b out} (h : quotientOf p b = .ok out) (t : Nat) : quotient (p.at K t) (ofRat b) = out.at K t := by
  have divide (c : Rat) : p.at K t / ofRat c = (p.scale c⁻¹).at K t := by
    rw [Curve.at_scale, ofRat_inv, Lean.Grind.Field.div_eq_mul_inv, Lean.Grind.CommSemiring.mul_comm]
  unfold quotientOf floorOf at h
  rw [quotient]
  split at h <;> unpack h
  · rw [if_pos (ofRat_pos.2 ‹_›), divide, Curve.at_floor h]
  · obtain ⟨q, h, rfl⟩ := h
    rw [if_neg (mt ofRat_pos.1 ‹_›), ← ofRat_neg, divide, Curve.at_floor h, Curve.at_scale, ofRat_neg, ofRat_one]
    grind

def Table.divide (T : Table) (P : Problem) (curved : Bool) (op : Op) (a b : Curve) (result : Rat → Check Curve) :
    Check Curve := do
  let b ← need b.still? "a divisor moves"
  if b = 0 then T.lookUp P curved op [a] else result b

open Classical in
theorem Table.divide_sound {T : Table} {curved op a b result out} (h : T.divide P curved op a b result = .ok out)
    {f : K → K → K} (right : ∀ c, result c = .ok out → ∀ t, f (a.at K t) (ofRat c) = out.at K t) :
    Eventually fun t =>
      (if b.at K t = 0 then (T.model P K t).byZero op (a.at K t) else f (a.at K t) (b.at K t)) = out.at K t := by
  unfold divide at h
  unpack h
  obtain ⟨c, still, h⟩ := h
  simp only [Curve.at_still still, ofRat_eq_zero]
  split at h
  · exact (lookUp_sound (K := K) h).imp fun t same => (if_pos ‹c = 0›).trans same
  · exact .always fun t => (if_neg ‹c ≠ 0›).trans (right c h t)

/-- The value of an operator. Along a ray, which is not `curved`, the format refuses whatever is not linear. -/
def Table.apply (T : Table) (P : Problem) (curved : Bool) : Op → List Curve → Check Curve
  | .top, _ => pure [1]
  | .and, args => pure (truth (args.all (·.lead != 0)))
  | .or, args => pure (truth (args.any (·.lead != 0)))
  | .ite, [c, a, b] => pure (if c.lead = 0 then b else a)
  | .eq, [a, b] => pure (truth (a.same b))
  | .distinct, args => pure (truth (allDifferent args))
  | .le, [a, b] => pure (truth (a.le b))
  | .number q, _ => pure [q]
  | .apply f, args => T.lookUp P curved (.apply f) args
  | .sum weights, args => pure (weighted weights args [])
  | .product, args => do
    require (curved || args.countP (·.still?.isNone) ≤ 1) "two factors of a product move along the ray"
    return args.foldr Curve.mul [1]
  | .divide, [a, b] => T.divide P curved .divide a b fun b => pure (a.scale b⁻¹)
  | .div, [a, b] => T.divide P curved .div a b (quotientOf a)
  | .mod, [a, b] => T.divide P curved .mod a b fun b => do return a.sub ((← quotientOf a b).scale b)
  | .abs, [a] => pure (if Curve.le [] a then a else Curve.sub [] a)
  | .toInt, [a] => floorOf a
  | _, _ => refuse "an operator has the wrong number of arguments"

theorem Table.apply_sound {T : Table} {curved op args out} (h : T.apply P curved op args = .ok out) :
    Eventually fun t => op.eval (T.model P K t) (args.map (Curve.at K t)) = out.at K t := by
  have zeros (args : List Curve) := Eventually.all (list := args) fun p _ => (Curve.sign K p).imp fun _ h => h.1
  unfold apply at h
  split at h
  · cases h; exact .always (by simp [Op.eval])
  · cases h
    refine (zeros args).imp fun t h => at_truth ?_
    rw [List.forall_mem_map, List.all_eq_true]
    exact forall_congr' fun p => forall_congr' fun mem => by simp [h p mem]
  · cases h
    refine (zeros args).imp fun t h => at_truth ?_
    simp only [List.mem_map, List.any_eq_true, bne_iff_ne]
    exact ⟨fun ⟨_, ⟨p, mem, same⟩, yes⟩ => ⟨p, mem, mt (h p mem).2 (same ▸ yes)⟩,
      fun ⟨p, mem, yes⟩ => ⟨_, ⟨p, mem, rfl⟩, mt (h p mem).1 yes⟩⟩
  · rename_i c a b
    cases h
    exact (Curve.sign K c).imp fun t h => by simp only [List.map, Op.eval, ne_eq, h.1]; split <;> simp_all
  · cases h; exact (Curve.compare K _ _).imp fun t h => at_truth h.1
  · cases h; exact (allDifferent_sound (K := K) args).imp fun t h => at_truth h
  · cases h; exact (Curve.compare K _ _).imp fun t h => at_truth h.2
  · cases h; exact .always (by simp [Op.eval])
  · exact lookUp_sound h
  · cases h; exact .always fun t => by rw [at_weighted, Op.eval, Curve.at_nil, Lean.Grind.Semiring.add_zero]
  · unpack h
    rw [← h.2]
    clear h
    refine .always fun t => ?_
    rw [Op.eval]
    induction args <;> simp [*]
  · refine divide_sound (f := (· / ·)) h fun c h t => ?_
    cases h
    rw [Curve.at_scale, ofRat_inv, Lean.Grind.CommSemiring.mul_comm]
    exact Lean.Grind.Field.div_eq_mul_inv ..
  · exact divide_sound (f := quotient) h fun c h t => at_quotientOf h t
  · refine divide_sound (f := fun a b => a - b * quotient a b) h fun c h t => ?_
    unpack h
    obtain ⟨q, divided, rfl⟩ := h
    simp only [Curve.at_sub, Curve.at_scale, at_quotientOf divided t]
  · rename_i a
    cases h
    refine (Curve.compare K [] a).imp fun t h => ?_
    rw [Curve.at_nil] at h
    simp only [List.map, Op.eval, h.2]
    split; rfl
    rw [Curve.at_sub, Curve.at_nil]; grind
  · exact .always fun t => Curve.at_floor (need_ok.1 h)
  · cases h

def Table.recipe (T : Table) (P : Problem) (curved : Bool) (es : Entries) : Recipe Curve := fun t =>
  match es.node? t with
  | some n => (n.args, T.apply P curved n.op)
  | none => ([t - 1], fun args => do
    require (t % 2 = 1) "there is no such term"
    return truth ((args.headD []).lead = 0))

theorem Table.recipe_keeps {T : Table} {curved} {es : Entries} {v : Nat → Term → K}
    (fits : ∀ t, es.Fits P (T.model P K t) (v t)) :
    (T.recipe P curved es).Keeps fun u p => Eventually fun t => v t u = p.at K t := by
  intro u args out paired h
  have same : Eventually fun t => (T.recipe P curved es u).1.map (v t) = args.map (Curve.at K t) := by
    clear h
    generalize (T.recipe P curved es u).1 = terms at paired
    induction paired with
    | nil => exact .always fun _ => rfl
    | cons head _ ih => exact (head.and ih).imp fun t h => by rw [List.map, List.map, h.1, h.2]
  clear paired
  unfold recipe at h same
  split at h <;> rename_i found <;> simp only [found] at same
  · exact (same.and (apply_sound (K := K) h)).imp fun t h => by rw [(fits t).node _ _ found, h.1, h.2]
  · unpack h
    refine (same.and (Curve.sign K (args.headD []))).imp fun t ⟨same, sign⟩ => ?_
    obtain _ | ⟨p, _⟩ := args; cases same
    rw [(fits t).odd u (by simpa using h.1), ← h.2, (List.cons.inj same).1]
    exact at_truth (by simpa using sign.1)

end Farkas
