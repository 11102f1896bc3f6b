// What can be done to each element, for its menu and for the inspector.

import { t } from "../texts.js";

/** @typedef {import("../room.js").Room} Room */

/** @type {Record<string, string[]>} */
const TSR_STEPS = { proposed: ["confirm", "cancel"], active: ["remove"], removing: ["confirm", "cancel"] };

/**
 * @param {Room} room
 * @param {string} id
 * @param {string} state
 * @returns {Action[]}
 */
export function tsrActions(room, id, state) {
  return (room.may("restrict") ? (TSR_STEPS[state] ?? []) : []).map((step) => ({
    label: t(`tsr.${state}.${step}`),
    run: () =>
      room.act("POST", `/tsrs/${id}/${step}`, undefined, (tsr) => t(`event.tsr-${tsr.state}`, { tsr: id, ...tsr })),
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
 * @param {Subject} subject
 * @returns {Action[]}
 */
function faultActions(room, { group, id }) {
  const kinds = Object.keys(room.plan.fault_kinds).filter((kind) => room.plan.fault_kinds[kind] === group);
  return (room.may("train") ? kinds : []).map((kind) => {
    const present = Object.entries(room.state.faults ?? {}).find(
      ([, fault]) => fault.element === id && fault.kind === kind,
    );
    const done = () => t("event.fault-injected", { element: id, fault: kind });
    if (present) return repairAction(room, present[0]);
    return {
      label: t("training.inject", { fault: kind }),
      run: () => room.act("POST", "/faults", { kind, element: id }, done),
    };
  });
}

/**
 * @param {Room} room
 * @param {Subject} subject
 */
function mnemonicsFor(room, { group, id }) {
  if (group === "points") return ["MA", "AN", "AI"];
  if (group !== "signals") return [];
  const { closed, fleeting } = room.state.signals[id];
  if (room.signals.get(id)?.kind === "block") return [closed ? "NPS" : "CS"];
  return ["DAI", "CS", fleeting ? "ASA" : "SA"];
}

/**
 * @param {Room} room
 * @param {Subject} subject
 * @param {(signal: string) => void} startRoute
 * @returns {Action[]}
 */
export function actionsFor(room, subject, startRoute) {
  const { group, id } = subject;
  if (group === "tsrs") return tsrActions(room, id, room.state.tsrs[id]?.state);
  /** @type {Action[]} */
  const commands = mnemonicsFor(room, subject).map((mnemonic) => ({
    label: t(`mnemonic.${mnemonic}`),
    mnemonic,
    run: () => room.command(`${mnemonic} ${id.replace(":", " ")}`),
  }));
  if (room.runsFrom.has(id)) commands.unshift({ label: t("mnemonic.I"), mnemonic: "I", run: () => startRoute(id) });
  return [...(room.may("command") ? commands : []), ...faultActions(room, subject)];
}
