// A text area with line numbers, and a mark beside any line.

import { find, make } from "./dom.js";

const MOST_ROWS = 20;

/** @type {Record<string, string>} */
const SIGNS = { correct: "✓", wrong: "✗", error: "✗", unreadable: "?", undecided: "?" };

export class Editor {
  /** @type {Map<number, string>} */
  #marks = new Map();
  #lines = 1;

  /** @param {string} id */
  constructor(id) {
    this.area = find(id, HTMLTextAreaElement);
    this.gutter = /** @type {HTMLElement} */ (this.area.previousElementSibling);
    this.leastRows = this.area.rows;
    this.area.addEventListener("input", () => this.mark([]));
    this.area.addEventListener("scroll", () => this.#draw());
    this.mark([]);
  }

  get text() {
    return this.area.value;
  }

  set text(text) {
    this.area.value = text;
    this.area.scrollTop = 0;
    this.area.dispatchEvent(new Event("input"));
  }

  /** @param {[number, string][]} marks Lines, each with its verdict. */
  mark(marks) {
    this.#marks = new Map(marks);
    this.#lines = this.text.split("\n").length;
    this.area.rows = Math.max(this.leastRows, Math.min(MOST_ROWS, this.#lines + 1));
    this.area.ariaInvalid = String(marks.some(([, verdict]) => verdict === "error"));
    this.#draw();
  }

  /** @param {number} line */
  blame(line) {
    this.area.scrollTop = (line - this.area.rows / 2) * this.#lineHeight();
    this.mark([[line, "error"]]);
  }

  #lineHeight() {
    return Number.parseFloat(getComputedStyle(this.area).lineHeight);
  }

  /** Only the lines in view are drawn, so a long file costs nothing. */
  #draw() {
    const [height, top] = [this.#lineHeight(), this.area.scrollTop];
    const first = Math.floor(top / height) + 1;
    const rows = [];
    for (let line = first; line <= Math.min(this.#lines, first + MOST_ROWS + 1); line++) {
      const verdict = this.#marks.get(line) ?? "";
      rows.push(make("div", verdict, `${String(line).padStart(4)} ${SIGNS[verdict] ?? ""}`));
    }
    this.gutter.replaceChildren(...rows);
    this.gutter.style.translate = `0 ${-(top % height)}px`;
  }
}
