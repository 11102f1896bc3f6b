// What the replay has besides when it plays a counterexample from the workshop: its steps, and the way back.

import { call } from "../api.js";
import { button, find, html, set } from "../dom.js";
import { wording } from "../pages/log.js";
import { inEachLanguage, t } from "../texts.js";

/** @type {Subject["group"][]} */
const DANGEROUS = ["signals", "points", "sections"];

export const isCounterexample = new URLSearchParams(location.search).has("proof");

/**
 * Returns what marks the step that the player has reached.
 * @param {import("./player.js").Player} player
 * @param {(event: LoggedEvent) => unknown} goTo
 */
export async function showCounterexample(player, goTo) {
  const { room } = player;
  /** @type {{events: LoggedEvent[]}} */
  const { events } = await call("GET", `${room.path}/events`);
  const danger = events[events.length - 1];
  const id = danger.element ?? "";
  const group = DANGEROUS.find((each) => id in (room.state[/** @type {"signals"} */ (each)] ?? {}));
  const steps = events.map((event) => button("", () => goTo(event), { class: "link" }));
  const [title, note] = [html("h2"), html("p", { class: "muted" })];
  const list = html("ol", {}, ...steps.map((step) => html("li", {}, step)));
  document.head.append(html("link", { rel: "stylesheet", href: "/static/styles/counterexample.css" }));
  document.body.classList.add("counterexample");
  find("#page-panel > aside").prepend(html("section", { id: "counterexample", class: "card" }, title, list, note));
  set(find("#to-live"), { href: "/workshop#proof", "data-text": "counterexample.back" });
  inEachLanguage(() => {
    title.textContent = t("counterexample.title");
    note.textContent = t("counterexample.note");
    find("#to-live").textContent = t("counterexample.back");
    for (const [index, step] of steps.entries()) step.textContent = wording(events[index]);
  });
  room.onShow({ group: "stations", id: id.split(":")[0] });

  let reached = -1;
  return () => {
    if (reached === room.state.seq) return;
    reached = room.state.seq;
    for (const [index, step] of steps.entries()) set(step, { "aria-current": events[index].seq === reached && "step" });
    if (group && reached === danger.seq) room.onShow({ group, id });
  };
}
