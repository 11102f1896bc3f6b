// An alarm in words, and what can be done to it.

import { pk, t, worded } from "../texts.js";

/** @typedef {import("../room.js").Room} Room */
/** @typedef {Alarm & {id: string}} ListedAlarm */

const SHELF_MINUTES = 30;
const ORDER = ["high", "medium", "low"];

/** @param {Alarm} alarm */
export const wantsAcknowledging = ({ state }) => state === "unacknowledged" || state === "returned";

/** @param {Alarm} alarm */
export const isShown = ({ state }) => state !== "shelved" && state !== "suppressed";

/**
 * The most pressing first.
 * @param {Room} room
 * @returns {ListedAlarm[]}
 */
export function alarmsOf(room) {
  const rank = (/** @type {Alarm} */ a) =>
    (a.state === "unacknowledged" ? 0 : a.state === "returned" ? 3 : isShown(a) ? 6 : 9) + ORDER.indexOf(a.priority);
  const alarms = Object.entries(room.state.alarms).map(([id, alarm]) => ({ id, ...alarm }));
  return alarms.sort((a, b) => rank(a) - rank(b) || b.raised_at - a.raised_at);
}

/**
 * Those of an element whose cause is still there.
 * @param {Room} room
 * @param {Subject} subject
 */
export function failuresOf(room, { group, id }) {
  return Object.values(room.state.alarms).filter(({ element, active }) => active && element === id && group !== "tsrs");
}

/**
 * Offered for any element, and more plainly for one whose equipment has failed.
 * @param {Room} room
 * @param {string} element
 * @returns {Action[]}
 */
export function callOut(room, element) {
  const items = Object.entries(room.state.equipment).filter(([id]) => id.slice(id.indexOf(" ") + 1) === element);
  const action = {
    label: `${t("said.call-maintenance")}…`,
    // A crossing shows its failure only while a train calls for it.
    rare: !items.some(([, { status }]) => status === "failed") && !Object.hasOwn(room.state.crossings, element),
    run: () => room.onMessage({ kind: "call-maintenance", element }),
  };
  return room.may("command") ? [action] : [];
}

/**
 * A local desk hears only its own stations, and one central desk only its zones.
 * @param {Room} room
 * @param {Alarm} alarm
 */
export function isOurs(room, { station, element }) {
  if (!room.desk || !station) return true;
  const reach = room.plan.rbcs.find(({ id }) => id === element)?.stations ?? [station];
  const zones = room.plan.zones.filter(({ id }) => room.state.zones[id].desk === room.desk);
  const ours = room.plan.local_desks[room.desk] ?? zones.flatMap(({ stations }) => stations);
  return reach.some((each) => ours.includes(each) || room.holds(each));
}

/**
 * @param {Room} room
 * @param {Alarm} alarm
 */
export function areaOf(room, { station, pk_start, pk_end, tracks, direction }) {
  const track = tracks.length === 1 && t("desk.track", { name: room.tracks.get(tracks[0])?.name });
  const words = [
    station && room.name(station),
    track,
    `PK ${[...new Set([pk_start, pk_end].map(pk))].join(" – ")}`,
    t(`alarms.${direction}`),
  ];
  return words.filter(Boolean).join(" · ");
}

/**
 * @param {Room} room
 * @param {ListedAlarm} alarm
 * @returns {Action[]}
 */
export function alarmActions(room, alarm) {
  /** @type {(step: string, done: string, body?: unknown) => Action} */
  const action = (step, done, body) => ({
    label: t(`alarms.${step}`, { minutes: SHELF_MINUTES }),
    run: () => room.act("POST", `/alarms/${alarm.id}/${step}`, body, () => t(`event.alarm-${done}`, { ...alarm })),
  });
  if (!room.may("acknowledge") || alarm.state === "suppressed") return [];
  if (alarm.state === "shelved") return [action("unshelve", "unshelved")];
  const shelve = alarm.active ? [action("shelve", "shelved", { minutes: SHELF_MINUTES })] : [];
  return [...(wantsAcknowledging(alarm) ? [action("acknowledge", "acknowledged")] : []), ...shelve];
}

/**
 * For the menu of an element.
 * @param {Room} room
 * @param {string} element
 */
export function acknowledgements(room, element) {
  const own = alarmsOf(room).filter((alarm) => alarm.element === element && wantsAcknowledging(alarm));
  return own.flatMap((alarm) =>
    alarmActions(room, alarm)
      .slice(0, 1)
      .map((each) => ({ ...each, label: `${each.label}: ${worded(alarm.what)}` })),
  );
}
