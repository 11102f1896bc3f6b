// The whole line in a strip, with a frame round the part that the panel shows.

import { isShown, wantsAcknowledging } from "../alarms/facts.js";
import { find, set, svg } from "../dom.js";
import { isOutOfTouch } from "../ertms/facts.js";
import { t } from "../texts.js";
import { between, clamp, pathThrough, placeOn } from "./geometry.js";
import { inForce, restrictedStretches } from "./restrictions.js";
import { APART } from "./scenery.js";
import { whileDragging } from "./viewport.js";

const MIDDLE = 52;
/** How far from the middle the outermost track lies, at most: the trains' numbers stand beyond. */
const REACH = 10;
/** Of the line's length: a row with this much track is one of its running lines. */
const RUNNING_SHARE = 0.3;
const MOST_BROAD_MARKS = 50;
/** The height of stations' names: those of a second branch stand under the strip. */
const NAMES = [16, 90];

/**
 * The rows of the running lines, from the top.
 * @param {Vertex[][]} tracks
 * @param {number} width
 */
function runningRows(tracks, width) {
  /** @type {Map<number, number>} */
  const lengths = new Map();
  for (const track of tracks) {
    for (const [index, [, x, row]] of track.slice(1).entries())
      lengths.set(row, (lengths.get(row) ?? 0) + x - track[index][1]);
  }
  const least = Math.min(width * RUNNING_SHARE, Math.max(...lengths.values()));
  return [...lengths.keys()].filter((row) => (lengths.get(row) ?? 0) >= least).sort((a, b) => a - b);
}

export class Overview {
  #scale = 0;
  #strip = find("#overview");
  #still = svg("g");
  #trains = svg("g", { "aria-hidden": "true" });
  #alarms = svg("g", { "aria-hidden": "true" });
  #frame = svg("rect", { class: "frame", y: 4, rx: 5 });

  /**
   * @param {import("../room.js").Room} room
   * @param {import("./viewport.js").Viewport} view
   */
  constructor(room, view) {
    const { drawing } = room.plan;
    this.room = room;
    this.view = view;
    const through = Object.entries(drawing.tracks).filter(([id]) => !id.includes(":"));
    this.lines = (through.length ? through : Object.entries(drawing.tracks)).map(([, track]) => track);
    const rows = runningRows(this.lines, drawing.width);
    /** The first row of a second branch. */
    this.branch = rows.find((row, index) => index && row - rows[index - 1] >= APART) ?? Infinity;
    const steps = rows.map((row, index) => index + Number(row >= this.branch));
    const last = steps[steps.length - 1];
    const pitch = Math.min(REACH, (2 * REACH) / last);
    /** From a row to its height in the strip. Sidings are drawn in close to the running lines. */
    this.heights = [
      [rows[0] - 1, MIDDLE - REACH],
      ...rows.map((row, index) => [row, MIDDLE + (steps[index] - last / 2) * pitch]),
      [rows[rows.length - 1] + 1, MIDDLE + REACH],
    ];
    this.#strip.classList.toggle("branching", this.branch < Infinity);
    set(this.#frame, { height: this.branch < Infinity ? 96 : 78 });
    this.stations = room.plan.stations.map((station) => this.#station(station));
    set(this.stations[0].element, { tabindex: 0 });
    this.#strip.append(
      this.#frame,
      this.#still,
      ...this.stations.map(({ element }) => element),
      this.#trains,
      this.#alarms,
    );
    this.#alarms.append(...this.stations.map(({ alarm }) => alarm));
    /** @param {PointerEvent} event */
    const xOf = (event) => (event.clientX - this.#strip.getBoundingClientRect().left) / this.#scale;
    this.#strip.addEventListener("pointerdown", (event) => {
      view.showAbout(xOf(event));
      whileDragging((moved) => view.centre(xOf(moved)));
    });
  }

