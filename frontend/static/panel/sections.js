// Track sections. The way that the points are set is drawn whole; their other legs are thin, with a gap.

import { set, svg } from "../dom.js";
import { t } from "../texts.js";
import { boxesAlong, pathThrough, trimStart } from "./geometry.js";
import { besideTrack } from "./labels.js";

const JOINT_GAP = 2;
const UNSET_GAP = 12;

export class SectionPart {
  /** @type {Set<number>} */
  #lit = new Set();

  /**
   * @param {import("./scene.js").Scene} scene
   * @param {string} id
   */
  constructor(scene, id) {
    this.scene = scene;
    this.id = id;
    this.drawn = scene.room.plan.drawing.sections[id];
    this.rails = svg("path", { class: "rails" });
    this.unset = svg("path", { class: "rails unset" });
    this.bar = svg("path", { class: "bar" });
    this.reach = svg("path", { class: "reach" });
    const longest = this.drawn.edges.map((edge) => edge.vertices).reduce((a, b) => (span(b) > span(a) ? b : a));
    const [first, last] = [longest[0], longest[longest.length - 1]];
    /** @type {Point} */
    this.middle = [(first[0] + last[0]) / 2, (first[1] + last[1]) / 2];
    /** How far a train's number may slide along it, to stay in view. */
    this.slack = longest.every(([, row]) => row === first[1]) ? span(longest) / 2 : 0;
    this.element = scene.add(
      "track",
      { group: "sections", id },
      this.middle,
      this.reach,
      this.bar,
      this.unset,
      this.rails,
    );
    const hasPlatform = scene.room.plan.drawing.platforms.some((platform) => platform.section === id);
    const places = () => besideTrack(scene.view.at(this.middle), "below", 16, [0, -24, 24]);
    this.labels = hasPlatform ? [] : [scene.label(scene.room.name(id), "faint", 9, 1.6, places)];
  }

  show() {
    const { room } = this.scene;
    const { occupied, locked, overlap, shunt, track, counter } = room.state.sections[this.id];
    const state = occupied ? "occupied" : overlap ? "overlap" : shunt ? "shunt" : locked ? "locked" : "free";
    const label = `${t("subject.sections")} ${room.fullName(this.id)}: ${t(`section.${state}`)}`;
    set(this.element, {
      "data-state": state,
      "data-counter": counter,
      "data-barred": room.bars(this.id).length > 0,
      "aria-label": label,
    });
    const isSet = (/** @type {[string, string]} */ [points, lie]) => room.state.points[points].position === lie;
    const paths = this.drawn.paths.filter((path) => Object.entries(path.points).every(isSet));
    // Over a diamond both ways are always open, so only the locked one is drawn whole.
    const taken = paths.filter((path) => path.edges.some((index) => this.drawn.edges[index].track === track));
    this.#lit = new Set((taken.length ? taken : paths).flatMap((path) => path.edges));
    this.element.classList.toggle("undetected", !paths.length);
    this.#draw();
  }

  lay() {
    this.#draw();
    const lines = this.drawn.edges.map((edge) => edge.vertices.map((vertex) => this.scene.view.at(vertex)));
    for (const path of [this.reach, this.bar]) set(path, { d: lines.map(pathThrough).join("") });
    return lines.flatMap((line) => boxesAlong(line, 9));
  }

  /**
   * Points off the way that is set still show how they lie.
   * @param {string} points
   * @param {number} edge
   */
  #liesFor(points, edge) {
    const position = this.scene.room.state.points[points]?.position;
    return this.drawn.paths.some((path) => path.points[points] === position && path.edges.includes(edge));
  }

  #draw() {
    const paths = ["", ""];
    for (const [index, edge] of this.drawn.edges.entries()) {
      const lit = this.#lit.has(index);
      let line = edge.vertices.map((vertex) => this.scene.view.at(vertex));
      for (const { kind, element } of edge.ends) {
        const gap =
          kind === "joint" ? JOINT_GAP : kind === "points" && !lit && !this.#liesFor(element, index) ? UNSET_GAP : 0;
        line = trimStart(line, gap).reverse();
      }
      paths[Number(lit)] += pathThrough(line);
    }
    set(this.unset, { d: paths[0] });
    set(this.rails, { d: paths[1] });
  }
}

/** @param {Point[]} line */
function span(line) {
  return Math.abs(line[line.length - 1][0] - line[0][0]);
}
