import Farkas.Read.Model
import Farkas.Step

/-! The lines of a certificate. -/
namespace Farkas
open Json

variable {P : Problem} {kept : Nat → Entry → Prop}

/-- What the reader remembers from line to line. -/
structure Reader where
  vocabulary : Vocabulary
  /-- 0 until the header is read. -/
  version : Nat := 0
  lastModel : Option Table := none

def Reader.header (r : Reader) (json : Json) : Check Reader := do
  let fields ← json.fieldsAmong ["farkas", "problem_sha256"]
  let version ← (← fields.get "farkas").nat
  require (version = 1 || version = 2) s!"this is format version {version}; this checker reads 1 and 2"
  require ((← fields.optional "problem_sha256" name).all (·.toLower = r.vocabulary.names.sha256))
    "this certificate is for a problem with another SHA-256"
  return { r with version }

namespace Vocabulary

def goal (v : Vocabulary) (fields : Fields) : Build P kept Goal := do
  return ⟨← v.clause (← fields.get "clause"), ← (fields.lookup "row").mapM v.row⟩

def combination (v : Vocabulary) (fields : Fields) : Build P kept (Combination Nat) := do
  let sum ← (fields.many "sum").listOf fun part => do let (w, id) ← part.pair; return (← w.number, ← id.nat)
  return { ← v.goal fields with
    sum, weights := ← (fields.many "weights").listOf number
    tighten := (← fields.optional "tighten" flag).getD false, bounds := ← fields.optional "bounds" (listOf nat) }

def two (v : Vocabulary) (json : Json) : Build P kept (Term × Term) := do
  let (a, b) ← json.pair
  return (← v.term a, ← v.term b)

def summand (v : Vocabulary) (json : Json) : Build P kept Summand := do
  let fields ← json.fieldsAmong ["weight", "factors", "square", "times"]
  return ⟨← (← fields.get "weight").number, ← (fields.many "factors").listOf nat,
    ← (fields.lookup "square").mapM v.term, ← (fields.lookup "times").mapM v.term⟩

/-- Puts "objective = its optimum" into the graph, where the rules look for it. -/
def addOptima (now : Position) : Build P kept Unit :=
  (P.settled now).forM fun (o, value) => do let _ ← intern .eq [o.term, ← intern (.number value) []]

def input (v : Vocabulary) (now : Position) (fields : Fields) : Build P kept Rule := do
  let position (key : String) : Check (Option Nat) := fields.optional key fun json => do
    let n ← json.nat
    require (n != 0) "positions start at 1"
    return n - 1
  match ← position "assertion", ← fields.optional "name" name, ← fields.optional "part" name, ← position "objective" with
  | some index, none, none, none => return .input index
  | none, some name, part, none =>
    let index := (v.names.labels.getD (name, part) []).find? (P.assertions[·]?.any (·.inForce now.query))
    return .input (← need index s!"no assertion in force is called `{name}`")
  | none, none, none, some index => addOptima now; return .optimum index
  | _, _, _, _ => throw (.invalid "expected one of `assertion`, `name` and `objective`")

def images (v : Vocabulary) (g : Graph P) (json : Json) : Check (Std.HashMap Nat Nat) := do
  (← json.entries).foldlM (init := {}) fun images (name, image) => do
    let (f, image) := (← v.names.existing g name, ← v.names.existing g (← image.name))
    require (!images.contains f && P.signature f = P.signature image) s!"`{name}` is listed twice, or its image has other sorts"
    return images.insert f image

/-- The keys that a rule may have. -/
def keysOf : String → Check (List String)
  | "resolve" => pure ["id", "clause", "hints", "row"]
  | "farkas" | "round" | "gomory" | "gmi" => pure ["id", "clause", "sum", "weights", "row", "tighten", "bounds"]
  | "input" => pure ["id", "assertion", "name", "part", "objective"]
  | "unfold" => pure ["id", "term", "case", "clause"]
  | "branch" => pure ["id", "clause", "split", "facts", "row"]
  | "split" => pure ["id", "clause"]
  | "congruence" => pure ["id", "clause", "pairs"]
  | "rat" => pure ["id", "clause", "hints", "cases"]
  | "bounded" => pure ["id", "clause", "fact", "unknowns", "method", "bound"]
  | "product" => pure ["id", "clause", "sum"]
  | "renaming" => pure ["id", "names"]
  | "symmetry" => pure ["id", "clause", "fact", "by", "row"]
  | "covering" => throw (.incomplete "this checker lacks the rule `covering`")
  | word => refuse s!"there is no line `{word}`"

