// The chosen element: its facts, what holds it, and what can be done to it.

import { failuresOf } from "../alarms/facts.js";
import { call, Problem } from "../api.js";
import { button, find, html, setText } from "../dom.js";
import { holderOf } from "../pages/control.js";
import { coverParts, planOf, stateOf } from "../restrictions/facts.js";
import { aspectName, pk, t, worded } from "../texts.js";
import { ordersFor } from "../traffic/facts.js";
import { openMenu } from "./menu.js";
import { protectionFacts, Transmissions } from "./protection.js";
import { votingOf } from "./scenery.js";
import { Telegrams } from "./telegrams.js";
import { trainFacts } from "./trains.js";

/** @typedef {import("../room.js").Room} Room */

const ASK_AT_MOST_EVERY_MS = 400;

/**
 * By catalogue key. Nothing, if the element has gone.
 * @param {Room} room
 * @param {Subject} subject
 * @returns {Record<string, string> | undefined}
 */
function factsOf(room, { group, id }) {
  const { state } = room;
  const placed = room.signals.get(id) ?? room.points.get(id);
  const where = placed ? `${pk(placed.pk)} · ${t("desk.track", { name: room.tracks.get(placed.track)?.name })}` : "";
  if (group === "signals") {
    const route = room.routeFrom(id);
    const lamps = state.signals[id].failed_lamps.map((lamp) => t(`lamp.${lamp}`));
    const seconds = Math.max(0, Math.ceil((route?.releases_at ?? 0) - room.now()));
    const { aspect, indication, night } = state.signals[id];
    const { code } = room.plan.aspects[aspect];
    const { kind, marker, announces } = room.signals.get(id) ?? {};
    return {
      aspect: aspectName(aspect) + (code ? ` (${code})` : ""),
      ...(indication && { indication }),
      kind: t(`signal.${marker ? "marker" : kind}`),
      ...(announces && { announces: room.name(announces) }),
      ...(night && { brightness: t("brightness.night") }),
      pk: where,
      ...(lamps.length && { lamps: lamps.join(", ") }),
      ...(route && { route: `${room.name(route.id)}, ${t(`route-state.${route.state}`, { seconds })}` }),
    };
  }
  if (group === "points") {
    const { position, locked } = state.points[id];
    return {
      position: t(`position.${position}`),
      locking: t(locked ? "points-state.locked" : "points-state.free"),
      ...(room.points.get(id)?.trap && { kind: t("desk.trap") }),
      pk: where,
    };
  }
  if (group === "sections") {
    const { occupied, locked, overlap } = state.sections[id];
    return {
      state: t(occupied ? "section.occupied" : "section.free"),
      locking: t(overlap ? "section.overlap" : locked ? "section.locked" : "section.unlocked"),
      length: `${room.sections.get(id)?.length} m`,
    };
  }
  const balises = room.balises.get(id);
  if (group === "balises" && balises) {
    return {
      kind: t(`balise.${balises.kind}`),
      ...(balises.signal && { signal: room.name(balises.signal) }),
      pk: `${pk(balises.pk)} · ${t("desk.track", { name: room.tracks.get(balises.track)?.name })}`,
    };
  }
  if (group === "blocks") return { state: t(`block.${state.blocks[id].state}`) };
  if (group === "stations") {
    const { power, generator } = state.stations[id];
    const voting = votingOf(state.stations[id]);
    const [rbc, zone] = [room.plan.rbcs, room.plan.zones].map(
      (areas) => areas.find(({ stations }) => stations.includes(id))?.id,
    );
    return {
      ...(power && { power: t(`power.${power}`), generator: t(`generator.${generator}`) }),
      ...(voting && { voting }),
      ...(rbc && { rbc: `${rbc}: ${t(`rbc.${state.rbcs[rbc].status}`)}` }),
      ...(zone && {
        zone,
        desk: holderOf(room, id),
        routing: t(state.stations[id].automatic ? "traffic.automatic" : "traffic.by-hand"),
      }),
    };
  }
  if (group === "crossings") {
    const { state: phase, witness } = state.crossings[id];
    const crossing = room.plan.level_crossings.find((each) => each.id === id);
    return {
      state: t(`crossing.${phase}`),
      ...(!crossing?.pedestrian && { witness: t(`witness.${witness}`) }),
      pk: pk(crossing?.pk ?? 0),
    };
  }
  if (group === "trains") {
    const train = state.trains[id];
    return (
      train && {
        ...trainFacts(room, train),
        ...((!train.estimated || train.level_2) && { mode: t(`mode.${train.mode}`) }),
        ...(train.driver && { driver: train.driver }),
        ...(ordersFor(room, id).length && { orders: ordersFor(room, id).join(" · ") }),
      }
    );
  }
  if (group !== "tsrs") return {};
  const tsr = state.tsrs[id];
  return (
    tsr && {
      state: stateOf(tsr),
      speed: `${tsr.speed} km/h`,
      track: room.trackName(tsr.track),
      pk: `${pk(tsr.pk_start)} – ${pk(tsr.pk_end)}`,
      cause: tsr.cause,
      responsible: tsr.responsible,
      ...planOf(tsr),
      ...(tsr.remarks && { remarks: tsr.remarks }),
    }
  );
}

