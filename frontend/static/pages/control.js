// Which desk this screen is, who holds what, and passing control between desks.

import { buttons, fillChoices, fillTable, find, row, set, setText } from "../dom.js";
import { inEachLanguage, t } from "../texts.js";

/** @typedef {import("../room.js").Room} Room */

const TAKINGS = ["control-taken", "control-seized", "zone-taken", "zone-seized"];

/**
 * What this desk can do about a station's control.
 * @param {Room} room
 * @param {string} station
 */
export function controlMnemonics(room, station) {
  const { offered, linked } = room.state.stations[station];
  const zone = room.plan.zones.find(({ stations }) => stations.includes(station));
  const [offer, take, seize] = room.isLocal ? ["OMC", "TML", "TME"] : ["L", "C", "CE"];
  const isOurs = room.isLocal
    ? room.plan.local_desks[room.desk].includes(station)
    : linked && zone && ["", room.state.zones[zone.id].desk].includes(room.desk);
  if (!isOurs) return [];
  return room.holds(station) ? [offered ? take : offer] : [offered ? take : seize];
}

/**
 * @param {Room} room
 * @param {string} station
 */
export function holderOf(room, station) {
  const { control, desk, offered, linked } = room.state.stations[station];
  return [t(`control.${control}`), desk, !linked && t("control.no-link"), offered && t("control.offered")]
    .filter(Boolean)
    .join(" · ");
}

/** @param {Room} room */
export function chooseDesk(room) {
  const choice = /** @type {HTMLSelectElement} */ (set(find("#desk"), { hidden: !room.may("command") }));
  const { central_desks, local_desks } = room.plan;
  const locals = Object.keys(local_desks).filter((desk) => room.me.places?.includes(desk) ?? true);
  const centrals = central_desks.length > 1 ? central_desks : [];
  const seat = room.id === room.me.room ? room.me.desk : undefined;
  const wanted = seat ?? new URLSearchParams(location.search).get("desk") ?? "";
  choice.disabled = Boolean(seat);
  room.desk = [...centrals, ...locals].includes(wanted) ? wanted : "";
  inEachLanguage(() => {
    /** @type {(desk: string) => [string, string]} */
    const named = (desk) => [desk, desk];
    /** @type {(desk: string) => [string, string]} */
    const placed = (desk) => [desk, `${desk} · ${room.name(local_desks[desk][0])}`];
    fillChoices(choice, [["", t("control.any-central")], ...centrals.map(named), ...locals.map(placed)]);
    choice.value = room.desk;
  });
  choice.addEventListener("change", () => {
    const address = new URL(location.href);
    room.desk = choice.value;
    address.searchParams.set("desk", room.desk);
    history.replaceState(null, "", address);
    if (room.isLocal) room.onShow({ group: "stations", id: local_desks[room.desk][0] });
    room.retell();
  });
}

/** @param {Room} room */
export function startControl(room) {
  const told = find("#told");
  find("#told button").addEventListener("click", () => set(told, { hidden: true }));
  room.readEvents(
    (events) => {
      for (const event of room.may("command") ? events.filter(({ type }) => TAKINGS.includes(type)) : []) {
        const isOurs = room.desk ? event.desk === room.desk : room.plan.central_desks.includes(String(event.desk));
        const words = t(`event.${event.type}`, event);
        // Everyone is told of an emergency, since it may have been taken from them.
        if (!isOurs && !event.type.endsWith("seized")) continue;
        setText(find("#told span"), isOurs ? `${words}. ${t("control.you-hold")}` : words);
        told.hidden = false;
      }
    },
    () => {},
  );

  /**
   * @param {string[]} mnemonics
   * @param {string} station
   */
  const offering = (mnemonics, station) =>
    buttons(
      (room.may("command") ? mnemonics : []).map((mnemonic) => ({
        label: t(`mnemonic.${mnemonic}`),
        special: room.plan.special_commands.includes(mnemonic),
        run: () => room.command(`${mnemonic} ${station}`),
      })),
    );

  room.watch((patch) => {
    if (!patch.stations && !patch.zones) return;
    const zones = room.plan.zones.map(({ id, stations }) => {
      const { desk, offered } = room.state.zones[id];
      const own = desk === room.desk ? [offered ? "TZ" : "OZ"] : [offered ? "TZ" : "TZE"];
      return row(
        id,
        `${room.name(stations[0])} – ${room.name(stations[stations.length - 1])}`,
        offered ? `${desk} · ${t("control.offered")}` : desk,
        offering(room.desk && !room.isLocal ? own : [], stations[0]),
      );
    });
    const stations = room.plan.zones.flatMap(({ id, stations }) =>
      stations.map((station) => {
        const { automatic } = room.state.stations[station];
        const switches = room.holds(station) && !room.isLocal ? [automatic ? "AEAI" : "EAI"] : [];
        const line = row(
          room.name(station),
          id,
          holderOf(room, station),
          t(automatic ? "traffic.automatic" : "traffic.by-hand"),
          offering([...controlMnemonics(room, station), ...switches], station),
        );
        return set(line, { "data-station": station, class: !room.holds(station) && "muted" });
      }),
    );
    fillTable(find("#zone-rows"), zones, "");
    fillTable(find("#control-rows"), stations, "");
  });
  return () => {};
}
