// The draft drawn as the desk would draw it, with its mistakes ringed, or a route lit.

import { find, html, set, svg } from "../dom.js";
import { BALISE_ZOOM } from "../panel/lineside.js";
import { drawPlan } from "../panel/plan.js";
import { Scene } from "../panel/scene.js";
import { Room } from "../room.js";
import { t, useNames } from "../texts.js";

/** @type {Subject["group"][]} */
const GROUPS = ["signals", "points", "sections", "stations", "crossings", "balises", "ends"];
const AROUND = 150;

export class DraftDrawing {
  /** @type {[string, string][]} Each ringed element, and why. */
  #ringed = [];

  /**
   * @param {Picture} picture
   * @param {{zoom: number, middle: number} | undefined} stretch that of the drawing before
   * @param {(row: number) => void} onChoice
   */
  constructor({ plan, state, places }, stretch, onChoice) {
    const frame = /** @type {any} */ (svg("svg", { id: "panel", role: "group", "aria-label": t("desk.panel") }));
    find("#drawing").replaceChildren(html("div", {}, frame));
    useNames(plan.names);
    for (const [name, colour] of Object.entries(plan.colours))
      document.documentElement.style.setProperty(`--${name}`, colour);
    this.plan = plan;
    this.atRest = state;
    this.places = places;
    this.room = new Room("", plan, state, { username: "", role: "", rights: [] });
    this.scene = new Scene(this.room, frame);
    /** @type {import("../panel/viewport.js").Viewport} */
    this.view = this.scene.view;
    this.parts = drawPlan(this.scene, frame);
    this.parts.profile.shown = false;
    this.rings = svg("g", { class: "rings" });
    this.scene.layers.trains.append(this.rings);
    this.view.onLayout = () => {
      this.parts.layOut();
      this.ring(this.#ringed);
      set(frame, { "data-zoom": this.view.zoom.toFixed(3) });
    };
    frame.addEventListener("click", (/** @type {Event} */ event) => {
      const place = places[this.scene.itemAt(event.target)?.id ?? ""];
      if (place && !this.view.dragged) onChoice(place[0]);
    });
    this.show({});
    if (stretch) this.view.follow(stretch);
    else this.view.showStation((plan.stations.find(({ interlocked }) => interlocked) ?? plan.stations[0]).id);
  }

  /** @param {Record<string, Record<string, object>>} changes to the state at rest */
  show(changes) {
    const state = /** @type {any} */ (structuredClone(this.atRest));
    for (const [group, entries] of Object.entries(changes))
      for (const [id, entry] of Object.entries(entries)) Object.assign(state[group][id], entry);
    this.room.state = state;
    const { sections, signals, points, ends, crossings, blocks } = this.parts;
    for (const group of [sections, signals, points, ends, crossings, blocks])
      for (const part of group.values()) part.show();
  }

  /** @param {Route} route */
  light(route) {
    /** @type {(ids: string[], entry: object) => [string, object][]} */
    const each = (ids, entry) => ids.map((id) => [id, entry]);
    const lies = Object.entries({ ...route.flank, ...route.overlap_points, ...route.points });
    this.show({
      sections: Object.fromEntries([
        ...each(route.overlap, { locked: true, overlap: true }),
        ...each(route.sections, { locked: true, shunt: route.kind === "shunt" }),
      ]),
      points: Object.fromEntries(lies.map(([id, position]) => [id, { position, commanded: position, locked: true }])),
      routes: { [route.id]: { state: "set" } },
    });
    this.ring(Object.keys(route.flank).map((id) => [id, "flank"]));
    this.centre([route.entry, route.exit, ...route.sections, ...route.overlap]);
  }

  /** @param {[string, string][]} ringed */
  ring(ringed) {
    this.#ringed = ringed;
    const circles = ringed.flatMap(([id, style]) => {
      const [cx, cy] = this.view.at(this.#item(id)?.place ?? [Number.NaN, 0]);
      return Number.isNaN(cx)
        ? []
        : [svg("circle", { cx, cy, r: style === "flank" ? 13 : 30, class: style, "data-ringed": id })];
    });
    this.rings.replaceChildren(...circles);
  }

  /** @param {Mistake} mistake */
  elementsOf({ element }) {
    const holds = Object.entries(this.places).filter(([, [, keys]]) => `${element} > `.startsWith(`${keys} > `));
    const longest = Math.max(...holds.map(([, [, keys]]) => keys.length));
    return holds.filter(([, [, keys]]) => keys.length === longest).map(([id]) => id);
  }

  /** @param {string[]} ids */
  centre(ids) {
    const xs = ids.flatMap((id) => this.#item(id)?.place[0] ?? []);
    if (xs.length) this.view.show(Math.min(...xs) - AROUND, Math.max(...xs) + AROUND);
  }

  /** @param {string} id */
  showBalises(id) {
    this.ring([[id, "flank"]]);
    this.view.follow({ zoom: BALISE_ZOOM, middle: this.#item(id)?.place[0] ?? 0 });
  }

  /** @param {string} id */
  #item(id) {
    return GROUPS.map((group) => this.scene.item({ group, id })).find(Boolean);
  }
}
