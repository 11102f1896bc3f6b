// The time-distance graph: time runs to the right, and the line downwards.

import { attempt, call } from "../api.js";
import { fillChoices, find, form, html, svg } from "../dom.js";
import { between, pathThrough } from "../panel/geometry.js";
import { inEachLanguage, t } from "../texts.js";
import { hoursAndMinutes, whileShown } from "./facts.js";

const REFRESH_MS = 5000;
const MARGIN = { left: 190, right: 16, top: 26, bottom: 14 };
const NAME_HEIGHT = 13;
const TICK_MINUTES = [5, 10, 15, 30, 60, 120];
/** Of the period, before now. */
const PAST_SHARE = 0.4;
/** Before a zone's name, it chooses the whole line by way of that branch. */
const WHOLE_BY = "by ";

/**
 * The zones that lie on branches: they share their PKs with another, so only one can be drawn at a time.
 * @param {Plan} plan
 */
function branchesOf({ zones, stations }) {
  const pks = zones.map((zone) => stations.filter(({ id }) => zone.stations.includes(id)).map(({ pk }) => pk));
  /** @type {(a: number[], b: number[]) => boolean} */
  const overlap = (a, b) => a !== b && Math.min(...a) < Math.max(...b) && Math.min(...b) < Math.max(...a);
  return zones.filter((_, index) => pks.some((other) => overlap(pks[index], other)));
}

