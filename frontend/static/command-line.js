// The command line: completion from the plan, and history.

import { answer } from "./api.js";
import { find, form, html, set } from "./dom.js";
import { t } from "./texts.js";
import { journeyOf } from "./traffic/facts.js";

const REMEMBERED = 100;

/**
 * Every word that can follow the finished ones, with a note on it.
 * @param {import("./room.js").Room} room
 * @param {string[]} words
 * @returns {[word: string, note: string][]}
 */
function wordsAfter(room, [mnemonic, station, origin, ...rest]) {
  const { plan } = room;
  if (!mnemonic) return Object.keys(plan.commands).map((each) => [each, t(`mnemonic.${each}`)]);
  const takes = plan.commands[mnemonic];
  if (!takes || rest.length) return [];
  if (!station)
    return plan.stations
      .filter((each) => each.interlocked || /section|train/.test(takes))
      .map(({ id, name }) => [id, name]);
  const next = takes.replaceAll("?", "").split("+")[origin ? 1 : 0];
  if (next === "train")
    return Object.entries(room.state.trains).map(([number, train]) => [number, journeyOf(room, train)]);
  /** @param {{station: string}} element */
  const isHere = (element) => element.station.toUpperCase() === station;
  const signals = plan.signals.filter(isHere).filter(({ id }) => takes !== "route" || room.runs(id, mnemonic).length);
  if (takes === "station") return [];
  if (!origin && takes === "turn-back") {
    return plan.turn_backs
      .filter(isHere)
      .map(({ id, routes }) => [room.name(id), routes.map((r) => room.name(r)).join(", ")]);
  }
  if (!origin && takes === "points") {
    return plan.points.filter(isHere).map(({ id, name }) => [name, t(`position.${room.state.points[id].position}`)]);
  }
  if (next === "section") return plan.sections.filter(isHere).map(({ name, length }) => [name, `${length} m`]);
  if (!origin && takes === "crossing")
    return plan.level_crossings.filter(isHere).map(({ id, name }) => [id.split(":")[1], name]);
  if (!origin && takes === "block") {
    const ends = Object.entries(room.state.blocks).filter(([id]) => isHere({ station: id.split(":")[0] }));
    return ends.map(([id, { state }]) => [room.name(id), t(`block.${state}`)]);
  }
  if (!origin && takes === "destination") {
    const here = Object.entries(plan.destinations).filter(([name]) => name.toUpperCase().startsWith(`${station}:`));
    return here.map(([name, end]) => [name.split(":")[1], room.fullName(end)]);
  }
  if (!origin) return signals.map(({ name, track }) => [name, t("desk.track", { name: room.trackName(track) })]);
  const entry = signals.find(({ name }) => name.toUpperCase() === origin);
  const runs = takes === "route" && entry ? room.runs(entry.id, mnemonic) : [];
  return runs.map((run) => [
    run.set.split(" ")[3],
    run.routes.length > 1 ? t("desk.through-run") : room.fullName(run.exit),
  ]);
}

/** @param {import("./room.js").Room} room */
export function startCommandLine(room) {
  const input = /** @type {HTMLInputElement} */ (find("#command"));
  const list = find("#completions");
  /** @type {string[]} */
  const history = JSON.parse(localStorage.getItem("commands") ?? "[]");
  const first = `${room.firstStation}:`;
  input.placeholder = `› ${room.plan.runs.find((run) => run.kind === "train" && run.entry.startsWith(first))?.set ?? ""}`;
  let recalled = history.length;
  /** @type {string[]} */
  let offered = [];
  let marked = -1;

  function close() {
    offered = [];
    list.hidden = true;
    set(input, { "aria-expanded": "false", "aria-activedescendant": undefined });
  }

  /** @param {number} index */
  function mark(index) {
    marked = index;
    for (const [place, option] of [...list.children].entries())
      set(option, { "aria-selected": String(place === index) });
    list.children[index]?.scrollIntoView({ block: "nearest" });
    set(input, { "aria-activedescendant": list.children[index]?.id });
  }

  function offer() {
    const words = input.value.toUpperCase().trimStart().split(/\s+/);
    const begun = words.pop() ?? "";
    const options = wordsAfter(room, words).filter(([word]) => word.toUpperCase().startsWith(begun));
    options.sort(([first], [second]) => Number(second.toUpperCase() === begun) - Number(first.toUpperCase() === begun));
    const takes = room.plan.commands[words[0]];
    if (takes) answer(`${t(`mnemonic.${words[0]}`)}: ${words[0]} ${t(`takes.${takes}`)}`, "hint");
    if (!options.length || !input.value) return close();
    offered = options.map(([word]) => word);
    list.replaceChildren(
      ...options.map(([word, note], index) =>
        html("li", { id: `completion-${index}`, role: "option" }, html("kbd", {}, word), html("span", {}, note)),
      ),
    );
    list.hidden = false;
    set(input, { "aria-expanded": "true" });
    mark(-1);
  }

  /** @param {string} word */
  function take(word) {
    input.value = `${input.value.replace(/\S*$/, "").toUpperCase()}${word} `;
    offer();
  }

  /** @param {number} step */
  function browse(step) {
    if (offered.length)
      return mark(marked < 0 && step < 0 ? offered.length - 1 : (marked + step + offered.length) % offered.length);
    recalled = Math.min(history.length, Math.max(0, recalled + step));
    input.value = history[recalled] ?? "";
  }

  room.onTyping = (text) => {
    input.value = text;
    input.focus();
    offer();
  };
  input.addEventListener("input", offer);
  input.addEventListener("blur", close);
  input.addEventListener("keydown", (event) => {
    const completes = (event.key === "Tab" && !event.shiftKey) || (event.key === "Enter" && marked >= 0);
    if (completes && offered.length) take(offered[Math.max(0, marked)]);
    else if (event.key === "ArrowUp" || event.key === "ArrowDown") browse(event.key === "ArrowUp" ? -1 : 1);
    else if (event.key === "Escape" && offered.length) close();
    else if (event.key === "Escape") input.value = "";
    else return;
    event.preventDefault();
  });
  list.addEventListener("pointerdown", (event) => {
    event.preventDefault();
    const index = [...list.children].findIndex((option) => option.contains(/** @type {Node} */ (event.target)));
    if (index >= 0) take(offered[index]);
  });
  addEventListener("keydown", (event) => {
    const typing = /** @type {Element} */ (event.target).matches("input, select, textarea");
    if (event.key !== "/" || typing) return;
    event.preventDefault();
    input.focus();
  });
  form("#command-form", () => {
    const text = input.value.trim();
    if (!text) return;
    close();
    if (history.at(-1) !== text) history.push(text);
    recalled = history.length;
    localStorage.setItem("commands", JSON.stringify(history.slice(-REMEMBERED)));
    input.value = "";
    room.command(text);
  });
}