/**
 * Its alarms, and whether it is real equipment.
 * @param {Room} room
 * @param {Subject} subject
 */
function troubleOf(room, subject) {
  const alarms = failuresOf(room, subject).map(({ what }) => worded(what));
  return {
    ...(room.isWired(subject) && { wiring: t(room.state.field?.link?.heard ? "desk.wired" : "desk.wired-silent") }),
    ...(alarms.length && { alarm: alarms.join(". ") }),
  };
}

/**
 * @param {Room} room
 * @param {Subject} subject
 */
export function titleOf(room, { group, id }) {
  return `${t(`subject.${group}`)} ${group === "trains" || group === "tsrs" ? id : room.fullName(id)}`;
}

/**
 * Calls and alarms stand above the inspector, and may have pushed it out of sight. The panel itself must not move.
 * @param {HTMLElement} part
 */
function reveal(part) {
  const side = find("#page-panel > aside");
  if (side.scrollHeight > side.clientHeight) part.scrollIntoView({ block: "nearest" });
}

export class Inspector {
  /** @type {Subject | undefined} */
  subject;
  #title = html("h2");
  #facts = html("dl");
  #why = html("div", { id: "why", class: "card", hidden: true });
  #cover = html("div", { id: "cover", class: "card", hidden: true });
  #telegrams = new Telegrams();
  #transmissions = new Transmissions();
  #actions = html("div", { class: "actions" });
  #shown = { facts: "", actions: "" };
  /** Its subject has just been chosen, and is not yet explained. */
  #isFresh = false;
  #asking = false;
  #askAgain = false;

