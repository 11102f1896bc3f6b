// The panel's layers, and a register of everything on it that can be chosen.

import { svg } from "../dom.js";
import { BALISE_ZOOM } from "./lineside.js";
import { Viewport } from "./viewport.js";

/** @typedef {Subject & {element: SVGGElement, place: Point}} Item */

/** @param {Subject} subject */
const keyOf = ({ group, id }) => `${group} ${id}`;

export class Scene {
  /** @type {Map<string, Item>} */
  #items = new Map();
  /** @type {Subject | undefined} */
  #chosen;

  /**
   * @param {import("../room.js").Room} room
   * @param {HTMLElement} frame
   */
  constructor(room, frame) {
    this.room = room;
    const labels = svg("g", { "aria-hidden": "true" });
    const [ground, track, balises, symbols, plates, trains] = Array.from({ length: 6 }, () => svg("g"));
    this.layers = { ground, track, balises, symbols, labels, plates, trains };
    const world = svg("g", {}, ...Object.values(this.layers));
    // Text in SVG has no background of its own.
    const onRed = svg(
      "filter",
      { id: "on-red", x: -0.03, y: 0, width: 1.06, height: 1, "color-interpolation-filters": "sRGB" },
      svg("feFlood", { "flood-color": "#c22626" }),
      svg("feComposite", { in: "SourceGraphic" }),
    );
    frame.append(onRed, world);
    this.view = new Viewport(frame, world, room.plan.drawing);
    this.view.lacksNames = (station) => Boolean(labels.querySelector(`.unplaced[data-for^="${CSS.escape(station)}:"]`));
  }

  /**
   * @param {keyof Scene["layers"]} layer
   * @param {Subject} subject
   * @param {Point} place
   * @param {...SVGElement} shapes
   */
  add(layer, subject, place, ...shapes) {
    const element = svg("g", { class: subject.group, "data-id": subject.id, role: "button", tabindex: -1 }, ...shapes);
    element.classList.toggle("chosen", Boolean(this.#chosen && keyOf(this.#chosen) === keyOf(subject)));
    this.layers[layer].append(element);
    this.#items.set(keyOf(subject), { ...subject, element, place });
    return element;
  }

  /** @param {Subject} subject */
  remove(subject) {
    this.item(subject)?.element.remove();
    this.#items.delete(keyOf(subject));
  }

  /**
   * @param {Subject} subject
   * @param {Point} place
   */
  moved(subject, place) {
    const item = this.item(subject);
    if (item) item.place = place;
  }

  /** @param {Subject} subject */
  item(subject) {
    return this.#items.get(keyOf(subject));
  }

  /** @param {Subject} subject */
  highlight(subject) {
    if (this.#chosen) this.item(this.#chosen)?.element.classList.remove("chosen");
    this.#chosen = subject;
    this.item(subject)?.element.classList.add("chosen");
  }

  /**
   * Greys out the track and signals of a station whose interlocking tells nothing.
   * @param {string} station
   * @param {boolean} dead
   */
  distrust(station, dead) {
    for (const { id, group, element } of this.#items.values()) {
      if (id.startsWith(`${station}:`) && group !== "crossings") element.classList.toggle("no-data", dead);
    }
  }

  /** Marks what is real equipment, over the field link. */
  markWired() {
    for (const item of this.#items.values()) item.element.classList.toggle("wired", this.room.isWired(item));
  }

  /** @param {string[]} elements those whose alarms wait to be acknowledged */
  markAlarmed(elements) {
    const alarmed = new Set(elements);
    for (const { id, group, element } of this.#items.values())
      element.classList.toggle("alarmed", group !== "tsrs" && alarmed.has(id));
  }

  /**
   * A name stands for its element.
   * @param {EventTarget | null} target
   */
  itemAt(target) {
    const hit = target instanceof Element ? target.closest("[data-id], [data-for], [data-tsr]") : null;
    const [named, tsr] = [hit?.getAttribute("data-for"), hit?.getAttribute("data-tsr")];
    if (tsr) return this.item({ group: "tsrs", id: tsr });
    if (named) return this.item({ group: "signals", id: named }) ?? this.item({ group: "points", id: named });
    return [...this.#items.values()].find(({ element }) => element === hit);
  }

  /**
   * The next item that way, for the arrow keys: along the same row, or else in the nearest other row.
   * @param {Item | undefined} from
   * @param {Point} way
   */
  neighbour(from, [dx, dy]) {
    const [x, y] = from?.place ?? [(this.view.left + this.view.width / 2) / this.view.zoom, 0];
    /** @param {Item} item */
    const cost = ({ place }) => Math.abs(place[0] - x) + Math.abs(place[1] - y) * (dx ? 2000 : 150);
    /** @param {Item} item */
    const isThatWay = ({ place }) => !from || (place[0] - x) * dx + (place[1] - y) * dy > 0.01;
    return [...this.#items.values()]
      .filter((item) => isThatWay(item) && (item.group !== "balises" || this.view.zoom >= BALISE_ZOOM))
      .sort((first, second) => cost(first) - cost(second))
      .at(0);
  }

  /**
   * @param {string} text
   * @param {string} style
   * @param {number} rank
   * @param {number} fromZoom
   * @param {import("./labels.js").Label["places"]} places
   * @returns {import("./labels.js").Label}
   */
  label(text, style, rank, fromZoom, places) {
    const element = svg("text", { class: `label unplaced ${style}` }, text);
    this.layers.labels.append(element);
    return { element, rank, fromZoom, places };
  }
}
