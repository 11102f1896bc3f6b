import { startAlarms } from "./alarms/page.js";
import { answer, call, Problem } from "./api.js";
import { startCab } from "./cab/page.js";
import { startCommandLine } from "./command-line.js";
import { fillChoices, find, html, set, setText } from "./dom.js";
import { startKeys } from "./ertms/keys.js";
import { startErtms } from "./ertms/page.js";
import { startCalls } from "./lesson/calls.js";
import { startLesson } from "./lesson/card.js";
import { startConsole } from "./lesson/console.js";
import { startMessages } from "./lesson/messages.js";
import { keepLinked } from "./link.js";
import { chooseDesk, startControl } from "./pages/control.js";
import { startEquipment } from "./pages/equipment.js";
import { startLog, startRecentEvents } from "./pages/log.js";
import { startMaintenance } from "./pages/maintenance.js";
import { startTraining } from "./pages/training.js";
import { startUsers } from "./pages/users.js";
import { startPanel } from "./panel/panel.js";
import { startReplay } from "./replay/controls.js";
import { startRestrictions } from "./restrictions/page.js";
import { Room } from "./room.js";
import { askToSignIn, offerSession } from "./session.js";
import { inEachLanguage, language, t, timeOfDay, useNames } from "./texts.js";
import { startGraph } from "./traffic/graph.js";
import { startJourneys } from "./traffic/journeys.js";
import { startPossessions } from "./traffic/possessions.js";
import { startPunctuality } from "./traffic/punctuality.js";

const query = new URLSearchParams(location.search);
/** @type {Record<string, string>} Pages that lie under another's tab. */
const UNDER = { maintenance: "equipment", keys: "equipment", possessions: "journeys", punctuality: "journeys" };
const REPLAY_FROM_S = 300;
let roomId = "main";

/** @param {Record<string, (() => unknown) | false>} pages what to do on opening each; false for one not offered */
function startTabs(pages) {
  function turn() {
    const wanted = location.hash.slice(1).split("/")[0];
    const shown = Object.hasOwn(pages, wanted) && pages[wanted] ? wanted : "panel";
    for (const [name, onOpen] of Object.entries(pages)) {
      const tab = document.querySelector(`#tabs [href="#${name}"]`);
      if (tab) set(tab, { hidden: !onOpen, "aria-current": name === (UNDER[shown] ?? shown) && "page" });
      if (name === shown && find(`#page-${name}`).hidden) find("main").scrollTop = 0;
      find(`#page-${name}`).hidden = name !== shown;
      if (name === shown && onOpen) onOpen();
    }
  }
  addEventListener("hashchange", turn);
  turn();
}

/** @param {Room} room */
function startHeader(room) {
  const [clock, pace] = [find("#clock"), find("#pace")];
  document.title = `${room.plan.name} · Señalero`;
  find("#line-name").textContent = room.plan.name;
  room.watch(() => {
    const { paused, speed } = room.state.clock;
    setText(
      set(pace, { hidden: room.isReplay || (!paused && speed === 1) }),
      paused ? t("training.paused") : `×${speed}`,
    );
  });
  const tick = () => setText(clock, timeOfDay(room.now()));
  setInterval(tick, 200);
  tick();
}

/** @param {{id: string, exercise?: string, title?: Record<string, string>}[]} all those of exercises are reached through the school */
function offerRooms(all) {
  const rooms = all.filter(({ id, exercise }) => !exercise || id === roomId);
  const choice = /** @type {HTMLSelectElement} */ (set(find("#room"), { hidden: rooms.length < 2 }));
  fillChoices(
    choice,
    rooms.map(({ id, title }) => [id, title?.[language] ?? id]),
  );
  choice.value = roomId;
  choice.onchange = () => location.assign(`/?room=${encodeURIComponent(choice.value)}`);
}

function welcome() {
  const card = set(find("#welcome"), { hidden: Boolean(localStorage.getItem("welcomed")) });
  find("#welcome button").addEventListener("click", () => {
    card.hidden = true;
    localStorage.setItem("welcomed", "yes");
  });
}

