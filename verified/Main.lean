import Farkas

/-! `farkas-verified`: files in, and a verdict out. -/
open Farkas

def usage : String := "Usage: farkas-verified [--each-line] <NORMAL> <CERTIFICATE>"

def help : String := usage ++ "

Check a farkas certificate with a checker that is proved correct.
NORMAL is what `farkas print --normal` writes. Either file may be - for standard input, or gzipped if `gzip` is installed.

Options:
      --each-line  Print a verdict for each line, and go on as if a refused one were not there
  -h, --help       Print help

Example:
  farkas print --normal problem.smt2 | farkas-verified - answer.cert

Exit status: 0 valid, 1 invalid, 2 wrong usage or an unreadable problem, 3 incomplete"

/-- Gives the next piece of a file each time that it is run, and an empty one at the end. -/
def openPieces (path : String) : IO (IO ByteArray) := do
  let stream ← if path = "-" then IO.getStdin else IO.FS.Stream.ofHandle <$> IO.FS.Handle.mk path .read
  let start ← stream.read 3
  if path != "-" && start.get! 0 = 0x1f && start.get! 1 = 0x8b then
    let gzip ← IO.Process.spawn { cmd := "gzip", args := #["-dc", "--", path], stdin := .null, stdout := .piped }
    return do
      let piece ← gzip.stdout.read 65536
      if piece.isEmpty then if (← gzip.wait) != 0 then throw (.userError s!"{path}: gzip could not unpack it")
      return piece
  let waiting ← IO.mkRef (if start.toList = [0xef, 0xbb, 0xbf] then .empty else start)
  return do return (← waiting.swap .empty) ++ (← stream.read 65536)

/-- Where and why a file was refused. -/
abbrev Stopped := Nat × Refusal

/-- Passes a state through the lines of a file that are not blank, and gives the number of the last line too. `line` is
what earlier pieces held of the current one. A `repeat` loop would keep a second hold on the state for its way out, and
so make each step copy the tables. -/
def foldPieces {σ : Type} (next : IO ByteArray) (step : σ → ByteArray → IO (Check σ)) :
    (fuel : Nat) → (piece : ByteArray) → (i : Nat) → (line : ByteArray) → (number : Nat) → σ → IO (Except Stopped (Nat × σ))
  | 0, _, _, _, number, _ => pure (.error (number, .incomplete "the file is too long"))
  | fuel + 1, piece, i, line, number, state => do
    let stop := Json.skipWhile (· != 10) piece i
    let line := piece.copySlice i line line.size (stop - i) (exact := false)
    if stop < piece.size then
      match ← if Json.isBlank line then pure (.ok state) else step state line with
      | .ok state => foldPieces next step fuel piece (stop + 1) .empty (number + 1) state
      | .error refusal => return .error (number + 1, refusal)
    else
      let piece ← next
      if piece.isEmpty && line.isEmpty then return .ok (number, state)
      else foldPieces next step fuel (if piece.isEmpty then "\n".toUTF8 else piece) 0 line number state

def foldLines {σ : Type} (path : String) (start : σ) (step : σ → ByteArray → IO (Check σ)) : IO (Except Stopped (Nat × σ)) := do
  foldPieces (← openPieces path) step forever .empty 0 .empty 0 start

def Farkas.Refusal.parts : Refusal → String × String × UInt32
  | .invalid why => ("invalid", why, 1)
  | .incomplete why => ("incomplete", why, 3)

def Farkas.Answer.show (hasObjective : Bool) : Answer → String
  | .sat => "sat"
  | .unsat => if hasObjective then "infeasible" else "unsat"
  | .optimal value => s!"optimal {value}"
  | .bounds lower upper => s!"bounds {lower.elim "-inf" toString} {upper.elim "inf" toString}"
  | .unbounded => "unbounded"
  | .unknown => "unknown"

def showAnswers (P : Problem) (q : Nat) (optima : List Rat) : List Answer → List String
  | [] => []
  | answer :: rest =>
    let (later, settled) := P.next q optima answer
    answer.show (!(P.query q).objectives.isEmpty) :: showAnswers P later settled rest

/-- Prints the verdict, and gives the exit status. Only answers that the theorem covers can be called valid. -/
def report {P : Problem} {names : Names} (path : String) (result : Except Stopped (Accepted P names)) : IO UInt32 := do
  let (verdict, details, status) : String × List String × UInt32 := match result with
    | .error (line, refusal) => let (verdict, why, status) := refusal.parts; (verdict, [s!"{path}:{line}: {why}"], status)
    | .ok ⟨[], _⟩ => ("incomplete", ["the problem has no query to answer"], 3)
    | .ok ⟨answers, _⟩ =>
      let claims := ", ".intercalate (showAnswers P 0 [] answers)
      if answers.any (· matches .unknown | .bounds none none) then ("incomplete", [s!"the claims are {claims}"], 3)
      else (s!"valid {claims}", [], 0)
  -- A name from the certificate must not be able to start a line of its own.
  for line in (verdict ++ names.loosened.elim "" (s!" (loosened by {·})")) :: details do
    IO.println (line.map fun c => if c < ' ' || ('\x7f' ≤ c && c < '\xa0') then '?' else c)
  return status

/-- Keeps the state from before the line, which makes each step copy it: this is for short certificates. -/
def tryLine {P : Problem} {names : Names} (run : Run P names) (line : ByteArray) : IO (Check (Run P names)) := do
  match run.line line with
  | .ok after => IO.println "accepted"; return .ok after
  | .error refusal => IO.println s!"{refusal.parts.1}: {refusal.parts.2.1.quote}"; return .ok run

def verify (eachLine : Bool) (normal certificate : String) : IO UInt32 := do
  let unreadable {α : Type} (place : String) (refusal : Refusal) : IO α := throw (.userError s!"{place}: {refusal.parts.2.1}")
  let ⟨P, names⟩ ← match ← foldLines normal none fun before line => pure (some <$> Normal.read before line) with
    | .ok (_, some read) => pure read
    | .ok (_, none) => unreadable normal (.invalid "the file is empty")
    | .error (line, refusal) => unreadable s!"{normal}:{line}: not what `farkas print --normal` writes" refusal
  let start ← match Run.start P names with
    | .ok run => pure run
    | .error refusal => unreadable normal refusal
  let result ← foldLines certificate start fun run line => if eachLine then tryLine run line else pure (run.line line)
  report certificate (result.bind fun (line, run) => run.finish.mapError (line, ·))

def main (arguments : List String) : IO UInt32 := do
  try
    match arguments.partition fun argument => argument.startsWith "-" && argument != "-" with
    | (["--help"], _) | (["-h"], _) => IO.println help; return 0
    | (_, ["-", "-"]) => throw (.userError "only one of the files can be standard input")
    | ([], [normal, certificate]) => verify false normal certificate
    | (["--each-line"], [normal, certificate]) => verify true normal certificate
    | _ => throw (.userError s!"expected a problem in normal form and a certificate\n{usage}")
  catch error =>
    IO.eprintln s!"error: {error}"
    return 2
