// What can be done to each element, for its menu and for the inspector.

import { callOut } from "../alarms/facts.js";
import { controlMnemonics } from "../pages/control.js";
import { t } from "../texts.js";
import { protectionMnemonics } from "./protection.js";

/** @typedef {import("../room.js").Room} Room */

const PASSING_FAULT_S = 20;
/** Offered only while there is something to lift, and then plainly. */
const LIFTS = ["ABS", "ABD", "ABA", "DIA", "DCA", "APB", "ASA", "AFA"];

/** @type {Record<string, string[]>} */
const TSR_STEPS = { proposed: ["confirm", "cancel"], active: ["remove"], removing: ["cancel", "confirm"] };

/**
 * @param {Room} room
 * @param {string} id
 * @param {string} state
 * @returns {Action[]}
 */
export function tsrActions(room, id, state) {
  return (room.may("restrict") ? (TSR_STEPS[state] ?? []) : []).map((step) => ({
    label: t(`tsr.${state}.${step}`),
    special: step === "confirm",
    run: () =>
      room.act("POST", `/tsrs/${id}/${step}`, room.from, (tsr) => t(`event.tsr-${tsr.state}`, { tsr: id, ...tsr })),
  }));
}

/**
 * @param {Room} room
 * @param {string} id
 * @returns {Action}
 */
export function repairAction(room, id) {
  const { kind, element } = room.state.faults?.[id] ?? {};
  return {
    label: t("training.repair", { fault: kind }),
    run: () =>
      room.act("DELETE", `/faults/${id}`, undefined, () => t("event.fault-repaired", { element, fault: kind })),
  };
}

/**
 * @param {Room} room
 * @param {string} id
 * @returns {Action[]}
 */
export function faultActions(room, id) {
  if (!room.may("train")) return [];
  const present = Object.entries(room.state.faults ?? {}).filter(([, fault]) => fault.element === id);
  const ofTrains = Object.keys(room.plan.fault_kinds).filter((kind) => room.plan.fault_kinds[kind] === "trains");
  const possible = (id in room.state.trains ? ofTrains : (room.plan.faults_at[id] ?? [])).filter(
    (kind) => !present.some(([, fault]) => fault.kind === kind),
  );
  /** @param {number} [seconds] */
  const injections = (seconds) =>
    possible.map((kind) => ({
      label: t(`fault.${kind}`),
      run: () =>
        room.act("POST", "/faults", { kind, element: id, seconds }, () =>
          t("event.fault-injected", { element: id, fault: kind }),
        ),
    }));
  const submenus = [undefined, PASSING_FAULT_S].map((seconds) => ({
    label: t(seconds ? "training.inject-passing" : "training.inject", { seconds }),
    rare: true,
    more: injections(seconds),
    run() {},
  }));
  return [...present.map(([fault]) => repairAction(room, fault)), ...(possible.length ? submenus : [])];
}

/**
 * @param {Room} room
 * @param {string} train
 * @returns {Action[]}
 */
function trainActions(room, train) {
  const cab = { label: t("cab.open"), run: () => location.assign(`#cab/${encodeURIComponent(train)}`) };
  const remove = {
    label: t("training.remove-train"),
    rare: true,
    run: () => room.act("DELETE", `/trains/${train}`, undefined, () => t("event.train-removed", { train })),
  };
  const mislead = {
    label: t("console.mislead"),
    rare: true,
    run: () => room.act("POST", `/trains/${train}/mislead`, undefined, () => t("console.misled", { train })),
  };
  const messages = { label: t("ertms.messages"), run: () => location.assign(`#ertms/${encodeURIComponent(train)}`) };
  const { driver, level_2 } = room.state.trains[train];
  const asDriver = room.may("train") ? [cab, mislead, remove] : driver === room.me.username ? [cab] : [];
  const journey = { label: t("traffic.open"), run: () => location.assign(`#journeys/${train}`) };
  const timetabled = room.state.trains[train].origin ? [journey] : [];
  return room.isReplay ? [] : [...timetabled, ...asDriver, ...(level_2 ? [messages] : [])];
}

/**
 * @param {Room} room
 * @param {Subject} subject
 * @returns {Action[]}
 */
function messageActions(room, { group, id }) {
  if (group === "ends") return [];
  if (group !== "trains") return callOut(room, id);
  return [{ label: t("staff.to-driver"), run: () => room.onMessage({ kind: "wait", train: id }) }];
}

/**
 * The commands that make sense for an element as it is now: the everyday ones, the rest, and which of the rest its
 * state calls for.
 * @param {Room} room
 * @param {Subject} subject
 * @returns {(string | false)[][]}
 */
