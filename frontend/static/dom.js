// Elements are built from text nodes, never from markup, so that users' text stays text.

/** @typedef {Record<string, string | number | boolean | undefined>} Attributes */

/**
 * @template {Element} E
 * @param {E} element
 * @param {Attributes} attributes
 */
export function set(element, attributes) {
  for (const [name, value] of Object.entries(attributes)) {
    const text = value === true ? "" : String(value);
    if (value === undefined || value === false) element.removeAttribute(name);
    // Writing the same value would still have the browser paint an SVG element again.
    else if (element.getAttribute(name) !== text) element.setAttribute(name, text);
  }
  return element;
}

/**
 * @template {keyof HTMLElementTagNameMap} K
 * @param {K} tag
 * @param {Attributes} attributes
 * @param {...(Node | string)} children
 */
export function html(tag, attributes = {}, ...children) {
  const element = set(document.createElement(tag), attributes);
  element.append(...children);
  return element;
}

/**
 * @template {keyof SVGElementTagNameMap} K
 * @param {K} tag
 * @param {Attributes} attributes
 * @param {...(Node | string)} children
 */
export function svg(tag, attributes = {}, ...children) {
  const element = set(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes);
  element.append(...children);
  return element;
}

/** @param {string} selector */
export function find(selector) {
  const element = document.querySelector(selector);
  if (!element) throw new Error(`The page has no ${selector}`);
  return /** @type {HTMLElement} */ (element);
}

/**
 * @param {string} label
 * @param {() => unknown} onClick
 * @param {Attributes} attributes
 */
export function button(label, onClick, attributes = {}) {
  const element = html("button", { type: "button", ...attributes }, label);
  // The second click of a double click must not land on the step that has just taken this one's place.
  element.addEventListener("click", (event) => event.detail > 1 || onClick());
  return element;
}

/** @param {...(Node | string)} cells */
export function row(...cells) {
  return html("tr", {}, ...cells.map((cell) => html("td", {}, cell)));
}

/**
 * @param {HTMLElement} body
 * @param {HTMLElement[]} rows
 * @param {string} whenEmpty
 */
export function fillTable(body, rows, whenEmpty) {
  const none = html(
    "tr",
    {},
    html("td", { colspan: body.closest("table")?.tHead?.rows[0].cells.length, class: "muted" }, whenEmpty),
  );
  body.replaceChildren(...(rows.length ? rows : [none]));
}

/**
 * Keeps the choice made, if it is still offered.
 * @param {HTMLSelectElement} select
 * @param {[value: string, label: string][]} options
 */
export function fillChoices(select, options) {
  const chosen = select.value;
  select.replaceChildren(...options.map(([value, label]) => html("option", { value }, label)));
  if (options.some(([value]) => value === chosen)) select.value = chosen;
}

/**
 * @param {string} selector
 * @param {(values: Record<string, string>) => unknown} onSubmit
 */
export function form(selector, onSubmit) {
  const element = /** @type {HTMLFormElement} */ (find(selector));
  let busy = false;
  element.addEventListener("submit", async (event) => {
    event.preventDefault();
    if (busy) return;
    busy = true;
    try {
      await onSubmit(/** @type {Record<string, string>} */ (Object.fromEntries(new FormData(element))));
    } finally {
      busy = false;
    }
  });
  return element;
}

/**
 * @param {Element} element
 * @param {string} text
 */
export function setText(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

/** @param {Action[]} actions */
export function buttons(actions) {
  return html(
    "div",
    { class: "actions" },
    ...actions.map(({ label, run, special }) => button(label, run, { class: special && "trouble" })),
  );
}
