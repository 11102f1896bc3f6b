// The cab of one train: its display, its controls for whoever has them, and its juridical record.

import { call, Problem } from "../api.js";
import { button, fillChoices, fillTable, find, form, html, row, set, setText } from "../dom.js";
import { aspectName, inEachLanguage, t, timeOfDay } from "../texts.js";
import { showDisplay } from "./display.js";
import { showNational } from "./national.js";
import { curves } from "./planning.js";

const LOOK_EVERY_MS = 250;
const LOOKS_PER_RECORD = 8;
const RECORD_ROWS = 30;
const NOTCHES = [-5, -4, -3, -2, -1, 0, 1, 2, 3, 4];
const BUTTONS = ["acknowledge", "start", "override", "shunting", "end-mission"];
const ALL_BUTTONS = [...BUTTONS, "increase", "ato", "atp", "manual", "special", "reverse"];
/** @type {Record<string, number>} */
const LEVER_KEYS = { ArrowLeft: -1, ArrowDown: -1, ArrowRight: 1, ArrowUp: 1 };

/** @param {number} notch */
const notchName = (notch) => (notch === NOTCHES[0] ? "E" : notch < 0 ? `−${-notch}` : notch ? `+${notch}` : "0");

/** @param {import("../room.js").Room} room */
export function startCab(room) {
  const [page, notice] = [find("#page-cab"), find("#cab-notice")];
  const choice = form("#cab-form", ({ driver }) => work({ driver }));
  /** @type {Cab | undefined} */
  let cab;
  let looks = 0;
  let looking = false;
  const chosen = () => decodeURIComponent(location.hash.split("/")[1] ?? "") || choice.train.value;
  const path = () => `/trains/${encodeURIComponent(chosen())}`;
  const isDriving = () => cab?.driver === room.me.username;

  /** @param {{driver?: string, notch?: number, button?: string}} input */
  async function work(input) {
    await room.act("POST", `${path()}/cab`, input, () => t("cab.done"));
    await look();
  }

  const notches = NOTCHES.map((notch) => button(notchName(notch), () => work({ notch }), { role: "radio" }));
  const buttons = ALL_BUTTONS.map((name) => button("", () => work({ button: name }), { "data-button": name }));
  find("#lever").append(...notches);
  find("#cab-buttons").append(...buttons);
  find("#lever").addEventListener("keydown", (event) => {
    const next =
      notches[NOTCHES.findIndex((_, index) => notches[index] === event.target) + (LEVER_KEYS[event.key] ?? Number.NaN)];
    if (!next) return;
    event.preventDefault();
    next.focus();
    next.click();
  });
  choice.take.addEventListener("click", () => work({ driver: cab?.driver ? "" : room.me.username }));
  choice.train.addEventListener("change", () => location.assign(`#cab/${encodeURIComponent(choice.train.value)}`));
  choice.driver.parentElement.hidden = choice.hand.hidden = !room.may("train");

  function show() {
    find("#cab-view").hidden = choice.take.hidden = !cab;
    setText(notice, cab ? (cab.driver ? t("cab.driven-by", { user: cab.driver }) : t("cab.automatic")) : t("cab.none"));
    if (!cab) return;
    const { etcs, national, signal, may_pass, notch, sleeping_units } = cab;
    setText(choice.take, t(cab.driver ? "cab.give-back" : "cab.take"));
    if (national) showNational(find("#dmi"), cab, national);
    else showDisplay(find("#dmi"), cab);
    find('h2[data-text="cab.curves"]').hidden = Boolean(national);
    set(find("#cab-curves"), { display: national && "none" }).replaceChildren(...curves(etcs));
    for (const [index, each] of notches.entries()) {
      set(each, { disabled: !isDriving(), "aria-checked": String(Boolean(cab.driver) && NOTCHES[index] === notch) });
    }
    for (const [index, each] of buttons.entries()) {
      const name = ALL_BUTTONS[index];
      const isOffered = [...(etcs?.buttons ?? []), ...(national?.buttons ?? [])].includes(name);
      const isFitted = national?.all_buttons.includes(name) || (etcs && BUTTONS.includes(name));
      set(each, { disabled: !isDriving() || !isOffered, hidden: !isFitted });
    }
    const seen = [
      signal
        ? t("cab.signal", { signal: signal.id, shows: aspectName(signal.aspect), metres: signal.distance })
        : t("cab.no-signal"),
      may_pass && t("cab.may-pass", { signal: may_pass }),
      sleeping_units && t("cab.sleeping", { count: sleeping_units }),
    ];
    setText(find("#windscreen"), seen.filter(Boolean).join(" "));
  }

  async function showRecord() {
    /** @type {{entries: {time: number, mode: string, speed: number, odometer: number, detail: string}[]}} */
    const { entries } = await call("GET", `${room.path}${path()}/record?latest=true&limit=${RECORD_ROWS}`);
    const rows = entries.map(({ time, mode, speed, odometer, detail }) =>
      row(html("time", {}, timeOfDay(time)), mode, `${Math.round(speed)} km/h`, `${Math.round(odometer)} m`, detail),
    );
    fillTable(find("#record-rows"), rows.reverse(), t("cab.no-record"));
  }

  async function look() {
    if (page.hidden || document.hidden || looking || !room.live) return;
    looking = true;
    try {
      const train = room.state.trains[chosen()];
      const mayLook = train && (room.may("train") || train.driver === room.me.username);
      cab = mayLook ? await call("GET", `${room.path}${path()}/cab`) : undefined;
      show();
      if (chosen() && room.may("train") && looks++ % LOOKS_PER_RECORD === 0) await showRecord();
    } catch (error) {
      if (!(error instanceof Problem)) throw error;
    } finally {
      looking = false;
    }
  }

  room.watch((patch) => {
    if (!patch.trains) return;
    const open = Object.entries(room.state.trains).filter(
      ([, { driver }]) => room.may("train") || driver === room.me.username,
    );
    // A train that has gone stays on offer while it is chosen, for its record.
    const numbers = [...new Set([...open.map(([number]) => number), ...(page.hidden || !chosen() ? [] : [chosen()])])];
    find('#tabs [href="#cab"]').classList.toggle("unused", !numbers.length && !room.may("train"));
    if (numbers.join() === [...choice.train.options].map(({ value }) => value).join()) return;
    fillChoices(
      choice.train,
      numbers.map((number) => [number, number]),
    );
  });
  for (const part of [find("#record-rows").closest("table"), find('[data-text="cab.record"]')]) {
    if (part) part.hidden = !room.may("train");
  }
  inEachLanguage(() => {
    for (const [index, each] of buttons.entries()) setText(each, t(`button.${ALL_BUTTONS[index]}`));
    for (const [index, each] of notches.entries())
      set(each, { title: t(`cab.notch-${index ? Math.sign(NOTCHES[index]) + 1 : "e"}`) });
  });
  setInterval(look, LOOK_EVERY_MS);
  return () => {
    choice.train.value = chosen();
    looks = 0;
    return look();
  };
}