/** @param {Me} me */
async function openRoom(me) {
  // A counterexample from the workshop is read like a room's recording.
  const path = query.has("proof")
    ? `/proofs/${encodeURIComponent(query.get("proof") ?? "")}/counterexamples/${Number(query.get("case"))}`
    : `/rooms/${encodeURIComponent(roomId)}`;
  const [isReplay, isBeside] = [query.has("at"), query.has("beside")];
  const { first, last } = isReplay ? await call("GET", `${path}/recording`) : { first: 0, last: 0 };
  const at = isReplay ? `?at=${Math.min(Math.max(Number(query.get("at")) || 0, first), last)}` : "";
  const [plan, state, { rooms }] = await Promise.all(
    [`${path}/line`, `${path}/state${isBeside ? "?view=desk" : at}`, "/rooms"].map((p) => call("GET", p)),
  );
  const room = new Room(path, plan, state, isReplay || isBeside ? { ...me, rights: [] } : me);
  const [live, signedIn] = [!isReplay, !isReplay && me.role !== "visitor"];
  [room.isReplay, room.isBeside] = [isReplay, isBeside];
  document.body.classList.toggle("beside", isBeside);
  find("#to-school").hidden = !me.rights.includes("command");
  find('#tabs [href="#replay"]').addEventListener("click", (event) => {
    event.preventDefault();
    location.assign(isReplay ? "#panel" : room.address(room.now() - REPLAY_FROM_S));
  });
  useNames(plan.names);
  for (const [name, colour] of Object.entries(room.plan.colours)) {
    document.documentElement.style.setProperty(`--${name}`, colour);
  }
  if (!state.lesson?.exercise) welcome();
  offerRooms(rooms);
  startHeader(room);
  chooseDesk(room);
  startPanel(room);
  startCommandLine(room);
  startRecentEvents(room);
  startCalls(room);
  startLesson(room);
  if (room.may("command")) startMessages(room);
  if (room.may("train")) startConsole(room);
  startTabs({
    panel: () => room.onTurnedTo(),
    journeys: live && startJourneys(room),
    possessions: live && startPossessions(room),
    punctuality: live && startPunctuality(room),
    graph: live && startGraph(room),
    tsrs: live && startRestrictions(room),
    ertms: live && plan.rbcs.length > 0 && startErtms(room),
    keys: live && plan.rbcs.length > 0 && startKeys(room),
    alarms: !isBeside && startAlarms(room),
    equipment: startEquipment(room),
    maintenance: signedIn && startMaintenance(room),
    control: startControl(room),
    log: startLog(room),
    cab: signedIn && startCab(room),
    training: room.may("train") && startTraining(room, offerRooms),
    users: signedIn && startUsers(room),
    about: () => {},
  });
  inEachLanguage(() => {
    find("#sourced").textContent = room.plan.sourced?.[language] ?? t("about.unstated");
    find("#invented").textContent = room.plan.invented?.[language] ?? t("about.unstated");
    answer(t(room.may("command") ? "command.hint" : "command.watching"), "hint");
    room.retell();
  });
  if (isReplay) await startReplay(room, me.rights.includes("train"));
  else keepLinked(room);
}

/** @param {Problem} problem */
function cannotOpen(problem) {
  find("main").hidden = find("footer").hidden = find("#tabs").hidden = true;
  const notice = set(find("#link-state"), { hidden: false });
  notice.replaceChildren(problem.message);
  if (problem.status === 401) askToSignIn(find("#sign-in output").textContent ?? "");
  else if (query.has("proof")) notice.append(" ", html("a", { href: "/workshop#proof" }, t("workshop.name")));
  else if (problem.status === 403) notice.append(" ", html("a", { href: "/school" }, t("school.name")));
  else if (problem.status === 404) notice.append(" ", html("a", { href: "/" }, t("link.to-main")));
  else setTimeout(() => location.reload(), 3000);
}

try {
  const me = await call("GET", "/me");
  offerSession(me);
  if (query.has("link")) {
    history.replaceState(null, "", "/");
    if (me.role === "visitor") askToSignIn(t("reason.link-used"));
  }
  const own = query.get("room") ?? (me.role === "trainee" ? me.room : "main");
  roomId = own ?? "";
  if (own) await openRoom(me);
  else location.replace("/school");
} catch (error) {
  if (!(error instanceof Problem)) throw error;
  cannotOpen(error);
}
