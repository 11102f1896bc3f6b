// The trainer's page: the clock, extra trains, faults and rooms.

import { attempt, call } from "../api.js";
import { button, fillChoices, fillTable, find, form, html, row } from "../dom.js";
import { startClock } from "../lesson/clock.js";
import { repairAction } from "../panel/actions.js";
import { inEachLanguage, language, t } from "../texts.js";
import { startTimetables } from "../traffic/timetables.js";

/**
 * @param {import("../room.js").Room} room
 * @param {(rooms: {id: string}[]) => void} onRooms
 */
export function startTraining(room, onRooms) {
  startClock(room, "#clock-form");
  const extra = form("#train-form", (values) =>
    room.act("POST", "/trains", values, ({ id }) => t("event.train-added", { train: id })),
  );
  const opening = form("#room-form", ({ room: id, line, timetable, empty }) => {
    const opened = call("POST", "/rooms", { id, line, empty: Boolean(empty), ...(timetable && { timetable }) }).then(
      listRooms,
    );
    return attempt(opened, () => t("training.room-opened", { room: id }));
  });

  const listTimetables = startTimetables(room, opening);

  /** @param {string} id */
  function deleteRoom(id) {
    if (!confirm(t("training.delete-sure", { room: id }))) return;
    attempt(call("DELETE", `/rooms/${id}`).then(listRooms), () => t("training.room-deleted", { room: id }));
  }

  async function listRooms() {
    /** @type {{rooms: (Named & {title: Texts | null})[], lines: string[], line_names: Record<string, string>}} */
    const { rooms, lines, line_names } = await call("GET", "/rooms");
    const rows = rooms.map(({ id, name, title }) =>
      row(
        html("a", { href: `/?room=${id}` }, title ? `${title[language]} · ${id.slice(-4)}` : id),
        name,
        id === "main" ? "" : button(t("training.delete"), () => deleteRoom(id)),
      ),
    );
    fillTable(find("#room-rows"), rows, "");
    /** A stored line may be a copy, with the same name. */
    const lineName = (/** @type {string} */ line) =>
      lines.some((other) => other !== line && line_names[other] === line_names[line])
        ? `${line_names[line]} (${line})`
        : (line_names[line] ?? line);
    const choices = lines.map((line) => /** @type {[string, string]} */ ([line, lineName(line)]));
    const line = opening.line.value || room.plan.id;
    fillChoices(opening.line, choices);
    if (lines.includes(line)) opening.line.value = line;
    onRooms(rooms);
    await listTimetables(choices);
  }

  fillChoices(
    extra.service,
    room.plan.services.map(({ id }) => [id, `${room.journey(id)} (${id})`]),
  );
  room.watch((patch) => {
    if (!patch.faults) return;
    const rows = Object.entries(room.state.faults ?? {}).map(([id, { kind, element }]) => {
      const { label, run } = repairAction(room, id);
      return row(t(`fault.${kind}`), room.fullName(element), button(label, run));
    });
    fillTable(find("#fault-rows"), rows, t("training.no-faults"));
  });
  inEachLanguage(() => find("#page-training").hidden || attempt(listRooms()));
  return () => attempt(listRooms());
}
