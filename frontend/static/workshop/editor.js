// The line's text, with numbered rows that show where its mistakes are. It is kept in the browser as it is typed.

import { find, html } from "../dom.js";

const KEPT_AS = "workshop-text";
const LONG_HEAD = 10;

export class Editor {
  area = /** @type {HTMLTextAreaElement} */ (find("#text"));
  #gutter = find("#gutter");
  /** @type {Map<number, string>} */
  #marks = new Map();

  /** @param {() => void} onTyping */
  constructor(onTyping) {
    this.area.value = localStorage.getItem(KEPT_AS) ?? "";
    this.area.addEventListener("scroll", () => this.#number());
    new ResizeObserver(() => this.#number()).observe(this.area);
    this.area.addEventListener("keydown", (event) => event.key === "Enter" && this.#indentNewRow(event));
    this.area.addEventListener("input", () => {
      this.#keep();
      onTyping();
    });
  }

  get text() {
    return this.area.value;
  }

  set text(text) {
    this.area.value = text;
    // An import's remarks can fill the screen, and the Import sheet has them too.
    const remarks = text.split("\n").findIndex((row) => !row.startsWith("#"));
    this.area.scrollTo(0, remarks > LONG_HEAD ? remarks * this.#rowHeight : 0);
    this.#keep();
  }

  /** @param {Mistake[]} errors @param {Mistake[]} warnings */
  mark(errors, warnings) {
    this.#marks.clear();
    for (const { line } of warnings) this.#marks.set(line, "warning");
    for (const { line } of errors) this.#marks.set(line, "error");
    this.#number();
  }

  /** @param {number} row */
  goTo(row) {
    const rows = this.text.split("\n");
    const start = rows.slice(0, row - 1).reduce((length, each) => length + each.length + 1, 0);
    this.area.focus();
    this.area.setSelectionRange(start, start + (rows[row - 1]?.length ?? 0));
    this.area.scrollTo(0, row * this.#rowHeight - this.area.clientHeight / 2);
  }

  /** @param {KeyboardEvent} event */
  #indentNewRow(event) {
    const row = this.text.slice(0, this.area.selectionStart).split("\n").at(-1) ?? "";
    const indent = " ".repeat(row.length - row.trimStart().length + (row.trimEnd().endsWith(":") ? 2 : 0));
    // Only this way of inserting can be undone with Ctrl+Z.
    if (!event.isComposing && document.execCommand("insertText", false, `\n${indent}`)) event.preventDefault();
  }

  get #rowHeight() {
    return Number.parseFloat(getComputedStyle(this.area).lineHeight);
  }

  #keep() {
    try {
      localStorage.setItem(KEPT_AS, this.text);
    } catch {
      // Too long for the browser's store; an older text must not come back in its place.
      localStorage.removeItem(KEPT_AS);
    }
    this.#number();
  }

  /** Only the rows in sight. */
  #number() {
    const [height, { scrollTop, clientHeight }] = [this.#rowHeight, this.area];
    const first = Math.floor(scrollTop / height) + 1;
    const length = Math.min(Math.ceil(clientHeight / height) + 1, this.text.split("\n").length - first + 1);
    const rows = Array.from({ length }, (_, index) => first + index);
    this.#gutter.replaceChildren(...rows.map((row) => html("div", { class: this.#marks.get(row) }, String(row))));
    this.#gutter.style.top = `${-(scrollTop % height)}px`;
  }
}
