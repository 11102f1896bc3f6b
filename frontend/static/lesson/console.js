// The trainer's console: the trainee's picture beside the truth, the clock, bookmarks, rewinding and saving.

import { answer, attempt, call } from "../api.js";
import { button, fillChoices, find, form, html, set } from "../dom.js";
import { wording } from "../pages/log.js";
import { inEachLanguage, language, moment, slug, t } from "../texts.js";
import { parseMoment } from "../traffic/facts.js";
import { startClock } from "./clock.js";

/** @typedef {import("../room.js").Room} Room */

const MARKED = ["bookmark", "unsafe-act", "finding-made", "script-failed"];

/**
 * Goes to the console of the new room.
 * @param {Room} room
 * @param {number} at
 */
export async function rewind(room, at) {
  const { id } = await call("POST", `${room.path}/rewind`, { at });
  location.assign(`/?room=${id}&console`);
}

/** @param {Room} room */
export function startConsole(room) {
  const toggle = set(find("#show-console"), { hidden: false });
  /** @type {LoggedEvent[]} */
  let marks = [];

  /** @param {boolean} on */
  function turn(on) {
    const address = new URL(location.href);
    if (on) address.searchParams.set("console", "");
    else address.searchParams.delete("console");
    history.replaceState(null, "", address);
    set(toggle, { "aria-pressed": String(on) });
    set(find("#stage"), { "data-truth": on && t("console.truth") });
    find("#console").hidden = find("#beside").hidden = !on;
    document.querySelector("#beside iframe")?.remove();
    if (on)
      find("#beside").append(html("iframe", { src: `/?room=${room.id}&beside`, title: t("console.trainee-sees") }));
  }

  function showMarks() {
    const items = marks.map((event) =>
      html(
        "li",
        { class: event.type !== "bookmark" && "trouble" },
        html("a", { href: room.address(event.time) }, moment(event.time)),
        html("span", {}, wording(event)),
        button("⟲", () => attempt(rewind(room, event.time)), {
          title: t("console.rewind-here"),
          "aria-label": t("console.rewind-here"),
        }),
      ),
    );
    find("#bookmarks").replaceChildren(...items.reverse());
  }

  /** @param {LoggedEvent[]} events */
  function note(events) {
    const fresh = events.filter(({ type, seq }) => MARKED.includes(type) && !marks.some((each) => each.seq === seq));
    marks = [...marks, ...fresh].sort((one, other) => one.seq - other.seq);
    if (fresh.length) showMarks();
  }

  /** @param {Record<string, string>} values */
  async function save({ title, what }) {
    const name = slug(title);
    const { exercises } = await call("GET", "/exercises");
    if (
      exercises.some((/** @type {Outline} */ each) => each.id === name && each.uploaded) &&
      !confirm(t("school.replace-sure", { name }))
    )
      return;
    const past = what === "solution" ? { solution: true } : what ? { since: what === "run" ? 0 : Number(what) } : {};
    await call("POST", `${room.path}/exercise/save`, { name, title, ...past });
    answer(t(what ? "console.saved" : "console.saved-unsolved", { title }), "good");
  }

  startClock(room, "#console-clock");
  const noting = form("#bookmark-form", async ({ text }) => {
    const note = { text: text.trim() || t("console.bookmark") };
    if (await room.act("POST", "/bookmarks", note, () => t("event.bookmark", note))) noting.reset();
  });
  form("#rewind-form", ({ time }) => {
    const at = parseMoment(time, room.now());
    return at === undefined ? answer(t("reason.not-a-time", { given: time }), "bad") : attempt(rewind(room, at));
  });
  const saving = form("#save-form", (values) => attempt(save(values)));
  const offerPasts = () => {
    const bookmarks = room.state.lesson?.exercise ? [] : marks.filter(({ type }) => type === "bookmark");
    /** @type {[string, string][]} */
    const runs = bookmarks.map(({ time }) => [String(time), t("console.run-from", { time: moment(time) })]);
    if (room.state.lesson?.exercise) runs.push(["solution", t("console.as-solution")]);
    fillChoices(saving.what, [["", t("console.situation")], ["run", t("console.run")], ...runs]);
  };
  saving.what.addEventListener("change", () => {
    const title = /** @type {HTMLInputElement} */ (find("#save-form [name=title]"));
    if (saving.what.value === "solution") title.value ||= room.state.lesson?.exercise?.title[language] ?? "";
  });
  find("#console details").addEventListener("toggle", offerPasts);
  const query = new URLSearchParams([["latest", "true"], ["limit", "50"], ...MARKED.map((type) => ["type", type])]);
  room.readEvents(note, () => attempt(call("GET", `${room.path}/events?${query}`).then(({ events }) => note(events))));
  toggle.addEventListener("click", () => turn(find("#console").hidden === true));
  set(find("#to-console"), { href: `/?room=${room.id}&console` });
  inEachLanguage(() => {
    set(noting.text, { placeholder: t("console.note") });
    set(find("#rewind-form input"), { placeholder: t("console.rewind-to") });
    showMarks();
    offerPasts();
    turn(new URLSearchParams(location.search).has("console"));
  });
}