  /** @param {Plan["stations"][number]} station */
  #station({ id, name, interlocked }) {
    const { room, view } = this;
    const { x, x_start, x_end } = room.plan.drawing.stations[id];
    const own = room.plan.drawing.platforms.filter(({ section }) => section.startsWith(`${id}:`));
    const side = Number(own.length > 0 && own.every(({ y }) => y > this.branch - APART / 2));
    const half = interlocked && room.plan.stations.length <= MOST_BROAD_MARKS ? 5 : 2;
    const [y, height] = this.branch < Infinity ? [side ? MIDDLE + 1 : MIDDLE - 13, 12] : [MIDDLE - 12, 24];
    const [label, title] = [svg("text", { y: NAMES[side] }, name), svg("title")];
    const alarm = svg("path", {
      class: "alarm",
      d: `M0 ${y + height / 2 - 9}l9 16h-18z M0 ${y + height / 2 - 3}v5m0 1.5v2`,
    });
    const element = svg(
      "g",
      { class: "station", role: "button", tabindex: -1, "data-station": id },
      title,
      svg("rect", { x: -half, y, width: 2 * half, height, rx: 2 }),
      label,
    );
    element.addEventListener("pointerdown", (event) => event.stopPropagation());
    element.addEventListener("click", () => view.showStation(id));
    element.addEventListener("keydown", ({ key }) => {
      const next = { ArrowLeft: element.previousElementSibling, ArrowRight: element.nextElementSibling }[key];
      if (["Enter", " "].includes(key)) view.showStation(id);
      if (!(next instanceof SVGElement && next.matches(".station"))) return;
      set(element, { tabindex: -1 });
      set(next, { tabindex: 0 }).focus();
    });
    const isEnd = room.plan.services.some((each) => [each.origin, each.destination].includes(id));
    return { id, element, alarm, label, title, side, x, isEnd, size: own.length ? x_end - x_start : 0 };
  }

  /**
   * @param {Point} place
   * @returns {Point}
   */
  #at([x, row]) {
    return [x * this.#scale, between(this.heights, row, 1)];
  }

  lay() {
    const { tracks, width } = this.room.plan.drawing;
    this.#scale = this.#strip.getBoundingClientRect().width / width;
    /** @param {Point[]} line */
    const d = (line) => pathThrough(line.map((place) => this.#at(place)));
    const tsrs = Object.values(this.room.state.tsrs).filter((tsr) => inForce(tsr) && tracks[tsr.track]);
    let free = 0;
    this.speeds = tsrs
      .map(({ track, pk_start, pk_end, speed }) => ({
        speed,
        x: this.#at(placeOn(tracks[track], (pk_start + pk_end) / 2))[0],
      }))
      .sort((a, b) => a.x - b.x)
      .filter(({ x }) => {
        if (x < free) return false;
        free = x + 26;
        return true;
      });
    this.#still.replaceChildren(
      ...this.lines.map((track) => svg("path", { class: "line", d: d(track.map(([, x, row]) => [x, row])) })),
      svg("path", { class: "tsr", d: restrictedStretches(this.room).map(d).join("") }),
      ...this.speeds.map(({ speed, x }) => svg("text", { class: "tsr-speed", x, y: MIDDLE + 22 }, String(speed))),
    );
    // Where names would touch, that of a station where trains start or end stays, or else that of the larger.
    /** @type {number[][][]} */
    const taken = [[], []];
    const measured = this.stations.map((each) => ({ ...each, half: each.label.getComputedTextLength() / 2 + 4 }));
    measured.sort((a, b) => Number(b.isEnd) - Number(a.isEnd) || b.size - a.size || a.x - b.x);
    for (const { element, alarm, label, side, x, half } of measured) {
      const middle = clamp(x * this.#scale, half, width * this.#scale - half);
      const fits = taken[side].every(([left, right]) => middle + half < left || middle - half > right);
      for (const part of [element, alarm]) set(part, { transform: `translate(${x * this.#scale} 0)` });
      set(label, { x: middle - x * this.#scale }).classList.toggle("unplaced", !fits);
      if (fits) taken[side].push([middle - half, middle + half]);
    }
  }

  /** With who holds each, and whether it has alarms. */
  markStations() {
    const { room } = this;
    const alarms = Map.groupBy(Object.values(room.state.alarms).filter(isShown), ({ station }) => station);
    for (const { id, element, alarm, title } of this.stations) {
      const own = alarms.get(id) ?? [];
      const waiting = own.filter(wantsAcknowledging).length;
      title.textContent =
        room.name(id) + (own.length ? ` · ${t("alarms.heading", { count: own.length, waiting })}` : "");
      set(element, { "data-control": room.state.stations[id].control });
      set(alarm, { "data-alarms": own.length > 0 && (waiting ? "waiting" : "seen") });
    }
  }

  frame() {
    const { left, width, zoom, drawing } = this.view;
    const [from, to] = [left, left + width].map((x) => clamp(x / zoom, 4, drawing.width - 4) * this.#scale);
    set(this.#frame, { x: from, width: to - from });
  }

  /** @param {(train: Train) => Point} placeOf */
  showTrains(placeOf) {
    const trains = Object.entries(this.room.state.trains).map(([number, train]) => ({
      number,
      at: this.#at(placeOf(train)),
      style: `train ${isOutOfTouch(train.level_2) ? "waiting" : ""} ${train.level_2?.attention.length ? "attention" : train.level_2 || !this.room.plan.rbcs.length ? "" : "other"}`,
    }));
    const taken = [0, 0];
    const drawn = trains
      .sort((first, second) => first.at[0] - second.at[0])
      .flatMap(({ number, style, at: [cx, cy] }) => {
        const dot = svg("circle", { class: style, cx, cy, r: 4.5 });
        const [side, half] = [Number(cy > MIDDLE), number.length * 4];
        const x = clamp(cx, half, this.room.plan.drawing.width * this.#scale - half);
        const meetsSpeed = side && this.speeds?.some((each) => Math.abs(each.x - x) < half + 12);
        if (x - half < taken[side] || meetsSpeed) return [dot];
        taken[side] = x + half;
        return [dot, svg("text", { class: style, x, y: MIDDLE + (side ? 22 : -20) }, number)];
      });
    this.#trains.replaceChildren(...drawn);
  }
}
