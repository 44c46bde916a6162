import Std.Data.HashMap.Basic
import Farkas.Read.Json

/-! The reader of the normal form, `spec/normal-form.md`. The theorem is about the problem that it returns, so this file
is trusted, with the JSON reader beneath it. -/
namespace Farkas

/-- What a certificate may call the parts of a problem. None of it changes what the problem means. -/
structure Names where
  sha256 : String
  /-- The size by which the problem was loosened, for the verdict. -/
  loosened : Option String
  /-- Whether it is a DIMACS problem. -/
  clausal : Bool
  numbered : Array Term
  symbols : Std.HashMap String Nat := {}
  labels : Std.HashMap (String × Option String) (List Nat) := {}

structure Normal where
  problem : Problem := ⟨#[], #[], #[], #[]⟩
  names : Names

namespace Normal
open Json

def header (json : Json) : Check Normal := do
  let fields ← json.fieldsAmong ["normal", "problem_sha256", "loosened", "numbered"]
  require ((← (← fields.get "normal").nat) = 1) "this is another version of the normal form"
  let numbered ← fields.optional "numbered" (listOf nat)
  let sha256 ← (← fields.get "problem_sha256").name
  let loosened ← fields.optional "loosened" name
  return { names := { sha256, loosened, clausal := numbered.isSome, numbered := (numbered.getD []).toArray } }

def sort : Json → Check Domain
  | .text "Bool" => pure .bool
  | .text "Int" => pure .int
  | .text "Real" => pure .real
  | index => .declared <$> index.nat

def objective : Json → Check Objective
  | .list [.text "minimize", term] => do return ⟨← term.nat, false⟩
  | .list [.text "maximize", term] => do return ⟨← term.nat, true⟩
  | _ => refuse "expected an objective"

def operator : String → List Json → Check (Op × List Json)
  | "apply", f :: args => do return (.apply (← f.nat), args)
  | "number", [q] => do return (.number (← q.number), [])
  | "sum", weights :: args => do return (.sum (← weights.listOf number), args)
  | word, args => do
    let plain : List (String × Op) := [("<=", .le), ("=", .eq), ("and", .and), ("or", .or), ("ite", .ite), ("true", .top),
      ("distinct", .distinct), ("*", .product), ("/", .divide), ("div", .div), ("mod", .mod), ("abs", .abs), ("to_int", .toInt)]
    return (← need (plain.lookup word) s!"there is no line `{word}` with these parts", args)

def line : Normal → Json → Check Normal
  | ⟨P, names⟩, .list (.text "symbol" :: .text name :: result :: parameters) => do
    let signature : Signature := ⟨← each sort parameters, ← sort result⟩
    let names := { names with symbols := names.symbols.insert name P.symbols.size }
    return ⟨{ P with symbols := P.symbols.push signature }, names⟩
  | ⟨P, names⟩, .list (.text "assert" :: start :: stop :: clause :: label) => do
    let assertion : Assertion := ⟨← clause.listOf nat, ← start.nat, ← stop.nat⟩
    let index := P.assertions.size
    let names := match ← each name label with
      | name :: part => { names with labels := names.labels.alter (name, part.head?) fun old => index :: old.getD [] }
      | [] => names
    return ⟨{ P with assertions := P.assertions.push assertion }, names⟩
  | ⟨P, names⟩, .list (.text "query" :: whole :: objectives) => do
    let query : Query := ⟨← each objective objectives, ← whole.flag⟩
    return ⟨{ P with queries := P.queries.push query }, names⟩
  | ⟨P, names⟩, .list (.text word :: rest) => do
    let (op, args) ← operator word rest
    let node : Node := ⟨op, ← each nat args⟩
    return ⟨{ P with nodes := P.nodes.push node }, names⟩
  | _, _ => refuse "expected a list that starts with a word"

def read (before : Option Normal) (bytes : ByteArray) : Check Normal := do
  match before with
  | none => header (← parse bytes)
  | some normal => normal.line (← parse bytes)

end Normal
end Farkas