  /**
   * @param {Room} room
   * @param {(subject: Subject) => Action[]} actionsFor
   */
  constructor(room, actionsFor) {
    this.room = room;
    this.actionsFor = actionsFor;
    find("#inspector").append(this.#title, this.#facts, this.#why, this.#actions, this.#cover, this.#telegrams.element);
    find("#inspector").append(this.#transmissions.element);
  }

  /** @param {Subject} subject */
  inspect(subject) {
    this.subject = subject;
    this.#transmissions.show([]);
    this.#why.hidden = this.#cover.hidden = this.#telegrams.element.hidden = true;
    this.#isFresh = true;
    this.refresh();
    reveal(find("#inspector"));
    this.explain();
  }

  /** Redraws only what has changed, so that a button keeps its focus and text can be selected. */
  refresh() {
    const facts = this.subject && factsOf(this.room, this.subject);
    if (!facts) [this.subject, this.#cover.hidden] = [undefined, true];
    const { subject } = this;
    setText(this.#title, subject ? titleOf(this.room, subject) : t("desk.inspector"));
    const bars = subject ? this.room.bars(subject.id).map((bar) => t(`bar.${bar}`)) : [];
    const pairs = Object.entries({
      ...facts,
      ...(subject && protectionFacts(this.room, subject)),
      ...(bars.length && { bars: bars.join(", ") }),
      ...(subject && troubleOf(this.room, subject)),
    }).map(([key, value]) => [t(`field.${key}`), value]);
    const actions = subject ? this.actionsFor(subject) : [];
    const shown = {
      facts: JSON.stringify([pairs, this.#title.textContent]),
      actions: JSON.stringify([subject, actions]),
    };
    if (!subject) this.#why.hidden = true;
    if (shown.facts !== this.#shown.facts) {
      const rows = pairs.map(([name, value]) => html("div", {}, html("dt", {}, name), html("dd", {}, value)));
      this.#facts.replaceChildren(...rows);
      this.#facts.hidden = !rows.length;
    }
    if (!subject) this.#actions.replaceChildren(html("p", { class: "muted" }, t("desk.choose")));
    else if (shown.actions !== this.#shown.actions) {
      const more = button(t("desk.more"), () => {
        const { left, bottom } = more.getBoundingClientRect();
        openMenu(titleOf(this.room, subject), actions, [left, bottom]);
      });
      const usual = actions
        .filter(({ rare }) => !rare)
        .map(({ label, run, special }) => button(label, run, { class: special && "trouble" }));
      this.#actions.replaceChildren(...usual, ...(usual.length < actions.length ? [more] : []));
    }
    this.#shown = shown;
  }

  async explain() {
    const { subject, room } = this;
    if (
      !subject ||
      room.isReplay ||
      !["trains", "signals", "points", "sections", "crossings", "blocks", "balises", "tsrs"].includes(subject.group)
    )
      return;
    if (this.#asking) {
      this.#askAgain = true;
      return;
    }
    this.#asking = true;
    try {
      const asked = subject.group === "balises" ? "balises" : "explain";
      const path = subject.group === "tsrs" ? `tsrs/${subject.id}/cover` : `${asked}/${encodeURIComponent(subject.id)}`;
      const reply = await call("GET", `${room.path}/${path}`);
      if (subject !== this.subject) return;
      if (subject.group === "tsrs") {
        this.#cover.replaceChildren(...coverParts(room, reply, room.state.tsrs[subject.id]?.state !== "proposed"));
        this.#cover.hidden = false;
      } else if (asked === "balises") this.#telegrams.show(reply.telegrams);
      else this.#showWhy(subject, reply);
      this.#transmissions.show(reply.protection ?? []);
      if (this.#isFresh && !this.#why.hidden) reveal(this.#actions);
      this.#isFresh = false;
    } catch (error) {
      if (!(error instanceof Problem)) throw error;
      this.#why.hidden = true;
    } finally {
      setTimeout(() => {
        const again = this.#askAgain;
        this.#asking = this.#askAgain = false;
        if (again) this.explain();
      }, ASK_AT_MOST_EVERY_MS);
    }
  }

  /**
   * @param {Subject} subject
   * @param {{reasons: Reason[], routes: Record<string, Reason[]>}} explanation
   */
  #showWhy({ group, id }, { reasons, routes }) {
    const usualKind = this.room.runs(id, "I").length ? "train" : "shunt";
    const isIdle = reasons[0]?.code === "no-route";
    const options = Object.entries(isIdle ? routes : {})
      .filter(([route]) => this.room.routes.get(route)?.kind === usualKind)
      .map(([route, obstacles]) =>
        html("li", {}, html("b", {}, this.room.name(route)), ` ${obstacles[0]?.detail ?? t("desk.can-be-set")}`),
      );
    this.#why.hidden = !reasons.length;
    this.#why.replaceChildren(
      html("h3", {}, t(`why.${group}`)),
      html("p", {}, reasons.map((reason) => reason.detail).join(" ")),
      html("ul", {}, ...options),
    );
  }
}
