// Temporary speed restrictions along the track, and the speed profile of one main track.

import { set, svg } from "../dom.js";
import { stateOf } from "../restrictions/facts.js";
import { t } from "../texts.js";
import { boxesAlong, pathThrough, placeOn, stretchOf } from "./geometry.js";

/** A long restriction repeats its sign this often, in pixels, so that one is always in view. */
const SIGN_EVERY = 800;
/** Past this many, only the chosen one has a sign; the list has the rest. */
const MOST_DRAWN = 150;

/** @param {Tsr} tsr */
export const inForce = (tsr) => tsr.state !== "proposed";

/**
 * The parts of the line under any restriction in force, those that overlap as one.
 * @param {import("../room.js").Room} room
 */
export function restrictedStretches(room) {
  const { tracks } = room.plan.drawing;
  const tsrs = Object.values(room.state.tsrs).filter((tsr) => inForce(tsr) && tracks[tsr.track]);
  return [...Map.groupBy(tsrs, (tsr) => tsr.track)].flatMap(([track, own]) => {
    /** @type {number[][]} */
    const spans = [];
    for (const { pk_start, pk_end } of own.sort((a, b) => a.pk_start - b.pk_start)) {
      const last = spans.at(-1);
      if (last && pk_start <= last[1]) last[1] = Math.max(last[1], pk_end);
      else spans.push([pk_start, pk_end]);
    }
    return spans.map(([from, to]) => stretchOf(tracks[track], from, to));
  });
}

export class RestrictionsPart {
  /** @type {import("./labels.js").Label[]} */
  labels = [];
  /** @type {Map<string, SVGGElement>} */
  #drawn = new Map();
  #crowd = svg("path", { class: "tsr-band" });
  chosen = "";

  /** @param {import("./scene.js").Scene} scene */
  constructor(scene) {
    this.scene = scene;
    scene.layers.ground.append(this.#crowd);
  }

  /**
   * @param {string} id
   * @param {Tsr} tsr
   */
  #caption(id, tsr) {
    return t("tsr.caption", { tsr: id, ...tsr, track: this.scene.room.tracks.get(tsr.track)?.name });
  }

  lay() {
    const { room, view } = this.scene;
    for (const id of this.#drawn.keys()) this.scene.remove({ group: "tsrs", id });
    for (const { element } of this.labels) element.remove();
    this.#drawn.clear();
    this.labels = [];
    const all = Object.entries(room.state.tsrs);
    const singly =
      all.length > MOST_DRAWN
        ? all.filter(([id, tsr]) => id === this.chosen || (!tsr.coherent && all.length < 2000))
        : all;
    const bands =
      all.length > MOST_DRAWN
        ? restrictedStretches(room).map((line) => pathThrough(line.map((place) => view.at(place))))
        : [];
    set(this.#crowd, { d: bands.join("") });
    return singly.flatMap(([id, tsr]) => {
      const track = room.plan.drawing.tracks[tsr.track];
      if (!track) return [];
      const line = stretchOf(track, tsr.pk_start, tsr.pk_end).map((place) => view.at(place));
      const band = svg("path", { class: "tsr-band", d: pathThrough(line) });
      const element = this.scene.add(
        "ground",
        { group: "tsrs", id },
        placeOn(track, (tsr.pk_start + tsr.pk_end) / 2),
        band,
      );
      this.#drawn.set(
        id,
        set(element, {
          "data-state": tsr.state,
          "data-incoherent": !tsr.coherent,
          "aria-label": this.#caption(id, tsr),
        }),
      );
      const count = Math.ceil((line[line.length - 1][0] - line[0][0]) / SIGN_EVERY) || 1;
      for (let n = 0; n < count; n++) this.#sign(id, tsr, line, (n + 0.5) / count);
      return boxesAlong(line, 12);
    });
  }

  /**
   * @param {string} id
   * @param {Tsr} tsr
   * @param {Point[]} line
   * @param {number} share
   */
  #sign(id, tsr, line, share) {
    const x = line[0][0] + (line[line.length - 1][0] - line[0][0]) * share;
    const y = line[Math.floor(share * line.length)][1];
    const outward = this.scene.room.plan.drawing.tracks[tsr.track][1][2] > 0 ? 1 : -1;
    const disc = [svg("circle", { r: 14 }), svg("text", {}, String(tsr.speed))];
    const sign = svg(
      "g",
      { class: "label tsr-sign", "data-state": tsr.state, "data-incoherent": !tsr.coherent, "data-tsr": id },
      ...disc,
    );
    this.scene.layers.labels.append(sign);
    /** @type {Point} */
    let centre = [x, y];
    /** @param {number[]} gaps */
    const around = (gaps, [left, top] = centre) =>
      gaps.flatMap((gap) =>
        [0, -36, 36, -72, 72].map((shift) => /** @type {Point} */ ([left + shift, top + outward * gap])),
      );
    const gaps = [30, 46, -30, 62, -46];
    for (let gap = 80; gap < 400; gap += 18) gaps.push(gap, -gap);
    // In a crowded station the sign may stand several tracks away, so a line ties it to its own.
    const leader = svg("path", { class: "tsr-leader" });
    this.#drawn.get(id)?.append(leader);
    /** @param {Point} place */
    const onPlaced = (place) => {
      centre = place;
      set(leader, { d: pathThrough([[x, y], place]) });
    };
    this.labels.push({ element: sign, rank: 4.3, fromZoom: 0, places: () => around(gaps), onPlaced });
    const pending = tsr.state === "active" && tsr.coherent ? "" : ` · ${stateOf(tsr)}`;
    const caption = this.scene.label(this.#caption(id, tsr) + pending, "tsr-caption", 4.5, 0.35, (width) => {
      const [e, f] = centre;
      return [...around([26]), [e + width / 2 + 20, f], [e - width / 2 - 20, f]];
    });
    this.labels.push(caption);
  }
}

