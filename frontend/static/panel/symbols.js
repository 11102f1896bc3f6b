// Signals, points and the ends of tracks.

import { set, svg } from "../dom.js";
import { t } from "../texts.js";
import { boxAround } from "./geometry.js";
import { besideTrack } from "./labels.js";

/** Below this zoom a signal is only its lamp. */
export const DETAIL_ZOOM = 0.5;

/** @type {Record<string, string>} */
const BAR_MARKS = { origin: "BS", destination: "BD", moving: "BA", passage: "BIA" };

/**
 * A lamp carries a semaphore's arm, so that its colour is never the only sign.
 * @type {Record<string, string>}
 */
const ARMS = { red: "M-4 0h8", yellow: "M-3 3l6-6", green: "M0-4v8", white: "M-3 3l6-6", "second-yellow": "M-3 3l6-6" };

/**
 * A name carries the mnemonics of what is in force on its element, bars above all.
 * @param {import("./scene.js").Scene} scene
 * @param {Element} label
 * @param {string} id
 * @param {(string | false | undefined)[]} notes
 */
function rename({ room, view }, label, id, notes) {
  const bars = room.bars(id).map((bar) => BAR_MARKS[bar]);
  const name = [room.name(id), ...notes, ...bars].filter(Boolean).join(" ");
  label.classList.toggle("barred", bars.length > 0);
  if (label.textContent === name) return;
  label.textContent = name;
  view.layOut();
}

export class SignalPart {
  /**
   * @param {import("./scene.js").Scene} scene
   * @param {string} id
   */
  constructor(scene, id) {
    this.scene = scene;
    this.id = id;
    this.drawn = scene.room.plan.drawing.signals[id];
    this.forward = this.drawn.faces === "up" ? 1 : -1;
    this.kind = scene.room.signals.get(id)?.kind;
    this.lamps = svg("g");
    this.marker = svg("rect", { class: "marker", x: -25, y: -4, width: 8, height: 8 });
    this.body = svg(
      "g",
      {},
      svg("rect", { class: "reach", x: -25, y: -11, width: 37, height: 22, rx: 6 }),
      svg("path", { class: "mast", d: "M0 0h-21m0-6v12" }),
      this.marker,
      this.lamps,
    );
    this.element = scene.add("symbols", { group: "signals", id }, [this.drawn.x, this.drawn.y], this.body);
    const isMain = this.kind !== "shunt" && this.kind !== "limit";
    const name = scene.label(
      scene.room.name(id),
      isMain ? "signal-name" : "shunt-name",
      isMain ? 2 : 3.5,
      DETAIL_ZOOM,
      (width) => {
        const [x, y] = this.#lamp();
        const outward = this.drawn.side === "above" ? -17 : 17;
        return [
          [x - this.forward * (30 + width / 2), y],
          [x - this.forward * 10, y + outward],
          [x + this.forward * (12 + width / 2), y],
          [x - this.forward * (width / 2 - 6), y + outward],
          [x - this.forward * (27 + width / 2), y + outward / 3],
          [x - this.forward * 9, y - Math.sign(outward) * (scene.view.aside + 15)],
        ];
      },
    );
    this.name = name.element;
    set(this.name, { "data-for": id });
    this.labels = [name];
  }

  show() {
    const { room } = this.scene;
    const { aspect, fleeting, closed, failed_lamps, standing_order } = room.state.signals[this.id];
    const lamps = room.plan.lamps[aspect].map((colour, index) => {
      const face =
        this.kind === "shunt"
          ? svg("rect", { x: -5.5, y: -5.5, width: 11, height: 11, rx: 1 })
          : svg("circle", { r: 6.5 });
      const lamp = svg(
        "g",
        { transform: `translate(${-13 * index} 0)` },
        face,
        svg("path", { class: "arm", d: ARMS[colour] }),
      );
      lamp.style.fill = `var(--${colour})`;
      return lamp;
    });
    if (!lamps.length) lamps.push(svg("g", { class: "dark" }, svg("circle", { r: 6 })));
    if (failed_lamps.length) lamps.push(svg("path", { class: "lamp-out", d: "M-15-5l7 10m0-10l-7 10" }));
    this.lamps.replaceChildren(
      ...(this.kind === "limit" ? [svg("path", { class: "limit", d: "M-6 0l6-6 6 6-6 6z" })] : lamps),
    );
    const label = `${t("subject.signals")} ${room.fullName(this.id)}: ${t(`aspect.${aspect}`)}`;
    const route = room.routeFrom(this.id)?.state;
    const waiting = (route === "setting" || route === "set") && aspect === "stop";
    const marker = route === "releasing" ? route : closed ? "closed" : waiting ? "waiting" : undefined;
    set(this.element, { "data-aspect": aspect, "data-marker": marker, "aria-label": label });
    const order = { stored: "ID", "on-approach": "FAI" }[standing_order];
    rename(this.scene, this.name, this.id, [fleeting && "SA", order]);
  }

