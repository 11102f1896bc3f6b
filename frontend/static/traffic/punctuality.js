// How trains have kept time, and what has cost them most.

import { attempt, call } from "../api.js";
import { fillChoices, fillTable, find, form, html, row } from "../dom.js";
import { inEachLanguage, language, t } from "../texts.js";
import { whileShown } from "./facts.js";

const REFRESH_MS = 15_000;

/** @param {number} seconds */
const span = (seconds) => `${Math.floor(seconds / 60)} min ${String(seconds % 60).padStart(2, "0")} s`;

/** @param {Arrivals} arrivals */
const share = ({ on_time, arrivals }) =>
  arrivals ? (on_time / arrivals).toLocaleString(language, { style: "percent", maximumFractionDigits: 1 }) : "–";

/** @param {import("../room.js").Room} room */
export function startPunctuality(room) {
  const filters = form("#punctuality-form", () => {});

  /** @param {Punctuality} figures */
  function show({ overall, stations, latest_trains, causes, places, cancelled }) {
    const headline = {
      "on-time": share(overall),
      arrivals: String(overall.arrivals),
      mean: span(overall.mean_delay_s),
      cancellations: cancelled.join(", ") || "0",
    };
    find("#punctuality-figures").replaceChildren(
      ...Object.entries(headline).map(([key, value]) =>
        html("div", { class: "card" }, html("dt", {}, t(`traffic.${key}`)), html("dd", {}, value)),
      ),
    );
    /** @param {Arrivals} each */
    const arrivals = (each) =>
      row(room.name(each.name), String(each.arrivals), share(each), span(each.mean_delay_s), span(each.worst_delay_s));
    /** @type {(loss: Loss, middle: Node | string) => HTMLElement} */
    const loss = ({ cause, trains, seconds }, middle) =>
      row(t(`delay_cause.${cause}`), middle, String(trains), span(seconds));
    const order = room.plan.stations.map(({ id }) => id);
    const max = causes.reduce((sum, { seconds }) => sum + seconds, 0);
    stations.sort((a, b) => order.indexOf(a.name) - order.indexOf(b.name));
    fillTable(find("#station-punctuality"), stations.map(arrivals), t("traffic.no-arrivals"));
    fillTable(find("#train-punctuality"), latest_trains.map(arrivals), t("traffic.no-late-arrivals"));
    const meter = (/** @type {Loss} */ each) =>
      html("meter", { max, value: each.seconds, "aria-label": t("traffic.share") });
    fillTable(
      find("#cause-rows"),
      causes.map((each) => loss(each, meter(each))),
      t("traffic.no-delays"),
    );
    fillTable(
      find("#loss-rows"),
      places.map((each) => loss(each, room.fullName(each.element))),
      t("traffic.no-delays"),
    );
  }

  const refresh = whileShown(find("#page-punctuality"), REFRESH_MS, () => {
    const since = Math.max(0, room.now() - 3600 * Number(filters.hours.value));
    return attempt(call("GET", `${room.path}/punctuality?since=${since}&until=${room.now() + 60}`).then(show));
  });
  filters.hours.addEventListener("change", refresh);
  inEachLanguage(() => {
    fillChoices(
      filters.hours,
      ["24", "1", "4", "168"].map((hours) => [hours, t("traffic.last-hours", { hours })]),
    );
    refresh();
  });
  return refresh;
}
