// The draft's control table and balise plan. Choosing a row shows it on the drawing.

import { button, fillTable, find, html, row } from "../dom.js";
import { pk, t } from "../texts.js";

const MOST_ROWS = 300;
const COLUMNS = 7;

/**
 * @param {string} selector
 * @param {[id: string, choose: () => string | undefined, cells: () => string[]][]} entries
 *   choosing may give more to say under the row
 * @param {string} whenEmpty
 */
function fill(selector, entries, whenEmpty) {
  const words = /** @type {HTMLInputElement} */ (find("#filter")).value.toUpperCase().split(/\s+/);
  const wanted = entries.filter(([id]) => words.every((word) => id.toUpperCase().includes(word)));
  const about = html("tr", { class: "about" });
  const rows = wanted.slice(0, MOST_ROWS).map(([id, choose, cells]) => {
    const chosen = () => {
      for (const each of rows) each.classList.toggle("chosen", each === own);
      const said = choose();
      about.replaceChildren(html("td", { colspan: COLUMNS }, said ?? ""));
      if (said) own.after(about);
    };
    const own = row(button(id.replace(":", " "), chosen, { class: "link" }), ...cells());
    return own;
  });
  const more = html(
    "tr",
    {},
    html("td", { colspan: COLUMNS, class: "muted" }, t("workshop.more", { count: wanted.length - MOST_ROWS })),
  );
  fillTable(find(selector), wanted.length > MOST_ROWS ? [...rows, more] : rows, t(whenEmpty));
}

/** @param {import("./drawing.js").DraftDrawing} drawing */
export function showTables(drawing) {
  const { plan, room } = drawing;
  const names = (/** @type {string[]} */ ids) => ids.map((id) => room.name(id)).join(", ") || "–";
  const lies = (/** @type {Record<string, string>} */ points) =>
    Object.entries(points)
      .map(([id, lie]) => `${room.name(id)}${lie === "normal" ? "+" : "−"}`)
      .join(" ") || "–";
  fill(
    "#route-rows",
    plan.routes.map((route) => [
      route.id,
      () => {
        drawing.light(route);
        return t("workshop.about-route", { command: route.set ?? "–", conflicts: names(route.conflicts) });
      },
      () => [
        t(`workshop.route-${route.kind}`),
        names(route.sections),
        lies(route.points),
        lies(route.flank),
        names(route.overlap),
        String(route.conflicts.length),
      ],
    ]),
    "workshop.no-routes",
  );
  fill(
    "#balise-rows",
    plan.balises.map((group) => [
      group.id,
      () => void drawing.showBalises(group.id),
      () => [
        String(group.nid_bg),
        t(`balise.${group.kind}`),
        room.trackName(group.track),
        pk(group.pk),
        String(group.count),
        room.name(group.signal),
      ],
    ]),
    "workshop.no-balises",
  );
}