function mnemonicsFor(room, { group, id }) {
  const { state } = room;
  /**
   * @param {string} bar
   * @param {string} on
   * @param {string} off
   */
  const barring = (bar, on, off) => (room.bars(id).includes(bar) ? off : on);
  const isDestination = Object.values(room.plan.destinations).includes(id);
  const asDestination = isDestination ? [barring("destination", "BD", "ABD"), "DEI"] : [];
  if (group === "stations") {
    const awaited = room.plan.rbcs.some(
      (rbc) => rbc.stations.includes(id) && state.rbcs[rbc.id].status === "unauthorised",
    );
    return [
      [...controlMnemonics(room, id), awaited && "ARBC", state.stations[id].automatic ? "AEAI" : "EAI"],
      ["LD", "LN", barring("route-points", "BCA", "DCA")],
    ];
  }
  if (group === "crossings") return [[state.crossings[id].closed_by_hand ? "APN" : "CPN"], []];
  if (group === "blocks") return [["B", "AB"], [barring("receiving", "PB", "APB")]];
  if (group === "balises") return [[], []];
  if (group === "ends") return [[], asDestination];
  if (group === "points") {
    const { position, trailed } = state.points[id];
    const isOccupied = state.sections[room.points.get(id)?.section ?? ""]?.occupied;
    return [
      ["MA", "AN", "AI", trailed && "RTA"],
      [barring("moving", "BA", "ABA"), barring("passage", "BIA", "DIA"), "MAE"],
      [position === "unknown" && "BA", isOccupied && "MAE"],
    ];
  }
  if (group === "sections") {
    const possession = Object.values(state.possessions).find(({ sections }) => sections.includes(id));
    if (possession) return [[possession.single_line ? "AVUT" : "VUT", "ATRA"], []];
    const { occupied, counter } = state.sections[id];
    const hasTrain = Object.values(state.trains).some(({ section }) => section === id);
    return [
      [counter === "disturbed" && "LC", barring("passage", "BV", "ABV"), "TRA"],
      ["NT", ...(occupied ? ["INV", "COR", "ACO"] : [])],
      hasTrain ? ["INV"] : [occupied && "NT"],
    ];
  }
  if (group === "trains")
    return [[], [state.regulation[id]?.by_hand ? "EAI" : "AEAI", "CNT", "BNT", "INV", "COR", "ACO"]];
  const { kind, marker, tunnel, announces } = room.signals.get(id) ?? {};
  if (kind === "limit") return [[], asDestination];
  const { closed, fleeting, standing_order, proceed, night } = state.signals[id];
  const brightness = !marker && !tunnel && (night ? "LD" : "LN");
  if (announces) return [[], [brightness]];
  const rare = [
    barring("origin", "BS", "ABS"),
    ...asDestination,
    (!proceed || room.plan.rbcs.length > 0) && kind !== "shunt" && "AUT",
    brightness,
  ];
  if (kind === "block") return [[closed ? "NPS" : "CS"], rare];
  const [routes, forTrains] = [
    ["I", "M", "R"].filter((each) => room.runs(id, each).length),
    room.runs(id, "I").length > 0,
  ];
  const automatic = forTrains ? [fleeting ? "ASA" : "SA", "ID", standing_order === "on-approach" ? "AFA" : "FAI"] : [];
  const isHeld = Boolean(room.routeFrom(id)) || ["stored", "on-approach"].includes(standing_order);
  return [routes, ["DAI", "CS", ...automatic, ...rare], [isHeld && "DAI", isHeld && "CS"]];
}

/**
 * @param {Room} room
 * @param {Subject} subject
 * @param {(signal: string, mnemonic: string) => void} startRoute
 * @returns {Action[]}
 */
export function actionsFor(room, subject, startRoute) {
  const { group, id } = subject;
  const { commands, destinations, special_commands } = room.plan;
  if (group === "stations" && !room.state.stations[id].power) return [];
  if (group === "tsrs") return tsrActions(room, id, room.state.tsrs[id]?.state);

  /** @param {string} mnemonic */
  function run(mnemonic) {
    if (commands[mnemonic] === "route") return startRoute(id, mnemonic);
    const asDestination =
      commands[mnemonic] === "destination" && Object.keys(destinations).find((name) => destinations[name] === id);
    const named = asDestination || (group === "trains" ? room.state.trains[id].section : id);
    const words =
      group === "trains" && commands[mnemonic].startsWith("train")
        ? `${named.split(":")[0]} ${id}`
        : named.replace(":", " ");
    return commands[mnemonic].endsWith("number") || (group === "stations" && commands[mnemonic] === "train")
      ? room.onTyping(`${mnemonic} ${words} `)
      : room.command(`${mnemonic} ${words}`);
  }

  const [everyday, rest, calledFor = []] = mnemonicsFor(room, subject);
  const offered = [everyday, rest, protectionMnemonics(room, subject)].flatMap((mnemonics, tier) =>
    mnemonics
      .filter((mnemonic) => mnemonic !== false)
      .map((mnemonic) => ({
        label: t(`mnemonic.${mnemonic}`),
        mnemonic,
        special: special_commands.includes(mnemonic),
        rare: tier > 0 && !calledFor.includes(mnemonic) && !LIFTS.includes(mnemonic),
        run: () => run(mnemonic),
      })),
  );
  const turnBacks = room.turnBacks(id).map(({ id: name, active }) => {
    const mnemonic = active ? "AVA" : "VA";
    const label = `${t(`mnemonic.${mnemonic}`)} ${room.name(name)}`;
    return { label, mnemonic, run: () => room.command(`${mnemonic} ${name.replace(":", " ")}`) };
  });
  const commanded = room.may("command") ? [...turnBacks, ...offered, ...messageActions(room, subject)] : [];
  return [...(group === "trains" ? trainActions(room, id) : []), ...commanded, ...faultActions(room, id)];
}
