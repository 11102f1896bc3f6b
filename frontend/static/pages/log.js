// The latest events beside the panel, and the whole log.

import { answer, attempt, call, download } from "../api.js";
import { button, fillChoices, fillTable, find, form, html, row } from "../dom.js";
import { inEachLanguage, language, moment, t, timeOfDay } from "../texts.js";
import { parseMoment } from "../traffic/facts.js";

/** @typedef {import("../room.js").Room} Room */

const NOT_PEOPLE = ["railway", "auto", "exercise", "referee"];
const RECENT = 40;
const PAGE = 200;

/** @type {Record<string, string[]>} */
export const KINDS = {
  all: [],
  commands: [
    "command",
    "command-refused",
    "special-requested",
    "special-confirmed",
    "special-dropped",
    "authority-given",
    "controls-taken",
    "controls-left",
  ],
  messages: ["staff-call", "message-sent", "message-read-back"],
  refusals: ["command-refused", "restriction-rejected"],
  possessions: ["possession-taken", "possession-ended", "single-line-on", "single-line-off"],
  tsrs: ["proposed", "active", "removing", "removed", "cancelled"]
    .map((state) => `tsr-${state}`)
    .concat("import-made", "import-authorised", "import-discarded", "restriction-rejected"),
  alarms: ["raised", "cleared", "acknowledged", "shelved", "unshelved", "suppressed"].map((step) => `alarm-${step}`),
  control: ["control", "zone"].flatMap((what) => ["offered", "taken", "seized"].map((step) => `${what}-${step}`)),
  trains: [
    "started",
    "arrived",
    "departed",
    "stopped",
    "finished",
    "left",
    "cancelled",
    "withdrawn",
    "added",
    "reversed",
    "divided",
    "coupled",
    "removed",
  ].map((what) => `train-${what}`),
  routes: ["setting", "set", "in-use", "releasing", "released"].map((state) => `route-${state}`),
  timekeeping: ["train-passed", "train-moving", "train-delayed"],
  orders: ["signal-aspect", "points-moving", "block-taken", "block-given-up", "crossing-warning"],
  indications: [
    "points-detected",
    "points-lost",
    "section-occupied",
    "section-clear",
    "lamp-failed",
    "lamp-restored",
    "crossing-closed",
    "crossing-open",
  ],
  trouble: [
    "signal-dropped",
    "points-lost",
    "points-motor-cut",
    "crossing-unprotected",
    "block-link-down",
    "power-battery",
    "power-generator",
    "power-none",
    "generator-failed",
    "interlocking-dead",
    "interlocking-back",
    "points-trailed",
    "lamp-failed",
    "automatic-signal-passed",
    "intervention",
    "fault-injected",
    "fault-repaired",
    "incident",
    "violation",
    "room-restarted",
    "emergency-stop",
    "central-link-down",
  ],
  room: ["room-opened", "room-resumed", "clock-paused", "clock-running", "clock-advanced"],
};
const NOTABLE = ["commands", "control", "tsrs", "possessions", "trains", "trouble", "room"]
  .flatMap((kind) => KINDS[kind])
  .concat("route-releasing");

/** @param {LoggedEvent} event */
export const wording = (event) => t(`event.${event.type}`, event);

/**
 * The commands of automatic routing would crowd out all else.
 * @param {LoggedEvent} event
 */
const isRoutine = ({ type, actor }) => type === "command" && actor === "auto";

/** @param {LoggedEvent} event */
const isTrouble = (event) =>
  (KINDS.trouble.includes(event.type) && !["interlocking-back", "fault-repaired"].includes(event.type)) ||
  ["command-refused", "alarm-raised"].includes(event.type);

/**
 * Nothing, for what belongs to no station, such as an RBC or a train.
 * @param {Room} room
 * @param {LoggedEvent} event
 */
function stationOf(room, { element = "" }) {
  const station = element.split(":")[0];
  return Object.hasOwn(room.state.stations, station) ? room.name(station) : "";
}

/** @param {string} actor */
const actorName = (actor) => (NOT_PEOPLE.includes(actor) ? t(`actor.${actor}`) : actor);

/**
 * @param {Room} room
 * @param {string[]} types
 * @param {Record<string, string>} filter
 * @returns {Promise<LoggedEvent[]>} the newest first
 */
export async function latest(room, types, filter) {
  const query = new URLSearchParams([
    ["latest", "true"],
    ...Object.entries(filter),
    ...types.map((type) => ["type", type]),
  ]);
  return (await call("GET", `${room.path}/events?${query}`)).events.reverse();
}

/**
 * @param {Room} room
 * @param {LoggedEvent} event
 * @param {...string} first cells to go before its own
 */
