import Farkas.Number
import Farkas.Refusal

/-! One line of JSON, as strictly as `spec/certificates.md` asks: no `null`, and no number but an integer of 64 bits. -/
namespace Farkas

inductive Json
  | bool (value : Bool)
  | int (value : Int)
  | text (value : String)
  | list (items : List Json)
  | object (fields : List (String × Json))

namespace Json

inductive Parsed
  | ok (value : Json) (next : Nat)
  | failed (why : String) (place : Nat)

@[inline] def isDigit (c : UInt8) : Bool := c - 48 < 10

@[inline] def is (c : UInt8) (wanted : Char) : Bool := c == wanted.toUInt8

/-- The first place from `i` on whose byte fails the test. -/
@[specialize] def skipWhile (test : UInt8 → Bool) (b : ByteArray) (i : Nat) : Nat :=
  if h : i < b.size then (if test b[i] then skipWhile test b (i + 1) else i) else i
termination_by b.size - i

@[inline] def skipBlanks (b : ByteArray) (i : Nat) : Nat :=
  if 32 < b.get! i then i else skipWhile (fun c => is c ' ' || is c '\t' || is c '\r' || is c '\n') b i

def shortDigits (b : ByteArray) (i stop : Nat) (n : UInt64) : UInt64 :=
  if i < stop then shortDigits b (i + 1) stop (n * 10 + (b.get! i - 48).toUInt64) else n
termination_by stop - i

/-- Long numbers are read in halves, which takes far less than quadratic time. -/
def digits (b : ByteArray) (i stop : Nat) : Nat :=
  if stop ≤ i + 18 then (shortDigits b i stop 0).toNat
  else let middle := (i + stop) / 2; digits b i middle * 10 ^ (stop - middle) + digits b middle stop
termination_by stop - i

def integer (b : ByteArray) (start : Nat) : Parsed :=
  let negative := is (b.get! start) '-'
  let i := if negative then start + 1 else start
  let stop := skipWhile isDigit b i
  if stop = i || i + 20 < stop || (is (b.get! i) '0' && (negative || i + 1 < stop)) then .failed "expected a value" start
  else
    let n := digits b i stop
    if i + 18 < stop && (if negative then 2 ^ 63 < n else 2 ^ 64 ≤ n) then .failed "an integer has more than 64 bits" start
    else .ok (.int (if negative then -(n : Int) else n)) stop

def hexadecimal (b : ByteArray) (i : Nat) : Option Nat :=
  [0, 1, 2, 3].foldlM (init := 0) fun n k =>
    ("0123456789abcdef".toList.idxOf? (Char.ofUInt8 (b.get! (i + k))).toLower).map (16 * n + ·)

/-- The character that the escape after the backslash at `i` stands for, and the escape's length. -/
def escape (b : ByteArray) (i : Nat) : Option (Char × Nat) := do
  let c := Char.ofUInt8 (b.get! (i + 1))
  if c != 'u' then
    return (← [('"', '"'), ('\\', '\\'), ('/', '/'), ('b', '\x08'), ('f', '\x0c'), ('n', '\n'), ('r', '\r'), ('t', '\t')].lookup c, 2)
  let high ← hexadecimal b (i + 2)
  if high < 0xd800 || 0xe000 ≤ high then return (.ofNat high, 6)
  let low ← hexadecimal b (i + 8)
  guard (high < 0xdc00 && is (b.get! (i + 6)) '\\' && is (b.get! (i + 7)) 'u' && 0xdc00 ≤ low && low < 0xe000)
  return (.ofNat (0x10000 + (high - 0xd800) * 0x400 + (low - 0xdc00)), 12)

def string (b : ByteArray) : (fuel i : Nat) → (before : String) → Parsed
  | 0, i, _ => .failed "the line is cut short" i
  | fuel + 1, i, before =>
    let stop := skipWhile (fun c => 32 ≤ c && !is c '"' && !is c '\\') b i
    match String.fromUTF8? (b.extract i stop) with
    | none => .failed "the text is not UTF-8" i
    | some piece =>
      let text := if before.utf8ByteSize = 0 then piece else before ++ piece
      if is (b.get! stop) '"' then .ok (.text text) (stop + 1)
      else match if is (b.get! stop) '\\' then escape b stop else none with
        | some (c, length) => string b fuel (stop + length) (text.push c)
        | none => .failed "a string is not closed, or has a wrong escape" stop

def word (b : ByteArray) (i : Nat) (spelling : String) (value : Bool) : Parsed :=
  if b.extract i (i + spelling.length) == spelling.toUTF8 then .ok (.bool value) (i + spelling.length)
  else .failed "expected a value" i

