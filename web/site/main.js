// What each control does.

import { fromAddress, toAddress } from "./address.js";
import { acceptFiles, download, find, make, part } from "./dom.js";
import { Editor } from "./editor.js";
import { Engine, Failure, Stopped } from "./engine.js";
import { EXAMPLES } from "./examples.js";
import { showAnswer, showMarks, showVerdict, showWorked } from "./show.js";

/** A longer problem is no exercise, and is worked by the textbook's method only on request. */
const LONGEST_EXERCISE = 4000;

const [engine, problem, sheet] = [new Engine(), new Editor("problem"), new Editor("sheet")];
const [method, style, example] = ["method", "style", "example"].map((id) => find(id, HTMLSelectElement));
const [dialect, rounded, optimal, prove, loosen, gap] = ["dialect", "rounded", "optimal", "prove", "loosen", "gap"].map(
  (id) => find(id, HTMLInputElement),
);

/** The name of the problem's file, whose ending gives the format. Without one, the text does. */
let name = "";
/** @type {File | undefined} */
let evidence;
let turn = 0;

function form() {
  const reading = { name, problem: problem.text, dialect: dialect.value };
  const course = { method: method.value, style: style.value, sheet: sheet.text, rounded: rounded.checked };
  return {
    ...reading,
    ...course,
    optimal: optimal.checked,
    prove: prove.checked,
    loosen: loosen.value,
    gap: gap.value,
  };
}

/** @param {...string} ids */
function hide(...ids) {
  for (const id of ids) part(id).hidden = true;
}

/** @param {string} text */
function say(text, isBusy = false) {
  part("status").textContent = text;
  part("stop").hidden = !isBusy;
}

/**
 * @param {string} zone
 * @param {unknown} error
 */
function complain(zone, error) {
  const [line, message] = [error instanceof Failure ? error.line : 0, error instanceof Error ? error.message : ""];
  const place = part(`${line ? "problem" : zone}-error`);
  place.textContent = line ? `Line ${line}: ${message}` : message;
  place.hidden = false;
  place.scrollIntoView({ block: "nearest" });
  if (line) problem.blame(line);
  if (message.includes("--dialect")) part("dialect-field").hidden = false;
}

/**
 * Does some work, and tells whether it came to its end.
 * @param {string} doing
 * @param {string} zone Where an error that has no line is shown.
 * @param {() => Promise<void>} work
 */
async function attempt(doing, zone, work) {
  const mine = ++turn;
  hide(`${zone}-error`);
  say(`${doing}…`, true);
  try {
    await work();
    return true;
  } catch (error) {
    if (!(error instanceof Stopped)) complain(zone, error);
    return false;
  } finally {
    if (mine === turn) say("");
  }
}

function stop() {
  if (part("stop").hidden) return;
  turn++;
  engine.stop();
  say("Stopped.");
}

function forgetMarks() {
  engine.stop();
  hide("marks", "sheet-error");
  sheet.mark([]);
}

/** No result stays beside a problem that it is not about. */
function forget() {
  forgetMarks();
  hide("answer-zone", "worked-zone", "verdict", "problem-error", "worked-error", "evidence-error");
  part("welcome").hidden = false;
  problem.mark([]);
  say("");
}

async function solve() {
  hide("answer-zone", "worked-zone", "worked-error");
  const asked = form();
  const isSolved = await attempt("Solving", "problem", async () => {
    const reply = await engine.ask("solve", asked);
    showAnswer(reply);
    part("explain").hidden = false;
    part("answer-zone").scrollIntoView({ block: "nearest" });
    part("save-problem").onclick = () => download(reply.name, asked.problem);
    part("save-certificate").onclick = () => download("answer.cert", reply.certificate);
  });
  if (isSolved && asked.problem.length <= LONGEST_EXERCISE) await explain();
  return isSolved;
}

function explain() {
  hide("worked-zone");
  part("explain").hidden = false;
  return attempt("Working it out", "worked", async () => {
    const reply = await engine.ask("explain", form());
    showWorked(reply);
    hide("explain");
    part("save-latex").onclick = () => download("solution.tex", reply.latex);
  });
}

function mark() {
  forgetMarks();
  return attempt("Marking", "sheet", async () => {
    const reply = await engine.ask("audit", form());
    showMarks(reply);
    sheet.mark(reply.lines.map(({ line, verdict }) => [line, verdict]));
  });
}

function check() {
  hide("verdict");
  return attempt("Checking", "evidence", async () => showVerdict(await engine.ask("check", form(), evidence)));
}

