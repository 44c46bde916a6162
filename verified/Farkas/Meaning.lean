/-!
# What a problem, a model and an answer mean

This page and the statement of `Farkas.sound` are all that one must read to know what is proved.
It imports nothing but Lean's own library.
-/
namespace Farkas

/-! ## Problems -/

/-- A term is a number: `2 * i` is the `i`th node of the problem, and `2 * i + 1` is its negation. -/
notation "Term" => Nat

/-- The sorts of SMT-LIB. -/
inductive Domain
  | bool | int | real | declared (index : Nat)
  deriving DecidableEq

/-- A declared function. A variable is one without parameters. -/
structure Signature where
  parameters : List Domain
  result : Domain
  deriving DecidableEq

inductive Op
  | top | and | or | ite | eq | distinct | le
  | number (value : Rat) | apply (symbol : Nat) | sum (weights : List Rat)
  | product | divide | div | mod | abs | toInt
  deriving DecidableEq, Hashable

structure Node where
  op : Op
  args : List Term
  deriving DecidableEq, Hashable

/-- A disjunction, which is in force for the queries `q` with `start ≤ q < stop`. -/
structure Assertion where
  clause : List Term
  start : Nat
  stop : Nat

structure Objective where
  term : Term
  maximize : Bool

structure Query where
  /-- They are optimised one after the other, each with the earlier ones held at their optima. -/
  objectives : List Objective
  /-- False if the reader set an assertion aside. No answer may then say that there is a solution. -/
  whole : Bool

structure Problem where
  symbols : Array Signature
  nodes : Array Node
  assertions : Array Assertion
  queries : Array Query

/-- Symbols beyond the declared ones are Boolean variables, which a clausal proof may bring in. -/
def Problem.signature (P : Problem) (symbol : Nat) : Signature :=
  P.symbols.getD symbol ⟨[], .bool⟩

def Problem.query (P : Problem) (q : Nat) : Query :=
  P.queries.getD q ⟨[], false⟩

/-! ## Numbers -/

attribute [scoped instance] Lean.Grind.Ring.intCast

/-- An ordered field with a floor: the real numbers, the rationals, or any field between them. -/
class Reals (K : Type) extends Lean.Grind.Field K, LE K, LT K,
    Std.IsLinearOrder K, Std.LawfulOrderLT K, Lean.Grind.OrderedRing K where
  floor : K → Int
  floor_le : ∀ a : K, (floor a : K) ≤ a
  lt_floor_add_one : ∀ a : K, a < (floor a : K) + 1

instance : Reals Rat where
  floor := Rat.floor
  floor_le := Rat.floor_le
  lt_floor_add_one a := by simpa using Rat.lt_floor_add_one a

open Classical
noncomputable section
variable {K : Type} [Reals K]

def ofRat (q : Rat) : K := (q.num : K) / ((q.den : Int) : K)

def Whole (a : K) : Prop := ∃ n : Int, a = n

/-- True is 1 and false is 0. -/
def ofProp (p : Prop) : K := if p then 1 else 0

/-- The elements of a declared sort are integers. -/
def Domain.Has : Domain → K → Prop
  | .bool, a => a = 0 ∨ a = 1
  | .real, _ => True
  | _, a => Whole a

/-- Euclid's quotient, whose remainder is never negative. -/
def quotient (a b : K) : K :=
  if 0 < b then (Reals.floor (a / b) : K) else -(Reals.floor (a / -b) : K)

/-! ## Models -/

structure Model (K : Type) where
  symbol : Nat → List K → K
  /-- The result of `/`, `div` or `mod` for a numerator over zero, which SMT-LIB leaves open. -/
  byZero : Op → K → K

def Model.WellSorted (M : Model K) (P : Problem) : Prop :=
  (∀ f args, (P.signature f).result.Has (M.symbol f args)) ∧
  ∀ a, Whole (M.byZero .div a) ∧ Whole (M.byZero .mod a)

