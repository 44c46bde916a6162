// Replies, as parts of the page.

import { make, part } from "./dom.js";

/** @typedef {import("./engine.js").Replies} Replies */

/**
 * A first line in the colour of its verdict, and the lines after it.
 * @param {string} text
 * @param {string} tone
 */
function report(text, tone) {
  const [first, ...rest] = text.split("\n");
  const lines = make("pre", "", rest.join("\n"));
  return [make("p", `headline ${tone}`, first), ...(rest.length ? [lines] : [])];
}

/** @param {string[]} notes */
const remarks = (notes) => notes.map((note) => make("p", "hint", note));

/**
 * @param {string} id
 * @param {Node[]} nodes
 */
function fill(id, nodes) {
  part(id).replaceChildren(...nodes);
  part(id).hidden = false;
}

/** @param {Replies["solve"]} reply */
export function showAnswer({ answers, complete, notes }) {
  const reports = answers.flatMap((answer) => report(answer, answer.startsWith("unknown") ? "incomplete" : "valid"));
  fill("answer", [
    ...reports,
    ...remarks([...(complete ? ["✓ The checker has verified the certificate."] : []), ...notes]),
  ]);
  part("answer-zone").hidden = false;
  part("welcome").hidden = true;
}

/**
 * The one place where markup is read. farkas has escaped the user's text in it, and the page's policy runs no script from it.
 * @param {Replies["explain"]} reply
 */
export function showWorked({ html }) {
  const { head, body } = new DOMParser().parseFromString(html, "text/html");
  const root = part("worked").shadowRoot ?? part("worked").attachShadow({ mode: "open" });
  const ours = Object.assign(make("link", ""), { rel: "stylesheet", href: "worked.css" });
  root.replaceChildren(...head.querySelectorAll("style"), ours, ...body.children);
  part("worked-zone").hidden = false;
}

/** @param {Replies["audit"]} reply */
export function showMarks({ verdict, lines }) {
  const rows = lines.map((mark) => {
    const judged = make("td", "", make("b", "", mark.verdict), `: ${mark.reason}`);
    return make("tr", mark.verdict, make("td", "", String(mark.line)), make("td", "", mark.text), judged);
  });
  fill("marks", [...report(verdict, verdict.split(" ")[0]), make("table", "", ...rows)]);
}

/** @param {Replies["check"]} reply */
export function showVerdict({ verdict, text, notes }) {
  fill("verdict", [...report(text, verdict), ...remarks(notes)]);
}
