// The room as this screen knows it: the plan, the latest state, and who wants to hear of changes.

import { attempt, call, Problem } from "./api.js";
import { t } from "./texts.js";

/** @type {Group[]} */
const ON_THE_PANEL = ["signals", "points", "sections", "crossings", "blocks", "trains", "stations"];

/**
 * @template {{id: string}} T
 * @param {T[]} items
 */
const byId = (items) => new Map(items.map((item) => [item.id, item]));

/**
 * @param {any} target
 * @param {any} patch
 */
function merge(target, patch) {
  for (const [key, value] of Object.entries(patch)) {
    if (value === null) delete target[key];
    else if (typeof value === "object" && !Array.isArray(value) && Object.hasOwn(target, key))
      merge(target[key], value);
    else target[key] = value;
  }
}

export class Room {
  /** @type {((patch: Patch) => void)[]} */
  #watchers = [];
  /** @type {((events: LoggedEvent[]) => void)[]} */
  #readers = [];
  /** @type {(() => void)[]} */
  #onSnapshot = [];
  #heardAt = performance.now();
  live = false;
  /** The desk that this screen sits at; nothing, for any central one. */
  desk = "";
  /** @type {(subject: Subject) => void} */
  onShow = () => {};
  onTurnedTo = () => {};
  /** It shows the recording, and not the railway as it is. */
  isReplay = false;
  /** @type {(text: string) => void} Puts the start of a command on the command line. */
  onTyping = () => {};
  /** @type {(event: LoggedEvent) => void} Opens the replay there. */
  onMoment = ({ time }) => location.assign(this.address(time));
  /** @type {(track: string, pks: number[], speed?: number) => void} Opens the form for a restriction there. */
  onDrawn = () => {};
  /** @type {(given: Record<string, unknown>) => void} Opens the form for a message, with these filled in. */
  onMessage = () => {};
  /** It is the trainee's picture in a trainer's console. */
  isBeside = false;

  /**
   * @param {string} path
   * @param {Plan} plan
   * @param {State} state
   * @param {Me} me
   */
  constructor(path, plan, state, me) {
    this.path = path;
    this.plan = plan;
    this.state = state;
    this.me = me;
    this.tracks = byId(plan.tracks);
    this.signals = byId(plan.signals);
    this.points = byId(plan.points);
    this.sections = byId(plan.sections);
    this.routes = byId(plan.routes);
    this.balises = byId(plan.balises);
    this.services = byId(plan.services);
    this.routesFrom = Map.groupBy(plan.routes, (route) => route.entry);
    this.runsFrom = Map.groupBy(plan.runs, (run) => run.entry);
  }

  get id() {
    return decodeURIComponent(this.path.slice("/rooms/".length));
  }

  /** For the body of a request. */
  get from() {
    return this.desk ? { desk: this.desk } : {};
  }

  /** @param {number} [time] in the replay; otherwise live */
  address(time) {
    const query = new URLSearchParams(location.search);
    if (this.id !== "main") query.set("room", this.id);
    if (time === undefined) query.delete("at");
    else query.set("at", time.toFixed(3));
    return `/?${query}`;
  }

  get isLocal() {
    return Object.hasOwn(this.plan.local_desks, this.desk);
  }

  /** @param {string} station */
  holds(station) {
    const { desk, control } = this.state.stations[station];
    return this.desk ? desk === this.desk : control === "central";
  }

  /**
   * Turns to the panel, centred on something.
   * @param {Subject} subject
   */
  show(subject) {
    location.hash = "panel";
    this.onShow(subject);
  }

  /**
   * Turns to whatever has that id, or else to its station.
   * @param {string} id
   * @param {string} station
   */
  locate(id, station = id.split(":")[0]) {
    const onThePanel = ON_THE_PANEL.find((each) => Object.hasOwn(this.state[each] ?? {}, id));
    const group = onThePanel ?? (this.balises.has(id) && "balises");
    if (group) this.show({ group, id });
    else if (Object.hasOwn(this.state.rbcs, id) && !this.isReplay) location.hash = "ertms";
    else if (Object.hasOwn(this.state.stations, station)) this.show({ group: "stations", id: station });
  }

  /** @param {string} right */
  may(right) {
    return this.me.rights.includes(right);
  }

  /**
   * The watcher gets the whole state as its first patch.
   * @param {(patch: Patch) => void} watcher
   */
  watch(watcher) {
    this.#watchers.push(watcher);
    watcher(this.state);
  }

  /**
   * @param {(events: LoggedEvent[]) => void} reader
   * @param {() => void} catchUp called whenever the stream begins, since events may have been missed
   */
  readEvents(reader, catchUp) {
    this.#readers.push(reader);
    this.#onSnapshot.push(catchUp);
  }

