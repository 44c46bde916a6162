import Farkas.Kernel
import Farkas.Read.Line

/-! The check of a whole certificate, and the theorem. -/
namespace Farkas

variable {K : Type} [Reals K] {P : Problem}

structure State (P : Problem) where
  graph : Graph P
  reader : Reader
  kernel : Kernel

def Graph.load (P : Problem) : Check (Graph P) :=
  P.nodes.foldlM (init := .empty) fun g n =>
    if h : (∀ a ∈ n.args, a < 2 * g.entries.size) ∧ g.entries.accepts P n.op n.args then pure (g.push n h.1)
    else refuse s!"node {g.entries.size} has an argument that is not older, or has the wrong sort"

def State.start (P : Problem) (names : Names) : Check (State P) := do
  let g ← Graph.load P
  require (g.entries.map (·.node) = P.nodes && g.entries.node? 0 = some ⟨.top, []⟩) "the first node must be `true`"
  require (P.assertions.all (·.clause.all fun t => t < 2 * P.nodes.size && g.entries.isBool t))
    "a literal of an assertion is no Boolean term"
  require (P.queries.all (·.objectives.all fun o => o.term < 2 * P.nodes.size && g.entries.isNumber o.term))
    "an objective is no numeric term"
  return ⟨g, { vocabulary := { names } }, {}⟩

def State.line : State P → ByteArray → Check (State P)
  | ⟨g, reader, kernel⟩, bytes => do
    match reader.line kernel.now (← Json.parse bytes) (⟨g, fun _ _ => id⟩ : Grown P (g.entries[·]? = some ·)) with
    | .ok (step, reader) grown => return ⟨grown.graph, reader, ← kernel.step grown.graph step⟩
    | .error refusal _ => .error refusal

def State.finish (s : State P) : Check (List Answer) := do
  require (s.reader.version != 0) "the certificate is empty"
  require (s.kernel.now.query = P.queries.size)
    s!"the certificate ends without a claim for query {s.kernel.now.query + 1}; is it cut short?"
  return s.kernel.answers.reverse

def replay (P : Problem) (names : Names) (lines : List ByteArray) : Check (State P) := do
  lines.foldlM State.line (← State.start P names)

/-- The answers that the lines of a certificate prove, or why they are refused. -/
def check (P : Problem) (names : Names) (lines : List ByteArray) : Check (List Answer) := do
  (← replay P names lines).finish

def State.Sound (K : Type) [Reals K] (s : State P) : Prop := s.graph.Covers ∧ s.kernel.Sound K s.graph

theorem State.sound_start {names s} (h : start P names = .ok s) : s.Sound K := by
  unfold start at h
  unpack h
  obtain ⟨g, _, nodes, assertions, objectives, rfl⟩ := h
  simp only [Bool.and_eq_true, decide_eq_true_eq, Array.all_eq_true', List.all_eq_true] at nodes assertions objectives
  refine ⟨⟨fun i n found => ?_, nodes.2, fun a ha t ht => (assertions a ha t ht).1, fun q hq o ho => (objectives q hq o ho).1⟩,
    Kernel.sound_start⟩
  rw [← nodes.1, Array.getElem?_map] at found
  simpa [Entries.node?] using found

theorem State.Sound.line {s out : State P} (sound : s.Sound K) {bytes} (h : s.line bytes = .ok out) : out.Sound K := by
  obtain ⟨json, _, h⟩ := bind_ok.1 h
  split at h; rotate_left; cases h
  rename_i grown _
  obtain ⟨kernel, stepped, ⟨⟩⟩ := bind_ok.1 h
  have covers := sound.1.mono grown.keeps
  exact ⟨covers, Kernel.Sound.step ⟨sound.2.store.mono grown.keeps, sound.2.renamings, sound.2.answers⟩ covers stepped⟩

/-- **Whatever is accepted is true**, whichever ordered field with a floor the real variables range over. -/
theorem sound (K : Type) [Reals K] (P : Problem) (names : Names) (lines : List ByteArray) (answers : List Answer)
    (accepted : check P names lines = .ok answers) : P.Answers K 0 [] answers := by
  unfold check replay State.finish at accepted
  unpack accepted
  obtain ⟨last, ⟨first, started, replayed⟩, _, all, rfl⟩ := accepted
  have sound := State.sound_start (K := K) started
  clear started
  induction lines generalizing first with
  | nil => cases replayed; simpa using sound.2.answers [] (of_decide_eq_true all :)
  | cons bytes rest ih =>
    rw [List.foldlM_cons] at replayed
    obtain ⟨next, stepped, later⟩ := bind_ok.1 replayed
    exact ih next later (sound.line stepped)

/-! The program streams, so it never holds the list of lines. It holds a `Run` instead, whose type says that there is
such a list. -/

structure Run (P : Problem) (names : Names) where
  state : State P
  replayed : ∃ lines, replay P names lines = .ok state

def Run.start (P : Problem) (names : Names) : Check (Run P names) :=
  match h : State.start P names with
  | .ok state => .ok ⟨state, [], by rw [replay, h]; rfl⟩
  | .error refusal => .error refusal

def Run.line {names : Names} (run : Run P names) (bytes : ByteArray) : Check (Run P names) :=
  match h : run.state.line bytes with
  | .ok state => .ok ⟨state, by
    obtain ⟨lines, replayed⟩ := run.replayed
    obtain ⟨first, started, replayed⟩ := bind_ok.1 replayed
    exact ⟨lines ++ [bytes], bind_ok.2 ⟨first, started, by simp [replayed, h]⟩⟩⟩
  | .error refusal => .error refusal

/-- Answers to which `sound` applies. -/
abbrev Accepted (P : Problem) (names : Names) := { answers // ∃ lines, check P names lines = .ok answers }

def Run.finish {names : Names} (run : Run P names) : Check (Accepted P names) :=
  match h : run.state.finish with
  | .ok answers => .ok ⟨answers, run.replayed.imp fun _ replayed => bind_ok.2 ⟨_, replayed, h⟩⟩
  | .error refusal => .error refusal

end Farkas