/** @param {import("../room.js").Room} room */
export function startGraph(room) {
  const [frame, controls] = [find("#graph"), form("#graph-form", () => {})];
  const { plan } = room;
  const branches = branchesOf(plan);
  /** Seconds from now at which the period is pinned. */
  let shift = 0;
  /** @type {TrainGraph | undefined} */
  let graph;

  function draw() {
    const { width, height } = frame.getBoundingClientRect();
    if (!graph || !width) return;
    const { since, until, time, zones, closures } = graph;
    const branch = branches.find(({ id }) => [id, WHOLE_BY + id].includes(controls.zone.value));
    const hidden = branch ? branches.filter((each) => each !== branch) : [];
    /** @param {string} train */
    const isShown = (train) => !hidden.some(({ id }) => zones[train]?.includes(id));
    const [planned, actual, forecast] = [graph.planned, graph.actual, graph.forecast].map((traces) =>
      traces.filter(({ train }) => isShown(train)),
    );
    const conflicts = graph.conflicts.filter(({ trains }) => trains.some(isShown));
    const onItsWay = plan.stations.filter(({ id }) => !hidden.some(({ stations }) => stations.includes(id)));
    const zone = plan.zones.find(({ id }) => id === controls.zone.value);
    const kms = zone
      ? [zone.pk_start, zone.pk_end]
      : [...onItsWay.map(({ pk }) => pk), ...planned.flatMap(({ points }) => points.map(([, km]) => km))];
    const [low, high] = [kms.reduce((a, b) => Math.min(a, b)), kms.reduce((a, b) => Math.max(a, b)) + 0.001];
    const [right, bottom] = [width - MARGIN.right, height - MARGIN.bottom];
    const x = (/** @type {number} */ at) => MARGIN.left + ((at - since) / (until - since)) * (right - MARGIN.left);
    const y = (/** @type {number} */ km) => MARGIN.top + ((km - low) / (high - low)) * (bottom - MARGIN.top);
    const step = 60 * (TICK_MINUTES.find((minutes) => x(since + minutes * 60) - MARGIN.left > 70) ?? 240);
    const grid = [];
    for (let at = Math.ceil(since / step) * step; at <= until; at += step) {
      grid.push(
        svg("path", { class: "rule", d: `M${x(at)} ${MARGIN.top}V${bottom}` }),
        svg("text", { x: x(at), y: 15, class: "time" }, hoursAndMinutes(at)),
      );
    }
    /** @type {number[]} */
    const named = [];
    const stations = onItsWay.filter(({ pk }) => low <= pk && pk <= high);
    for (const { id, name, pk } of stations.sort(
      (a, b) => Number(room.hasPlatform(b.id)) - Number(room.hasPlatform(a.id)),
    )) {
      const style = room.hasPlatform(id) ? "main" : "";
      grid.push(svg("path", { class: `rule ${style}`, d: `M${MARGIN.left} ${y(pk)}H${right}` }));
      if (named.some((taken) => Math.abs(taken - y(pk)) < NAME_HEIGHT)) continue;
      named.push(y(pk));
      grid.push(svg("text", { x: MARGIN.left - 8, y: y(pk) + 4, class: `station ${style}` }, name));
    }

    /** @type {Point[]} Where text has been put. */
    const written = [];
    /** @type {(place: Point, across: number, down: number) => boolean} */
    const isClear = ([left, top], across, down) =>
      written.every((each) => Math.abs(each[0] - left) > across || Math.abs(each[1] - top) > down);
    const bands = closures.map(({ kind, id, km, km_end, track, speed, since: from, until: to }) => {
      const words = `${kind === "tsr" ? `${t("tab.tsrs")} ${id} · ${speed} km/h` : id} · ${t("desk.track", { name: room.trackName(track) })}`;
      const box = { x: x(from), y: y(km) - 1.5, width: Math.max(1, x(to) - x(from)), height: y(km_end) - y(km) + 3 };
      const left = Math.max(MARGIN.left, box.x) + 4;
      const top = [box.y - 7, box.y + box.height + 8].find((each) => isClear([left, each], 150, 11));
      if (top) written.push([left, top]);
      const caption = top && closures.length < 20 ? svg("text", { x: left, y: top }, words) : "";
      return svg("g", { class: kind }, svg("rect", box, svg("title", {}, words)), caption);
    });
    /** @type {(traces: Trace[], style: string) => SVGElement[]} */
    const lines = (traces, style) =>
      traces.map(({ train, points }) => {
        const d = pathThrough(points.map(([at, km]) => [x(at), y(km)]));
        const line = svg(
          "g",
          { class: style, "data-train": train },
          svg("title", {}, train),
          svg("path", { d, class: "reach" }),
          svg("path", { d }),
        );
        line.addEventListener("click", () => location.assign(`#journeys/${train}`));
        return line;
      });
    const numbers = planned.flatMap(({ train, points }) => {
      const [first, last] = [Math.max(since, points[0][0]), Math.min(until, points[points.length - 1][0])];
      const seen = Array.from({ length: 40 }, (_, n) => first + ((last - first) * n) / 40).filter(
        (at) => low <= between(points, at, 1) && between(points, at, 1) <= high,
      );
      if (last <= first || seen.length < 4) return [];
      const early = Math.floor(seen.length * 0.2);
      const at =
        seen.slice(early).find((each) => isClear([x(each), y(between(points, each, 1))], 30, 30)) ?? seen[early];
      const [from, to] = [at, at + (last - first) / 20].map((each) => [x(each), y(between(points, each, 1))]);
      written.push([from[0], from[1]]);
      const angle = (Math.atan2(to[1] - from[1], to[0] - from[0]) * 180) / Math.PI;
      return [
        svg("text", { class: "number", y: -4, transform: `translate(${from.join(" ")}) rotate(${angle})` }, train),
      ];
    });
    const marks = conflicts.map((each) =>
      svg("circle", { class: "conflict", cx: x(each.time), cy: y(each.km), r: 7 }, svg("title", {}, worded(each))),
    );
    const window = { x: MARGIN.left, y: MARGIN.top - 6, width: right - MARGIN.left, height: bottom - MARGIN.top + 12 };
    const now = svg("path", { class: "now", d: `M${x(time)} 0V${height}` });
    const traces = [...lines(planned, "planned"), ...lines(forecast, "forecast"), ...lines(actual, "actual")];
    frame.replaceChildren(
      ...grid,
      svg(
        "svg",
        { ...window, viewBox: Object.values(window).join(" ") },
        ...bands,
        now,
        ...traces,
        ...numbers,
        ...marks,
      ),
    );
    const items = conflicts
      .toSorted((a, b) => a.time - b.time)
      .map((each) => html("li", {}, html("a", { href: `#journeys/${each.trains[1]}` }, worded(each))));
    find("#conflicts").replaceChildren(
      ...(items.length ? items : [html("li", { class: "muted" }, t("graph.no-conflicts"))]),
    );
  }

  /** @param {Conflict} conflict */
  const worded = ({ kind, time, station, trains: [train, other] }) =>
    `${hoursAndMinutes(time)} · ${t(`graph.${kind}`, { train, other, station })}`;

  const refresh = whileShown(find("#page-graph"), REFRESH_MS, () => {
    const length = 3600 * Number(controls.hours.value);
    const since = Math.max(0, Math.round(room.now() + shift - length * PAST_SHARE));
    const asked = call("GET", `${room.path}/graph?since=${since}&until=${since + length}`);
    return attempt(
      asked.then((reply) => {
        graph = reply;
        draw();
      }),
    );
  });

  for (const [name, way] of Object.entries({ earlier: -1, now: 0, later: 1 })) {
    controls[name].addEventListener("click", () => {
      shift = way && shift + way * 1800 * Number(controls.hours.value);
      refresh();
    });
  }
  controls.addEventListener("change", refresh);
  controls.zone.hidden = plan.zones.length < 2;
  new ResizeObserver(draw).observe(find("#page-graph"));
  inEachLanguage(() => {
    const usual = plan.stations[plan.stations.length - 1].pk - plan.stations[0].pk > 100 ? "3" : "1";
    const hours = controls.hours.value || usual;
    fillChoices(
      controls.hours,
      ["1", "2", "3", "6", "12", "24"].map((each) => [each, `${each} h`]),
    );
    controls.hours.value = hours;
    fillChoices(controls.zone, [
      ...(branches.length ? branches.map(({ id }) => id) : [""]).map(
        (id) =>
          /** @type {[string, string]} */ ([
            id && WHOLE_BY + id,
            [t("desk.whole-line"), id].filter(Boolean).join(" · "),
          ]),
      ),
      ...plan.zones.map(({ id }) => /** @type {[string, string]} */ ([id, id])),
    ]);
    draw();
  });
  return refresh;
}