  /** @param {{type: string, state?: State, patch?: Patch, events?: LoggedEvent[], time?: number}} message */
  hear(message) {
    this.#heardAt = performance.now();
    if (message.type === "heartbeat") {
      this.state.time = message.time ?? this.state.time;
    } else if (message.state) {
      const before = this.state;
      this.state = message.state;
      // What has gone since the last state must be named too.
      this.#tell({ ...this.state, trains: { ...before.trains, ...this.state.trains } });
      for (const catchUp of this.#onSnapshot) catchUp();
    } else if (message.patch) {
      merge(this.state, message.patch);
      this.#tell(message.patch);
      if (message.events?.length) for (const reader of this.#readers) reader(message.events);
    }
  }

  /** Has everything shown afresh, as after a change of language. */
  retell() {
    this.#tell(this.state);
  }

  /** @param {Patch} patch */
  #tell(patch) {
    for (const watcher of this.#watchers) watcher(patch);
  }

  now() {
    const { time, clock } = this.state;
    return this.live && !clock.paused ? time + ((performance.now() - this.#heardAt) / 1000) * clock.speed : time;
  }

  /**
   * A train is published only when its motion changes; in between, its place is worked out here.
   * @param {Train} train
   */
  moved({ motion, pk, speed, direction }) {
    if (!motion) return { pk, speed };
    const seconds = Math.max(0, this.now() - motion.since);
    const change = (motion.final_speed - speed) / 3.6;
    const changing = Math.min(seconds, motion.acceleration ? change / motion.acceleration : 0);
    const reached = Math.max(0, speed + motion.acceleration * changing * 3.6);
    const km = (((speed + reached) / 2) * changing + reached * (seconds - changing)) / 3600;
    const front = direction === "up" ? Math.min(pk + km, motion.pk_limit) : Math.max(pk - km, motion.pk_limit);
    return { pk: front, speed: reached };
  }

  /** @param {string} id */
  name(id) {
    return this.plan.names[id] ?? id;
  }

  /** @param {string} id */
  fullName(id) {
    return id.includes(":") ? `${this.name(id)} · ${this.name(id.split(":")[0])}` : this.name(id);
  }

  /** @param {string} id */
  trackName(id) {
    const track = this.tracks.get(id);
    const name = track?.crossover ? t("desk.crossover", { name: track.name }) : (track?.name ?? id);
    return id.includes(":") ? `${name} (${this.name(id.split(":")[0])})` : name;
  }

  /** @param {string} id */
  journey(id) {
    const service = this.services.get(id);
    return service ? `${this.name(service.origin)} → ${this.name(service.destination)}` : id;
  }

  /**
   * What one command can set from a signal: train routes and runs, shunts, or call-on routes.
   * @param {string} signal
   * @param {string} mnemonic
   */
  runs(signal, mnemonic) {
    const kind = { M: "shunt", R: "call-on" }[mnemonic] ?? "train";
    return (this.runsFrom.get(signal) ?? []).filter((run) => run.kind === kind);
  }

  /**
   * Those that start at a signal, or lie in a station.
   * @param {string} place
   */
  turnBacks(place) {
    const here = this.plan.turn_backs.filter(({ entry, station }) => place === entry || place === station);
    return here.map((each) => ({ ...each, ...this.state.turn_backs[each.id] }));
  }

  /** @param {string} station */
  hasPlatform(station) {
    return this.plan.drawing.platforms.some(
      ({ section, side }) => side !== "none" && section.startsWith(`${station}:`),
    );
  }

  /** Where the panel opens. */
  get firstStation() {
    const { stations, local_desks, opens_at } = this.plan;
    const main = stations.filter(({ id, interlocked }) => interlocked && this.hasPlatform(id));
    const own = local_desks[this.desk]?.[0] ?? this.state.lesson?.exercise?.station;
    return own || opens_at || (main[main.length >> 1] ?? stations[0]).id;
  }

  /**
   * Whether it is real equipment, over the field link.
   * @param {Subject} subject
   */
  isWired({ group, id }) {
    const isWirable = group === "sections" || group === "points" || group === "signals";
    return isWirable && Boolean(this.state.field?.link?.[group].includes(id));
  }

  /** @param {string} element */
  bars(element) {
    return this.state.bars[element]?.kinds ?? [];
  }

  /**
   * The route that holds a signal, if any.
   * @param {string} signal
   */
  routeFrom(signal) {
    const routes = (this.routesFrom.get(signal) ?? []).map(({ id, kind }) => ({ id, kind, ...this.state.routes[id] }));
    const held = routes.filter((route) => route.kind !== "block" && route.state !== "idle");
    return held.find((route) => route.state !== "in-use") ?? held.at(0);
  }

  /**
   * Nothing is sent from a screen that may be out of date.
   * @param {string} method
   * @param {string} path
   * @param {unknown} body
   * @param {(reply: any) => string} success
   */
  act(method, path, body, success) {
    return attempt(
      this.live ? call(method, this.path + path, body) : Promise.reject(new Problem(0, t("link.not-sent"))),
      success,
    );
  }

  /** @param {string} text */
  command(text) {
    return this.act("POST", "/commands", { text, ...this.from }, ({ status }) =>
      t(status === "confirm" ? "event.special-requested" : "event.command", { text: text.toUpperCase() }),
    );
  }
}
