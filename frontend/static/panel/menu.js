import { button, find, html } from "../dom.js";
import { t } from "../texts.js";

const menu = find("#menu");
/** @type {Element | null} */
let opener = null;

function close() {
  if (menu.hidden) return;
  menu.hidden = true;
  if (opener instanceof SVGElement || opener instanceof HTMLElement) opener.focus({ preventScroll: true });
}

/**
 * @param {string} title
 * @param {Action[]} actions
 * @param {Point} place in the window
 */
export function openMenu(title, actions, [x, y]) {
  opener = document.activeElement;
  const items = actions.map(({ label, mnemonic, special, more, run }) => {
    const choose = () => {
      close();
      if (more) openMenu(label, more, [x, y]);
      else run();
    };
    const item = button(special ? t("desk.special", { label }) : label, choose, {
      role: "menuitem",
      class: special && "trouble",
    });
    if (mnemonic) item.append(html("kbd", {}, mnemonic));
    return item;
  });
  menu.replaceChildren(html("div", { class: "title", "aria-hidden": "true" }, title), ...items);
  menu.setAttribute("aria-label", title);
  menu.hidden = false;
  menu.style.left = `${Math.min(x, innerWidth - menu.offsetWidth - 8)}px`;
  menu.style.top = `${Math.max(0, Math.min(y, innerHeight - menu.offsetHeight - 8))}px`;
  items[0].focus();
}

menu.addEventListener("keydown", (event) => {
  const items = [...menu.querySelectorAll("button")];
  const here = items.indexOf(/** @type {HTMLButtonElement} */ (document.activeElement));
  if (event.key === "ArrowDown") items[(here + 1) % items.length].focus();
  else if (event.key === "ArrowUp") items.at(here - 1)?.focus();
  else if (event.key === "Escape" || event.key === "Tab") close();
  else return;
  event.preventDefault();
  event.stopPropagation();
});
menu.addEventListener("contextmenu", (event) => event.preventDefault());
addEventListener("pointerdown", (event) => menu.contains(/** @type {Node} */ (event.target)) || close());