/-- The value of an operator, given those of its arguments. -/
def Op.eval (M : Model K) : Op → List K → K
  | .top, _ => 1
  | .and, args => ofProp (∀ a ∈ args, a ≠ 0)
  | .or, args => ofProp (∃ a ∈ args, a ≠ 0)
  | .ite, [c, a, b] => if c ≠ 0 then a else b
  | .eq, [a, b] => ofProp (a = b)
  | .distinct, args => ofProp (args.Pairwise (· ≠ ·))
  | .le, [a, b] => ofProp (a ≤ b)
  | .number q, _ => ofRat q
  | .apply f, args => M.symbol f args
  | .sum weights, args => (List.zipWith (fun w a => ofRat w * a) weights args).sum
  | .product, args => args.foldr (· * ·) 1
  | .divide, [a, b] => if b = 0 then M.byZero .divide a else a / b
  | .div, [a, b] => if b = 0 then M.byZero .div a else quotient a b
  | .mod, [a, b] => if b = 0 then M.byZero .mod a else a - b * quotient a b
  | .abs, [a] => if 0 ≤ a then a else -a
  | .toInt, [a] => (Reals.floor a : K)
  | _, _ => 0

/-- The value of a term. The checker refuses a problem that would reach one of the zeros here. -/
def Problem.value (P : Problem) (M : Model K) (t : Term) : K :=
  if t % 2 = 1 then ofProp (P.value M (t - 1) = 0)
  else match P.nodes[t / 2]? with
    | some node => node.op.eval M (node.args.map fun a => if a < t then P.value M a else 0)
    | none => 0
termination_by t

/-- A model of the assertions in force for query `q`, whose first objectives have the values `optima`. -/
structure Problem.Solution (P : Problem) (q : Nat) (optima : List Rat) (M : Model K) : Prop where
  wellSorted : M.WellSorted P
  asserted : ∀ a ∈ P.assertions, a.start ≤ q → q < a.stop → ∃ t ∈ a.clause, P.value M t ≠ 0
  settled : ∀ pair ∈ (P.query q).objectives.zip optima, P.value M pair.1.term = ofRat pair.2

/-! ## Answers -/

inductive Answer
  | sat | unsat | optimal (value : Rat) | bounds (lower upper : Option Rat) | unbounded | unknown

def Objective.AsGood (o : Objective) (a b : K) : Prop :=
  if o.maximize then b ≤ a else a ≤ b

/-- What an answer says about query `q`, and about the first of its objectives that `optima` leaves open. -/
def Answer.IsTrue (K : Type) [Reals K] (P : Problem) (q : Nat) (optima : List Rat) (answer : Answer) : Prop :=
  let someSolution (p : Model K → Prop) := (P.query q).whole ∧ ∃ M, P.Solution q optima M ∧ p M
  let reached (o : Objective) (v : K) := someSolution fun M => o.AsGood (P.value M o.term) v
  let unbeaten (o : Objective) (v : K) := ∀ M, P.Solution q optima M → o.AsGood v (P.value M o.term)
  match answer, (P.query q).objectives[optima.length]? with
  | .unknown, _ => True
  | .sat, _ => someSolution fun _ => True
  | .unsat, _ => ∀ M : Model K, ¬ P.Solution q optima M
  | .optimal v, some o => reached o (ofRat v) ∧ unbeaten o (ofRat v)
  | .bounds lower upper, some o =>
    (∀ v ∈ if o.maximize then lower else upper, reached o (ofRat v)) ∧
    (∀ v ∈ if o.maximize then upper else lower, unbeaten o (ofRat v))
  | .unbounded, some o => ∀ v, reached o v
  | _, none => False

end

/-- After an optimum comes the query's next objective, if it has one. After any other answer comes the next query. -/
def Problem.next (P : Problem) (q : Nat) (optima : List Rat) : Answer → Nat × List Rat
  | .optimal v => if optima.length + 1 < (P.query q).objectives.length then (q, optima ++ [v]) else (q + 1, [])
  | _ => (q + 1, [])

/-- The answers are true, in turn, of the queries from `q` to the last. -/
def Problem.Answers (K : Type) [Reals K] (P : Problem) (q : Nat) (optima : List Rat) : List Answer → Prop
  | [] => q = P.queries.size
  | answer :: rest =>
    answer.IsTrue K P q optima ∧ P.Answers K (P.next q optima answer).1 (P.next q optima answer).2 rest

end Farkas
