import Farkas.Read.Normal
import Farkas.Rules.Normal
import Farkas.Rules.Unfold

/-! The terms of a certificate, as `spec/terms.md` writes them. Nothing here needs a proof: a term that is misread is
still checked as it was read, and the type `Grown` lets the reader do no more than add to the graph. -/
namespace Farkas

/-- A graph that has all the entries that are `kept`. That is a property, so it costs nothing when the program runs. -/
structure Grown (P : Problem) (kept : Nat → Entry → Prop) where
  graph : Graph P
  keeps : ∀ i e, kept i e → graph.entries[i]? = some e

abbrev Build (P : Problem) (kept : Nat → Entry → Prop) := EStateM Refusal (Grown P kept)

variable {P : Problem} {kept : Nat → Entry → Prop} {α : Type}

/-- Looks at the graph without holding on to it, so that it can still grow in place. -/
@[noinline] def peek (f : Graph P → α) : Build P kept α := fun s => .ok (f s.graph) s

instance : MonadLift Check (Build P kept) where
  monadLift c := fun s => match c with | .ok a => .ok a s | .error e => .error e s

theorem Graph.extends_intern (g : Graph P) (n : Node) : g.entries.Extends (g.intern n).2.entries := by
  unfold intern
  split; exact fun _ _ => id
  split; exact Entries.extends_push _ _
  exact fun _ _ => id

@[noinline] def intern (op : Op) (args : List Term) : Build P kept Term := fun s =>
  let out := s.graph.intern ⟨op, args⟩
  .ok out.1 ⟨out.2, fun i e h => s.graph.extends_intern _ i e (s.keeps i e h)⟩

def Domain.includes (a b : Domain) : Bool := a = b || (a = .real && b = .int)

/-- Whether the arguments have the number and the sorts that the operator takes. -/
def Entries.accepts (P : Problem) (es : Entries) (op : Op) (args : List Term) : Bool :=
  let all (sort : Domain) (args : List Term) := args.all fun a => sort.includes (es.sort a)
  let alike (args : List Term) := all (if es.isNumber (args.headD 0) then .real else es.sort (args.headD 0)) args
  args.all (fun a => a % 2 = 0 || es.isBool a) && match op with
    | .top | .number _ => args.isEmpty
    | .and | .or => all .bool args
    | .ite => args.length = 3 && all .bool (args.take 1) && alike args.tail
    | .eq => args.length = 2 && alike args
    | .distinct => 2 ≤ args.length && alike args
    | .le | .divide => args.length = 2 && all .real args
    | .apply f => (P.signature f).parameters.isEqv (args.map es.sort) Domain.includes
    | .sum weights => weights.length = args.length && all .real args
    | .product => all .real args
    | .div | .mod => args.length = 2 && all .int args
    | .abs | .toInt => args.length = 1 && all .real args

def numeral (q : Rat) : Build P kept Term := do
  if 4 * Json.mostDigits < max q.num.natAbs.log2 q.den.log2 then throw (.incomplete "a number has too many digits")
  intern (.number q) []

def weightedTerm (weights : List Rat) (args : List Term) : Build P kept Term := do
  if let ([w], [a]) := (weights, args) then if w = 1 then return a
  match ← peek fun g => args.mapM g.entries.number? with
  | some values => numeral ((List.zipWith times weights values).foldl plus 0)
  | none => intern (.sum weights) args

/-- An operator on its arguments, after the abbreviations. -/
def build (op : Op) (args : List Term) : Build P kept Term := do
  require (← peek (·.entries.accepts P op args)) "an operator has the wrong number or sorts of arguments"
  match op, args with
  | .and, [] => pure 0
  | .or, [] => pure 1
  | .and, [a] | .or, [a] => pure a
  | .distinct, [_, _] => neg <$> intern .eq args
  | .sum weights, _ => weightedTerm weights args
  | .product, _ =>
    let (numbers, factors) ← peek fun g => (args.filterMap g.entries.number?, args.filter (g.entries.number? · = none))
    let c := numbers.foldl times 1
    match factors with
    | [] => numeral c
    | [a] => weightedTerm [c] [a]
    | _ => weightedTerm [c] [← intern .product factors]
  | .divide, [a, b] =>
    match (← peek (·.entries.number? b)).filter (· != 0) with
    | some q => weightedTerm [q⁻¹] [a]
    | none => intern op args
  | _, _ => intern op args

def negation (t : Term) : Build P kept Term := do
  require (← peek (·.entries.isBool t)) "only a Boolean term can be negated"
  return neg t

def comparison : String → Term → Term → Build P kept Term
  | "<=", a, b => build .le [a, b]
  | ">=", a, b => build .le [b, a]
  | "<", a, b => neg <$> build .le [b, a]
  | ">", a, b => neg <$> build .le [a, b]
  | _, a, b => build .eq [a, b]

def comparisons : List String := ["<=", "<", "=", ">=", ">"]

