// What stands still on the panel: station names, platforms and the kilometre ruler.

import { set, svg } from "../dom.js";
import { holderOf } from "../pages/control.js";
import { inEachLanguage, t } from "../texts.js";
import { between, boxAround } from "./geometry.js";
import { holdsDeparture, protectionWords } from "./protection.js";
import { DETAIL_ZOOM } from "./symbols.js";

/** @typedef {import("./scene.js").Scene} Scene */
/** @typedef {import("./labels.js").Part} Part */

/** Rows left empty between two tracks that make them two lines, with room for a name between. */
export const APART = 3;

/**
 * @param {Drawing} drawing
 * @param {number} from
 * @param {number} to
 */
function rowsWithTrack(drawing, from, to) {
  return Object.values(drawing.tracks).flatMap((track) => {
    const byX = track.map(([, x, row]) => [x, row]);
    if (byX[0][0] > to || byX[byX.length - 1][0] < from) return [];
    return [
      between(byX, from, 1),
      between(byX, to, 1),
      ...byX.filter(([x]) => x > from && x < to).map(([, row]) => row),
    ];
  });
}

/**
 * The highest and lowest rows that have track between two places.
 * @param {Drawing} drawing
 * @param {number} from
 * @param {number} to
 */
export function rowsBetween(drawing, from, to) {
  const rows = rowsWithTrack(drawing, from, to);
  return rows.length ? [Math.min(...rows), Math.max(...rows)] : [drawing.top, drawing.bottom];
}

/** @param {State["stations"][string]} station */
export function votingOf({ voting, shut_out }) {
  if (!voting) return "";
  const processors = shut_out?.join(", ").toUpperCase();
  return processors ? t("desk.shut-out", { voting, processors }) : t(`voting.${voting}`);
}

/**
 * @param {Scene} scene
 * @param {Plan["stations"][number]} station
 * @returns {Part}
 */
export function stationPart(scene, station) {
  const { view, room } = scene;
  const { x } = room.plan.drawing.stations[station.id];
  const own = room.plan.drawing.platforms.filter(({ section }) => section.startsWith(`${station.id}:`));
  /**
   * The top row of its own line, where a branch runs under another.
   * @param {number} reach
   */
  const topRow = (reach) => {
    if (!own.length) return rowsBetween(room.plan.drawing, x - reach, x + reach)[0];
    const upwards = rowsWithTrack(room.plan.drawing, x - reach, x + reach).sort((a, b) => b - a);
    return upwards.reduce(
      (top, row) => (row < top && top - row < APART ? row : top),
      Math.min(...own.map(({ y }) => y)),
    );
  };
  const name = svg("text", { class: station.interlocked ? "station-name" : "halt-name" }, station.name.toUpperCase());
  const plate = svg("rect", { class: "plate", y: -15, height: 30, rx: 5 });
  const element = scene.add(
    "plates",
    { group: "stations", id: station.id },
    [x, topRow(120) - 1],
    ...(station.interlocked ? [plate] : []),
    name,
  );
  element.classList.add("label");
  /** @returns {Point} */
  const centre = () => {
    const reach = Math.max(120, 70 / view.zoom);
    const [[left, y], [highest]] = [view.at([x, topRow(reach)]), rowsBetween(room.plan.drawing, x - reach, x + reach)];
    const above =
      topRow(reach) > highest ? Math.min(92, (APART * view.rowHeight) / 2 + 12) : station.interlocked ? 92 : 62;
    return [left, Math.max(20, y - above)];
  };
  const control = scene.label("", "faint", 6, DETAIL_ZOOM, () => [[centre()[0], centre()[1] + 26]]);
  room.watch((patch) => {
    if (!station.interlocked || !(patch.stations?.[station.id] || patch.bars)) return;
    const { power, alive, shut_out } = room.state.stations[station.id];
    const protection = protectionWords(room, station.id);
    const words = [
      station.id,
      holderOf(room, station.id),
      room.bars(station.id).length && "BCA",
      power !== "mains" && t(`power.${power}`),
      shut_out?.length && votingOf(room.state.stations[station.id]),
      !alive && t("desk.no-data"),
      ...protection,
    ];
    set(element, { "data-control": room.state.stations[station.id].control });
    const caption = words.filter(Boolean).join(" · ");
    if (caption === control.element.textContent) return;
    control.element.textContent = caption;
    control.element.classList.toggle(
      "barred",
      power !== "mains" || !alive || Boolean(shut_out?.length || protection.length),
    );
    view.layOut();
  });
  let width = 0;
  return {
    labels: [{ element, rank: station.interlocked ? 0 : 3, fromZoom: 0, places: () => [centre()] }, control],
    measure() {
      width = name.getComputedTextLength() + 28;
    },
    lay() {
      set(plate, { x: -width / 2, width });
      return [];
    },
  };
}

/**
 * @param {Scene} scene
 * @param {Drawing["platforms"][number]} platform
 * @returns {Part}
 */
export function platformPart(scene, { x_start, x_end, y, side, track, section }) {
  const { view, room } = scene;
  const bar = svg("rect", { class: "platform", rx: 2, visibility: side === "none" && "hidden" });
  const name = svg("text", { class: "track-name" });
  scene.layers.ground.append(bar, name);
  const show = () => {
    const holds = holdsDeparture(room, section);
    const words = [t("desk.track", { name: room.tracks.get(track)?.name }), holds && t("national.departure")];
    name.textContent = words.filter(Boolean).join(" · ");
    bar.classList.toggle("holding", holds);
  };
  inEachLanguage(show);
  room.watch((patch) => patch.sections?.[section] && show());
  return {
    labels: [],
    lay() {
      const [[left, top], [right]] = [view.at([x_start, y]), view.at([x_end, y])];
      const far = view.zoom < DETAIL_ZOOM;
      // Drawn shorter as the view draws back, to leave room for the names of the signals at its ends.
      const width = far ? right - left : Math.max(50, right - left - 2 * Math.max(0, 80 * (1 - view.zoom)));
      /** @type {Point} */
      const centre = [(left + right) / 2, top + (side === "below" ? view.aside : -view.aside)];
      const box = boxAround(centre, width, far ? 8 : 14);
      set(bar, { x: box.left, y: box.top, width, height: box.bottom - box.top });
      set(name, { x: centre[0], y: centre[1] });
      return [box];
    },
  };
}

/**
 * @param {Scene} scene
 * @returns {Part}
 */
export function rulerPart(scene) {
  const { view, room } = scene;
  const { axis } = room.plan.drawing;
  const [first, last] = [axis[0], axis[axis.length - 1]];
  const kilometres = Array.from(
    { length: Math.floor(last[0]) - Math.ceil(first[0]) + 1 },
    (_, n) => Math.ceil(first[0]) + n,
  );
  const rule = svg("path", { class: "ruler" });
  scene.layers.ground.append(rule);
  const xOf = (/** @type {number} */ km) => between(axis, km, 1) * view.zoom;
  return {
    labels: kilometres.map((km) =>
      scene.label(String(km), "faint", km % 5 ? 7 : 6, 0, () => [[xOf(km), view.height - 14]]),
    ),
    lay() {
      const y = view.height - 32;
      const ticks = kilometres.map((km) => `M${xOf(km)} ${y - 4}v8`);
      set(rule, { d: `M${xOf(first[0])} ${y}H${xOf(last[0])}${ticks.join("")}` });
      return [{ left: 0, right: xOf(last[0]), top: y - 4, bottom: y + 4 }];
    },
  };
}