def rule (v : Vocabulary) (now : Position) (word : String) (fields : Fields) : Build P kept Rule := do
  let clause : Build P kept (List Term) := do v.clause (← fields.get "clause")
  let ids (key : String) : Check (List Nat) := do (← fields.get key).listOf nat
  match word with
  | "resolve" => return .resolve (← v.goal fields) (← ids "hints")
  | "farkas" | "round" => return .farkas (word = "round") (← v.combination fields)
  | "gomory" | "gmi" => return .gomory (word = "gmi") (← v.combination fields)
  | "input" => v.input now fields
  | "unfold" => return .unfold (← v.term (← fields.get "term")) (← (← fields.get "case").nat) (← clause)
  | "split" => let (a, b) ← v.two (← fields.get "clause"); return .split a b
  | "branch" =>
    let ((a, b), facts) := (← v.two (← fields.get "split"), ← ids "facts")
    require (facts.length = 2) "expected a fact for each of the two sides"
    return .branch (← v.goal fields) a b facts
  | "congruence" => return .congruence (← clause) (← (← (fields.many "pairs").array).mapM v.two)
  | "bounded" =>
    let method ← need ([("hadamard", Method.hadamard), ("generators", .generators)].lookup (← (← fields.get "method").name))
      "expected `hadamard` or `generators`"
    return .bounded (← clause) (← (← fields.get "fact").nat) (← v.terms (← fields.get "unknowns")) method
      (← (← fields.get "bound").number)
  | "product" => return .product (← clause) (← (← (← fields.get "sum").array).mapM v.summand)
  | _ => return .symmetry (← v.goal fields) (← (← fields.get "fact").nat) (← ids "by")

/-- A line that has an id. -/
def step (v : Vocabulary) (now : Position) (word : String) (body : Json) : Build P kept Step := do
  let fields ← body.fieldsAmong (← keysOf word)
  let id ← (← fields.get "id").nat
  if word = "rat" then
    let clause ← v.clause (← fields.get "clause")
    require v.names.clausal "`rat` is only for DIMACS problems"
    require (← peek fun g => clause.head?.any fun t => g.entries.node? (t - t % 2) matches some ⟨.apply _, _⟩)
      "the first literal must be a variable or its negation"
    let cases ← (fields.many "cases").listOf fun case => do let (id, hints) ← case.pair; return (← id.nat, ← hints.listOf nat)
    return .rat id clause (← (fields.many "hints").listOf nat) cases
  else if word = "renaming" then
    addOptima now
    (P.inForce now.query).forM fun a => do let _ ← build .or a.clause
    let names ← fields.get "names"
    return .rename id (← (← peek (v.images · names) : Check _))
  else return .conclude id (← v.rule now word fields)

end Vocabulary

def Reader.line (r : Reader) (now : Position) (json : Json) : Build P kept (Step × Reader) := do
  if r.version = 0 then return (.define, ← r.header json)
  require (now.query < P.queries.size) "every query has been answered, but the certificate goes on"
  let (word, body) ← json.onlyField
  require (2 ≤ r.version || !["resume", "renaming", "symmetry"].contains word) s!"`{word}` needs version 2 of the format"
  match word with
  | "define" =>
    let (n, term) ← body.pair
    let (n, term) := (← n.nat, ← r.vocabulary.term term)
    require (n != 0 && (r.vocabulary.numbered n).isNone) s!"the number {n} is not free to name a term"
    let ⟨⟨names, defined⟩, version, lastModel⟩ := r
    return (.define, ⟨⟨names, defined.insert n term⟩, version, lastModel⟩)
  | "delete" => return (.delete (← body.listOf nat), r)
  | "resume" => let _ ← body.fieldsAmong []; return (.resume, r)
  | "claim" =>
    let claim ← (← peek (r.vocabulary.names.claim · r.version r.lastModel body) : Check _)
    return (.claim claim, match claim with | .sat model => { r with lastModel := model } | _ => r)
  | _ => return (← r.vocabulary.step now word body, r)

end Farkas
