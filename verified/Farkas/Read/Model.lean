import Farkas.Claims.Claim
import Farkas.Read.Terms

/-! The models and claims of a certificate. -/
namespace Farkas
open Json

variable {P : Problem}

/-- A symbol that the problem declares, or a DIMACS variable that the certificate has brought in. -/
def Names.existing (names : Names) (g : Graph P) (name : String) : Check Nat := do
  let f ← names.symbol P name
  require (f < P.symbols.size || (g.find (.apply f) []).isSome) s!"the problem has no `{name}`"
  return f

/-- A value, and whether it is written as true or false. -/
def readValue (curved : Bool) : Json → Check (Bool × Curve)
  | .bool b => pure (true, [if b then 1 else 0])
  | .object _ => throw (.incomplete "this checker has no algebraic numbers")
  | json@(.list _) => do require curved "expected a value"; return (false, ← json.listOf number)
  | json => do return (false, [← json.number])

def readAs (curved : Bool) (sort : Domain) (json : Json) : Check Curve := do
  let (isBool, value) ← readValue curved json
  require (isBool == (sort = .bool) && sort.holds value) "a value has the wrong sort"
  return value

/-- A model while it is read. A point with arguments of the wrong sorts is allowed, and only takes up its place. -/
structure Draft where
  table : Table := {}
  taken : Std.HashMap (Op × List (Bool × Curve)) Unit := {}

def Draft.otherwise (draft : Draft) (f : Nat) (value : Curve) : Check Draft := do
  require (!draft.table.otherwise.contains (.apply f)) "a model gives a symbol twice"
  return { draft with table.otherwise := draft.table.otherwise.insert (.apply f) value }

def Draft.point (draft : Draft) (op : Op) (sorts : List Domain) (args : List (Bool × Curve)) (value : Curve) : Check Draft := do
  let args := args.map fun (isBool, p) => (isBool, p.trim)
  require (!draft.taken.contains (op, args)) "a model gives a point twice"
  let ⟨⟨points, otherwise⟩, taken⟩ := draft
  let fits := args.map (·.1) == sorts.map (· == .bool)
  return ⟨⟨if fits then points.insert (op, args.map (·.2)) value else points, otherwise⟩, taken.insert (op, args) ()⟩

def Names.model (names : Names) (g : Graph P) (curved : Bool) (json : Json) : Check Table := do
  let fields ← json.fieldsAmong ["values", "functions", "by_zero"]
  let mut draft : Draft := {}
  for (name, value) in ← (← fields.get "values").entries do
    let f ← names.existing g name
    require (P.signature f).parameters.isEmpty s!"`{name}` is no variable"
    draft ← draft.otherwise f (← readAs curved (P.signature f).result value)
  for function in ← (fields.many "functions").array do
    let fields ← function.fieldsAmong ["name", "points", "otherwise"]
    let f ← names.existing g (← (← fields.get "name").name)
    let ⟨parameters, result⟩ := P.signature f
    require (!parameters.isEmpty) "a variable is listed as a function"
    draft ← draft.otherwise f (← readAs curved result (← fields.get "otherwise"))
    for (args, value) in ← (← fields.get "points").listOf pair do
      draft ← draft.point (.apply f) parameters (← args.listOf (readValue curved)) (← readAs curved result value)
  for entry in ← (fields.many "by_zero").array do
    let fields ← entry.fieldsAmong ["op", "numerator", "value"]
    let op ← need ([("/", Op.divide), ("div", .div), ("mod", .mod)].lookup (← (← fields.get "op").name)) "expected `/`, `div` or `mod`"
    let numerator ← readValue curved (← fields.get "numerator")
    draft ← draft.point op [.real] [numerator] (← readAs curved (op.chosen P) (← fields.get "value"))
  return draft.table

def Table.after (T changes : Table) : Table :=
  let ⟨points, otherwise⟩ := T
  ⟨changes.points.fold (·.insert) points, changes.otherwise.fold (·.insert) otherwise⟩

/-- The model plus `t` times the ray. -/
def Names.ray (names : Names) (g : Graph P) (model : Table) (json : Json) : Check Table := do
  let mut draft : Draft := {}
  for (name, slope) in ← json.entries do
    let f ← names.existing g name
    let ⟨parameters, sort⟩ := P.signature f
    require (parameters.isEmpty && (sort = .int || sort = .real)) s!"`{name}` is no numeric variable"
    draft ← draft.otherwise f (Curve.add (model.get (.apply f) none) (0 :: (← readAs false sort slope)))
  return model.after draft.table

/-- `last` is the model of the last `sat` or `sat_after` claim. -/
def Names.claim (names : Names) (g : Graph P) (version : Nat) (last : Option Table) (json : Json) : Check Claim := do
  let (kind, body) ← json.onlyField
  let model (fields : Fields) (key := "model") : Check Table := do names.model g (key = "curve") (← fields.get key)
  require (2 ≤ version || (kind != "sat_after" && kind != "unbounded_along")) s!"`{kind}` needs version 2 of the format"
  match kind with
  | "sat" => return .sat (← model (← body.fieldsAmong ["model"]))
  | "sat_after" =>
    let changes ← model (← body.fieldsAmong ["changes"]) "changes"
    return .sat ((← need last "there is no earlier model").after changes)
  | "unsat" => return .unsat (← (← (← body.fieldsAmong ["fact"]).get "fact").nat)
  | "optimal" =>
    let fields ← body.fieldsAmong ["value", "model", "fact"]
    return .optimal (← (← fields.get "value").number) (← model fields) (← (← fields.get "fact").nat)
  | "bounds" =>
    let fields ← body.fieldsAmong ["lower", "upper", "model", "fact"]
    return .bounds (← fields.optional "lower" number) (← fields.optional "upper" number)
      (← fields.optional "model" (names.model g false)) (← fields.optional "fact" nat)
  | "unbounded" =>
    let fields ← body.fieldsAmong ["model", "ray"]
    let start ← model fields
    return .unbounded start (← names.ray g start (← fields.get "ray")) false
  | "unbounded_along" =>
    let fields ← body.fieldsAmong ["model", "curve"]
    return .unbounded (← model fields) (← model fields "curve") true
  | "unknown" => let _ ← body.fieldsAmong []; return .unknown
  | _ => refuse s!"there is no claim `{kind}`"

end Farkas