  /** @returns {Point} */
  #lamp() {
    const { view } = this.scene;
    const [x, y] = view.at([this.drawn.x, this.drawn.y]);
    const [back, out] = view.zoom < DETAIL_ZOOM ? [3, 12] : [9, view.aside];
    return [x - this.forward * back, y + (this.drawn.side === "above" ? -out : out)];
  }

  lay() {
    const [x, y] = this.#lamp();
    const small = this.scene.view.zoom < DETAIL_ZOOM;
    const scale = small ? 0.65 : 1;
    set(this.body, { transform: `translate(${Math.round(x)} ${y}) scale(${this.forward * scale} ${scale})` });
    return [small ? boxAround([x, y], 18, 10) : boxAround([x - this.forward * 9, y], 33, 14)];
  }
}

export class PointsPart {
  /**
   * @param {import("./scene.js").Scene} scene
   * @param {string} id
   */
  constructor(scene, id) {
    this.scene = scene;
    this.id = id;
    const { x, y, side } = scene.room.plan.drawing.points[id];
    /** @type {Point} */
    this.place = [x, y];
    const parts = [svg("circle", { class: "reach", r: 11 }), svg("circle", { class: "lock", r: 3.5 })];
    this.element = scene.add(
      "symbols",
      { group: "points", id },
      this.place,
      ...parts,
      svg("text", { class: "doubt" }, "?"),
    );
    const places = () => besideTrack(scene.view.at(this.place), side, 16, [0, -8, 8, -16, 16, -24, 24, -32, 32]);
    this.labels = [scene.label(scene.room.name(id), "points-name", 4, DETAIL_ZOOM, places)];
    set(this.labels[0].element, { "data-for": id });
  }

  show() {
    const { room } = this.scene;
    const { position, locked } = room.state.points[this.id];
    const label = `${t("subject.points")} ${room.fullName(this.id)}: ${t(`position.${position}`)}`;
    set(this.element, { "data-position": position, "data-locked": locked, "aria-label": label });
    rename(this.scene, this.labels[0].element, this.id, [room.state.points[this.id].trailed && t("desk.trailed")]);
  }

  lay() {
    set(this.element, { transform: `translate(${this.scene.view.at(this.place)})` });
    return [];
  }
}

/**
 * A buffer stop, or the place where a track leaves the line.
 * @param {import("./scene.js").Scene} scene
 * @param {string} id
 */
export function endPart(scene, id) {
  const { room, view } = scene;
  const { x, y, faces } = room.plan.drawing.ends[id];
  const forward = faces === "up" ? 1 : -1;
  const isBuffer = Object.values(room.plan.drawing.sections).some(({ edges }) =>
    edges.some(({ ends }) => ends.some((end) => end.element === id && end.kind === "buffer")),
  );
  const shape = svg("path", isBuffer ? { class: "buffer", d: "M0-6v12" } : { class: "portal", d: "M4-7l11 7-11 7z" });
  const reach = svg("rect", { class: "reach", x: -8, y: -12, width: 28, height: 24, rx: 6 });
  const element = scene.add("symbols", { group: "ends", id }, [x, y], reach, shape);
  set(element, { "aria-label": room.fullName(id) });
  /** @type {import("./labels.js").Label["places"]} */
  const places = (width) => {
    const [left, top] = view.at([x, y]);
    const beside = besideTrack([left - (forward * width) / 2, top], "above", 18, [0]);
    return [[left + forward * (22 + width / 2), top], ...beside];
  };
  const name = scene.label(room.name(id), "faint", isBuffer ? 8 : 3, 0, places);
  return {
    labels: [name],
    show() {
      name.fromZoom = isBuffer && !room.bars(id).length ? 1.6 : 0;
      rename(scene, name.element, id, []);
    },
    lay() {
      const [left, top] = view.at([x, y]);
      set(element, { transform: `translate(${left} ${top}) scale(${forward} 1)` });
      return [boxAround([left + forward * (isBuffer ? 0 : 9), top], isBuffer ? 6 : 14, isBuffer ? 12 : 16)];
    },
  };
}