export class ProfilePart {
  /** @param {import("./scene.js").Scene} scene */
  constructor(scene) {
    this.scene = scene;
    this.shown = true;
    this.track = scene.room.tracks.get("1") ?? scene.room.plan.tracks[0];
    this.path = svg("path", { class: "profile" });
    this.caption = svg("text", { class: "profile-caption" });
    scene.layers.ground.append(this.path);
    scene.view.frame.append(this.caption);
    /** @type {import("./labels.js").Label[]} */
    this.labels = [];
  }

  /** @param {string} id */
  follow(id) {
    const track = this.scene.room.tracks.get(id);
    if (!track || track === this.track || id.includes(":")) return;
    this.track = track;
    this.scene.view.layOut();
  }

  lay() {
    const { room, view } = this.scene;
    const { id, speeds, max_speed } = this.track;
    const tsrs = Object.values(room.state.tsrs).filter((tsr) => tsr.track === id && inForce(tsr));
    const limits = [...speeds, ...tsrs.map((tsr) => [tsr.pk_start, tsr.pk_end, tsr.speed])];
    const pks = [...new Set(limits.flatMap((limit) => limit.slice(0, 2)))].sort((a, b) => a - b);
    const base = view.height - 44;
    const indexOf = new Map(pks.map((pk, index) => [pk, index]));
    const lowest = pks.map(() => max_speed);
    for (const [low, high, speed] of limits) {
      for (let at = indexOf.get(low) ?? 0; pks[at] < high; at++) lowest[at] = Math.min(lowest[at], speed);
    }
    const hidden = view.isLow || !this.shown;
    const line = pks.slice(1).flatMap((to, index) => {
      const speed = lowest[index];
      const xs = [pks[index], to].map((pk) => placeOn(room.plan.drawing.tracks[id], pk)[0] * view.zoom);
      return xs.map((x) => /** @type {Point} */ ([x, base - (36 * speed) / max_speed]));
    });
    set(this.path, { d: hidden ? "" : pathThrough(line) });
    set(this.caption, { x: view.width - 14, y: base - 46 });
    this.caption.textContent = hidden ? "" : t("desk.profile", { name: this.track.name, speed: max_speed });
    return hidden ? [] : [{ left: 0, right: room.plan.drawing.width * view.zoom, top: base - 54, bottom: base }];
  }
}
