// The alarms beside the panel, their count on every page, and their own page.

import { attempt } from "../api.js";
import { button, buttons, fillTable, find, form, html, row, set, setText } from "../dom.js";
import { eventRow, KINDS, latest } from "../pages/log.js";
import { moment, t, timeOfDay, worded } from "../texts.js";
import { Bell } from "./bell.js";
import { alarmActions, alarmsOf, areaOf, callOut, isOurs, isShown, wantsAcknowledging } from "./facts.js";

const MOST_CARDS = 3;
/** @type {Record<string, string>} */
const MARKS = { high: "▲▲", medium: "▲", low: "△" };

/** @param {import("../room.js").Room} room */
export function startAlarms(room) {
  const [page, cards, tab, bell] = [
    find("#page-alarms"),
    find("#alarm-cards"),
    find('#tabs [href="#alarms"]'),
    new Bell(room),
  ];
  const title = document.title;
  const controls = form("#alarm-form", () => {
    const alarms = alarmsOf(room)
      .filter((each) => wantsAcknowledging(each) && isOurs(room, each))
      .map(({ id }) => id);
    return alarms.length && room.act("POST", "/alarms/acknowledge", { alarms }, () => t("alarms.all-acknowledged"));
  });

  /** @param {import("./facts.js").ListedAlarm} alarm */
  function heading({ what, element, station, kind, active }) {
    const go = () => {
      // A detector is not on the panel, but the restriction that it has imposed is.
      const imposed = Object.keys(room.state.tsrs).find((id) => room.state.tsrs[id].responsible === element);
      if (kind === "detector" && imposed) room.show({ group: "tsrs", id: imposed });
      else if (kind.startsWith("tsr-")) location.hash = "tsrs";
      else if (kind === "authentication") location.hash = "keys";
      else room.locate(element, station);
    };
    return button(active ? worded(what) : t("event.alarm-cleared", { what }), go, { class: "link" });
  }

  /** @param {import("./facts.js").ListedAlarm} alarm */
  const stateOf = ({ state, shelved_until }) => t(`alarms.state-${state}`, { time: timeOfDay(shelved_until ?? 0) });

  /** @param {import("./facts.js").ListedAlarm} alarm */
  const marked = ({ priority, state }) => ({ "data-priority": priority, "data-state": state });

  function show() {
    const alarms = alarmsOf(room);
    const ours = alarms.filter((each) => isShown(each) && isOurs(room, each));
    const waiting = ours.filter(wantsAcknowledging).length;
    set(tab, { "data-count": ours.length > 0 && ours.length, class: waiting > 0 && "waiting" });
    document.title = waiting ? `(${waiting}) ${title}` : title;
    cards.hidden = !ours.length;
    setText(find("#alarm-cards h2 a"), t("alarms.heading", { count: ours.length, waiting }));
    find("#alarm-cards ol").replaceChildren(
      ...ours.slice(0, MOST_CARDS).map((alarm) => {
        const small = [
          `${MARKS[alarm.priority]} ${timeOfDay(alarm.raised_at)}`,
          areaOf(room, alarm),
          stateOf(alarm),
        ].join(" · ");
        const first = wantsAcknowledging(alarm) ? alarmActions(room, alarm).slice(0, 1) : [];
        return html(
          "li",
          { class: "card", ...marked(alarm) },
          heading(alarm),
          html("small", {}, small),
          buttons(first),
        );
      }),
    );
    const rows = alarms.map((alarm) => {
      const priority = `${MARKS[alarm.priority]} ${t(`alarms.${alarm.priority}`)}`;
      const line = row(
        moment(alarm.raised_at),
        priority,
        heading(alarm),
        stateOf(alarm),
        areaOf(room, alarm),
        buttons([...alarmActions(room, alarm), ...callOut(room, alarm.element).filter(({ rare }) => !rare)]),
      );
      return set(line, marked(alarm));
    });
    fillTable(find("#alarm-rows"), rows, t("alarms.none"));
    controls.all.disabled = !waiting;
    set(controls.sound, { "aria-pressed": String(bell.isOn) });
    controls.notify.hidden = globalThis.Notification?.permission !== "default";
    if (!page.hidden) attempt(showHistory());
  }

  async function showHistory() {
    const events = await latest(room, KINDS.alarms, { limit: "100" });
    fillTable(
      find("#alarm-history"),
      events.map((event) => eventRow(room, event)),
      t("log.empty"),
    );
  }

  controls.hidden = !room.may("acknowledge");
  controls.sound.addEventListener("click", () => {
    bell.toggle();
    show();
  });
  controls.notify.addEventListener("click", () => Notification.requestPermission().then(show));
  room.watch((patch) => (patch.alarms || patch.zones || patch.equipment) && show());
  return show;
}