export function eventRow(room, event, ...first) {
  const desk = event.desk ?? event.source;
  const by = actorName(event.actor) + (desk && !NOT_PEOPLE.includes(event.actor) ? ` · ${desk}` : "");
  const time = button(moment(event.time), () => room.onMoment(event), { class: "link", title: t("replay.see") });
  const line = row(...first, time, by, stationOf(room, event), wording(event));
  line.classList.toggle("trouble", isTrouble(event));
  return line;
}

/** @param {Room} room */
export function startRecentEvents(room) {
  /** @type {LoggedEvent[]} */
  let events = [];

  function show() {
    const items = events.map((event) => {
      const [words, station] = [wording(event), stationOf(room, event)];
      const notes = [!words.includes(station) && station, event.actor !== "railway" && actorName(event.actor)];
      const text = html(
        "span",
        {},
        words,
        ...notes.flatMap((note) => (note ? [" ", html("small", {}, `· ${note}`)] : [])),
      );
      return html("li", { class: isTrouble(event) && "trouble" }, html("time", {}, timeOfDay(event.time)), text);
    });
    find("#recent-events").replaceChildren(...items);
  }

  /** @param {LoggedEvent[]} more */
  function add(more) {
    const notable = more.filter((event) => NOTABLE.includes(event.type) && !isRoutine(event));
    if (!notable.length) return;
    const bySeq = new Map([...events, ...notable].map((event) => [event.seq, event]));
    events = [...bySeq.values()].sort((first, second) => second.seq - first.seq).slice(0, RECENT);
    show();
  }

  room.readEvents(add, () => {
    events = [];
    attempt(
      latest(room, NOTABLE, {
        limit: String(PAGE),
        ...(room.isReplay && { before: String(room.state.seq + 1) }),
      }).then(add),
    );
  });
  inEachLanguage(show);
}

/** @param {Room} room */
export function startLog(room) {
  const filters = form("#log-form", () => load([]));
  const older = find("#log-older");
  let [asked, reached] = [0, 0];
  /** @type {LoggedEvent[]} */
  let events = [];

  function show() {
    fillTable(
      find("#log-rows"),
      events.map((event) => eventRow(room, event, String(event.seq))),
      t("log.empty"),
    );
  }

  /** Nothing, if a time cannot be read. */
  function chosen() {
    const typed = filters.actor.value.trim();
    const actor = NOT_PEOPLE.find((each) => actorName(each) === typed.toLowerCase()) ?? typed;
    const pairs = [
      ["actor", actor],
      ["station", filters.station.value],
      ["text", filters.text.value.trim()],
    ];
    let noLaterThan = room.now();
    for (const end of ["since", "until"].filter((each) => filters[each].value.trim())) {
      const time = parseMoment(filters[end].value, noLaterThan);
      if (time === undefined) return answer(t("reason.not-a-time", { given: filters[end].value }), "bad");
      pairs.push([end, String(time)]);
      // A period ends within a day of its start.
      noLaterThan = time + 86_399;
    }
    return new URLSearchParams([
      ...pairs.filter(([, value]) => value),
      ...KINDS[filters.kind.value].map((type) => ["type", type]),
    ]);
  }

  /** @param {LoggedEvent[]} kept the newer events, already shown */
  async function load(kept, before = 0) {
    const [query, turn] = [chosen(), ++asked];
    if (!query) return;
    const page = call(
      "GET",
      `${room.path}/events?${query}&latest=true&limit=${PAGE}${before ? `&before=${before}` : ""}`,
    );
    await attempt(
      page.then((/** @type {{events: LoggedEvent[], searched_to?: number}} */ found) => {
        if (turn !== asked) return;
        events = [...kept, ...found.events.reverse()];
        reached = found.searched_to ?? (found.events.length < PAGE ? 0 : found.events[PAGE - 1].seq);
        older.hidden = !reached;
        show();
      }),
    );
  }

  for (const choice of [filters.kind, filters.station]) choice.addEventListener("change", () => load([]));
  older.addEventListener("click", () => load(events, reached));
  for (const format of ["csv", "xlsx"]) {
    filters[format].addEventListener("click", () => {
      const query = chosen();
      if (query) attempt(download(`${room.path}/events/export?${query}&format=${format}&language=${language}`));
    });
  }
  inEachLanguage(() => {
    const stations = room.plan.stations.map(({ id, name }) => /** @type {[string, string]} */ ([id, name]));
    fillChoices(filters.station, [["", t("users.all")], ...stations]);
    fillChoices(
      filters.kind,
      Object.keys(KINDS).map((kind) => [kind, t(`log.kind.${kind}`)]),
    );
    show();
  });
  return () => load([]);
}