/** @param {Record<string, string | undefined>} exercise */
async function open(exercise) {
  problem.text = exercise.problem ?? "";
  name = exercise.name ?? "";
  dialect.value = exercise.dialect ?? "";
  part("dialect-field").hidden = !dialect.value;
  for (const menu of [method, style]) {
    menu.selectedIndex = Math.max(
      0,
      [...menu.options].findIndex((option) => option.value === exercise[menu.id]),
    );
  }
  if (exercise.sheet) {
    sheet.text = exercise.sheet;
    find("sheet-zone", HTMLDetailsElement).open = true;
  }
  if ((await solve()) && exercise.sheet && !part("status").textContent) await mark();
}

function openAddress() {
  try {
    const exercise = fromAddress(location.hash);
    if (exercise.problem) open(exercise);
  } catch {
    complain("problem", new Error("The address is damaged: a % in it starts no valid escape."));
  }
}

async function share() {
  const choices = [method, style].map((menu) => [menu.id, menu.selectedIndex ? menu.value : ""]);
  history.replaceState(
    null,
    "",
    toAddress({ problem: problem.text, name, dialect: dialect.value, ...Object.fromEntries(choices) }),
  );
  try {
    await navigator.clipboard.writeText(location.href);
    say("The link is copied.");
  } catch {
    say("The link is in the address bar.");
  }
}

/**
 * @param {File} file
 * @param {string} zone
 */
async function textOf(file, zone) {
  let text;
  await attempt("Reading", zone, async () => {
    // The line of an error is one of a text that is not in the editor.
    const reply = await engine.ask("decode", {}, file).catch((error) => {
      throw error instanceof Failure ? new Error(`${file.name}: ${error.message}`) : error;
    });
    text = reply.text;
  });
  return /** @type {string | undefined} */ (text);
}

function offerExamples() {
  const all = Object.values(EXAMPLES).flat();
  for (const [label, group] of Object.entries(EXAMPLES)) {
    const options = group.map((each) => new Option(each.title));
    example.append(Object.assign(make("optgroup", "", ...options), { label }));
  }
  example.addEventListener("change", async () => {
    const chosen = all[example.selectedIndex - 1];
    if (!chosen) return;
    try {
      const response = await fetch(`examples/${chosen.file}`);
      if (!response.ok) throw new Error(`The example could not be loaded (${response.status}).`);
      const text = await response.text();
      if (chosen !== all[example.selectedIndex - 1]) return;
      // A sheet that the user wrote stays.
      const isOurs = !sheet.text.trim() || all.some((each) => each.sheet === sheet.text);
      if (isOurs) sheet.text = "";
      await open({ ...chosen, problem: text, sheet: isOurs ? chosen.sheet : undefined });
    } catch (error) {
      complain("problem", error);
    }
  });
}

acceptFiles("problem", async (file) => {
  const text = await textOf(file, "problem");
  if (text !== undefined) await open({ problem: text, name: file.name.replace(/\.gz$/i, ""), style: style.value });
});
acceptFiles("sheet", async (file) => {
  const text = await textOf(file, "sheet");
  if (text === undefined) return;
  sheet.text = text;
  await mark();
});
acceptFiles("evidence", (file) => {
  evidence = file;
  Object.assign(part("check"), { textContent: `Check ${file.name} again`, hidden: false });
  check();
});
// A file that misses its zone must not replace the page.
for (const kind of /** @type {const} */ (["dragover", "drop"])) {
  addEventListener(kind, (event) => event.dataTransfer?.types.includes("Files") && event.preventDefault());
}

for (const [id, action] of Object.entries({ solve, explain, mark, check, share, stop })) part(id).onclick = action;
problem.area.addEventListener("input", (event) => {
  forget();
  if (event.isTrusted) example.selectedIndex = 0;
  // A text that is typed or pasted anew may be in another format than the file was.
  if (!problem.text.trim() || (event instanceof InputEvent && event.inputType === "insertFromPaste")) name = "";
});
dialect.addEventListener("input", forget);
for (const control of [sheet.area, rounded, style]) control.addEventListener("input", forgetMarks);
for (const menu of [method, style]) menu.addEventListener("change", () => part("answer-zone").hidden || explain());
for (const control of [optimal, prove, loosen, gap]) {
  control.addEventListener("input", () => {
    engine.stop();
    hide("verdict");
  });
}
addEventListener("keydown", (event) => {
  if (event.key === "Escape") stop();
  if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) (event.target === sheet.area ? mark : solve)();
});
addEventListener("hashchange", openAddress);

offerExamples();
openAddress();
// It is fetched while the user types. A failure shows with the first request.
engine.load().catch(() => {});