mutual
def value (b : ByteArray) : (fuel depth i : Nat) → Parsed
  | 0, _, i => .failed "the line is cut short" i
  | fuel + 1, depth, i =>
    let i := skipBlanks b i
    let c := b.get! i
    if is c '"' then string b b.size (i + 1) ""
    else if is c '[' || is c '{' then
      let i := skipBlanks b (i + 1)
      if depth = 128 then .failed "the line nests too deeply" i
      else if is c '[' then (if is (b.get! i) ']' then .ok (.list []) (i + 1) else items b fuel (depth + 1) i [])
      else if is (b.get! i) '}' then .ok (.object []) (i + 1) else fields b fuel (depth + 1) i []
    else if is c 't' then word b i "true" true
    else if is c 'f' then word b i "false" false
    else integer b i

def items (b : ByteArray) : (fuel depth i : Nat) → (before : List Json) → Parsed
  | 0, _, i, _ => .failed "the line is cut short" i
  | fuel + 1, depth, i, before =>
    match value b fuel depth i with
    | .ok item i =>
      let i := skipBlanks b i
      if is (b.get! i) ',' then items b fuel depth (i + 1) (item :: before)
      else if is (b.get! i) ']' then .ok (.list (before.reverseAux [item])) (i + 1)
      else .failed "expected `,` or `]`" i
    | failed => failed

def fields (b : ByteArray) : (fuel depth i : Nat) → (before : List (String × Json)) → Parsed
  | 0, _, i, _ => .failed "the line is cut short" i
  | fuel + 1, depth, i, before =>
    match value b fuel depth i with
    | .ok (.text key) i =>
      let i := skipBlanks b i
      match if is (b.get! i) ':' then value b fuel depth (i + 1) else .failed "expected `:`" i with
      | .ok item i =>
        let i := skipBlanks b i
        if is (b.get! i) ',' then fields b fuel depth (i + 1) ((key, item) :: before)
        else if is (b.get! i) '}' then .ok (.object (before.reverseAux [(key, item)])) (i + 1)
        else .failed "expected `,` or `}`" i
      | failed => failed
    | _ => .failed "expected a key" i
end

def isBlank (line : ByteArray) : Bool := skipBlanks line 0 = line.size

def parse (line : ByteArray) : Check Json :=
  match value line (2 * line.size + 2) 0 0 with
  | .ok json i => if skipBlanks line i = line.size then pure json else refuse s!"byte {i + 1}: the line goes on"
  | .failed why i => refuse s!"byte {i + 1}: {why}"

def nat : Json → Check Nat
  | .int n => if n < 0 then refuse "expected a number that is not negative" else pure n.toNat
  | _ => refuse "expected an integer"

def flag : Json → Check Bool
  | .bool b => pure b
  | _ => refuse "expected true or false"

def name : Json → Check String
  | .text s => pure s
  | _ => refuse "expected a string"

def array : Json → Check (List Json)
  | .list items => pure items
  | _ => refuse "expected a list"

@[inline] def listOf {α : Type} (read : Json → Check α) (json : Json) : Check (List α) := do each read (← json.array)

def pair : Json → Check (Json × Json)
  | .list [a, b] => pure (a, b)
  | _ => refuse "expected a list of two"

/-- As the default of `farkas-check`. -/
def mostDigits : Nat := 200000

def number : Json → Check Rat
  | .int n => pure (.ofInt n)
  | .text s => do
    let b := s.toUTF8
    let start := if is (b.get! 0) '-' then 1 else 0
    let slash := skipWhile isDigit b start
    let stop := if is (b.get! slash) '/' then skipWhile isDigit b (slash + 1) else slash
    require (start < slash && stop = b.size) "a number must be written as \"p\" or \"p/q\""
    if mostDigits < max (slash - start) (stop - slash - 1) then throw (.incomplete "a number has too many digits")
    let n : Int := digits b start slash
    let d := if stop = slash then 1 else digits b (slash + 1) stop
    require (d != 0) "a denominator is zero"
    return fraction (if start = 1 then -n else n) d
  | _ => refuse "expected a number"

abbrev Fields := List (String × Json)

def entries : Json → Check Fields
  | .object fields => pure fields
  | _ => refuse "expected an object"

/-- The fields of an object that may have these keys, each at most once. -/
def fieldsAmong (json : Json) (keys : List String) : Check Fields := do
  let all ← json.entries
  let rec check : Fields → Check Unit
    | [] => pure ()
    | (key, _) :: rest => do
      require (keys.contains key && !rest.any (·.1 == key)) s!"the key `{key}` is unknown or repeated"
      check rest
  check all
  return all

def Fields.get (fields : Fields) (key : String) : Check Json := need (fields.lookup key) s!"the key `{key}` is missing"

@[inline] def Fields.optional {α : Type} (fields : Fields) (key : String) (read : Json → Check α) : Check (Option α) :=
  (fields.lookup key).mapM read

/-- A list that may be left out. -/
def Fields.many (fields : Fields) (key : String) : Json := (fields.lookup key).getD (.list [])

def onlyField : Json → Check (String × Json)
  | .object [field] => pure field
  | _ => refuse "expected an object with one key"

end Json
end Farkas