def operator : String → List Term → Build P kept Term
  | "not", [a] => negation a
  | "and", args => build .and args
  | "or", args => build .or args
  | "ite", args => build .ite args
  | "=>", args@(_ :: _ :: _) => do build .or ((← args.dropLast.mapM negation) ++ [args.getLastD 0])
  | "xor", a :: rest@(_ :: _) => do rest.foldlM (fun a b => neg <$> build .eq [a, b]) (← build .and [a])
  | "distinct", args => build .distinct args
  | "+", args@(_ :: _) | "to_real", args@([_]) => build (.sum (args.map fun _ => 1)) args
  | "-", [a] => build (.sum [-1]) [a]
  | "-", a :: rest => build (.sum (1 :: rest.map fun _ => -1)) (a :: rest)
  | "*", args@(_ :: _) => build .product args
  | "/", a :: rest@(_ :: _) => rest.foldlM (fun a b => build .divide [a, b]) a
  | "div", a :: rest@(_ :: _) => rest.foldlM (fun a b => build .div [a, b]) a
  | "mod", args => build .mod args
  | "abs", args => build .abs args
  | "to_int", args => build .toInt args
  | "is_int", [a] => do build .eq [← build .toInt [a], a]
  | "^", [a, b] => do
    let n ← need ((← peek (·.entries.number? b)).filter fun n => n.den = 1 && 0 < n.num) "an exponent must be a positive whole number"
    if 1000 < n.num then throw (.incomplete "an exponent is too large")
    build .product (.replicate n.num.toNat a)
  | name, args => do
    require (comparisons.contains name && 2 ≤ args.length) s!"there is no operator `{name}` with so many arguments"
    build .and (← (args.zip args.tail).mapM fun (a, b) => comparison name a b)

/-- What the terms of a line may refer to. -/
structure Vocabulary where
  names : Names
  defined : Std.HashMap Nat Term := {}

def Vocabulary.numbered (v : Vocabulary) (n : Nat) : Option Term :=
  if n = 0 then none else v.names.numbered[n - 1]? <|> v.defined[n]?

/-- In a DIMACS problem every whole number is the name of a variable. New ones come after the problem's symbols. -/
def Names.symbol (names : Names) (P : Problem) (name : String) : Check Nat :=
  need (names.symbols[name]? <|>
    (name.toNat?.filter fun n => names.clausal && n < 2 ^ 64 && toString n = name).map (P.symbols.size + ·))
    s!"the problem has no `{name}`"

/-- The weighted terms of `{"sum": …}`, and its comparison if it has one. -/
def sumFields : Json.Fields → Check (List (Rat × Json) × Option (String × Rat))
  | [("sum", sum)] => do return (← parts sum, none)
  | [("sum", sum), (key, bound)] | [(key, bound), ("sum", sum)] => do
    require (comparisons.contains key) s!"the key `{key}` is unknown or repeated"
    return (← parts sum, some (key, ← bound.number))
  | _ => refuse "expected `number` alone, or `sum` with at most one comparison"
where parts := Json.listOf fun part => do let (w, t) ← part.pair; return (← w.number, t)

def Vocabulary.term (v : Vocabulary) (json : Json) (depth : Nat := 128) : Build P kept Term :=
  match json, depth with
  | .int n, _ => do
    let t ← need (v.numbered n.natAbs) s!"term {n} is not defined"
    if n < 0 then negation t else pure t
  | .text name, _ => do build (.apply (← v.names.symbol P name)) []
  | .object [("number", q)], _ => do numeral (← q.number)
  | .object fields, depth + 1 => do
    let (parts, compared) ← sumFields fields
    let sum ← build (.sum (parts.map (·.1))) (← parts.mapM (v.term ·.2 depth))
    match compared with
    | some (name, bound) => comparison name sum (← numeral bound)
    | none => pure sum
  | .list (.text "apply" :: .text f :: args), depth + 1 => do
    build (.apply (← need v.names.symbols[f]? s!"the problem has no `{f}`")) (← args.mapM (v.term · depth))
  | .list (.text name :: args), depth + 1 => do operator name (← args.mapM (v.term · depth))
  | _, _ => (refuse "expected a term" : Check _)
termination_by depth

def Vocabulary.terms (v : Vocabulary) (json : Json) : Build P kept (List Term) := do (← json.array).mapM v.term

def Vocabulary.clause (v : Vocabulary) (json : Json) : Build P kept (List Term) := do
  let clause ← v.terms json
  require (← peek fun g => clause.all g.entries.isBool) "a literal is not Boolean"
  return clause

def Vocabulary.row (v : Vocabulary) (json : Json) : Build P kept Row := do
  let (parts, compared) ← sumFields (← json.entries)
  let (name, bound) ← need compared "a row needs a comparison"
  let flipped := name = ">=" || name = ">"
  let parts ← parts.mapM fun (w, t) => do return (← v.term t, if flipped then -w else w)
  require (← peek fun g => parts.all (g.entries.isNumber ·.1)) "a term of a row is not a number"
  let relation : Relation := if name = "=" then .eq else if name = "<" || name = ">" then .lt else .le
  peek fun g => (g.entries.form parts (if flipped then bound else -bound)).row relation

end Farkas
