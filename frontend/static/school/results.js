// Results, and a trainee's progress over time.

import { attempt, call, download } from "../api.js";
import { fillChoices, fillTable, find, form, html, row, set, svg } from "../dom.js";
import { date, language, t } from "../texts.js";

const MOST_ROWS = 300;

/** @param {{passed: boolean, score: number}} result */
export function verdict({ passed, score }) {
  return html(
    "b",
    { class: passed ? "passed" : "trouble" },
    `${t(passed ? "school.passed" : "school.failed")} · ${score}`,
  );
}

/** @param {Attempt} each */
export function nameOf({ trainee, rewound }) {
  return rewound ? `${trainee} (${t("school.rewound").toLowerCase()})` : trainee;
}

/**
 * @param {Attempt} each
 * @param {boolean} trains
 */
export function attemptLinks({ id, room, result }, trains) {
  const desk = html(
    "a",
    { href: `/?room=${room}${trains ? "&console" : ""}` },
    t(trains ? "console.name" : "school.to-desk"),
  );
  const debrief = html("a", { href: `#debrief/${id}` }, t("school.debrief"));
  return html("span", { class: "links" }, result ? debrief : "", room && (trains || !result) ? desk : "");
}

/** @param {(Attempt & {result: Result})[]} marked */
function chart(marked) {
  const x = (/** @type {number} */ index) => 60 + index * Math.min(110, 920 / Math.max(1, marked.length - 1));
  const y = (/** @type {number} */ score) => 135 - score * 1.2;
  const grid = [0, 50, 100].flatMap((score) => [
    svg("path", { d: `M36 ${y(score)}H1000`, class: "rule" }),
    svg("text", { x: 28, y: y(score) + 4 }, String(score)),
  ]);
  const dots = marked.map(({ at, result }, index) => {
    const title = svg("title", {}, `${date(at)} · ${result.title[language]} · ${result.score}`);
    return svg(
      "circle",
      { cx: x(index), cy: y(result.score), r: 5, class: result.passed ? "passed" : "trouble" },
      title,
    );
  });
  return [
    ...grid,
    svg("polyline", { points: marked.map(({ result }, index) => `${x(index)},${y(result.score)}`).join(" ") }),
    ...dots,
  ];
}

/** @param {boolean} trains */
export function startResults(trains) {
  const filters = form("#results-form", () => {});
  /** @type {Attempt[]} */
  let attempts = [];
  /** @type {{id: string, title: Texts | null}[]} For the titles of attempts that are still on. */
  let rooms = [];

  function show() {
    const chosen = attempts.filter(({ trainee }) => [trainee, ""].includes(filters.trainee.value));
    const marked = chosen.flatMap(({ result, ...rest }) => (result ? [{ ...rest, result }] : []));
    const isOnePerson = new Set(marked.map(({ trainee }) => trainee)).size === 1;
    set(find("#progress-chart"), { hidden: !isOnePerson }).replaceChildren(...(isOnePerson ? chart(marked) : []));
    const rows = chosen.slice(-MOST_ROWS).map((each) => {
      const { at, exercise, code, result } = each;
      const figures = result
        ? [verdict(result), String(result.safety_errors), String(result.mean_reaction_s || "–")]
        : [t("school.state-running"), "", ""];
      return row(
        date(at),
        nameOf(each),
        (result ?? rooms.find(({ id }) => id === each.room))?.title?.[language] ?? exercise,
        code || t("school.practice"),
        ...figures,
        attemptLinks(each, trains),
      );
    });
    fillTable(find("#result-rows"), rows.reverse(), t("school.no-results"));
  }

  filters.trainee.parentElement.hidden = !trains;
  filters.trainee.addEventListener("change", show);
  for (const format of ["csv", "xlsx"])
    filters[format].addEventListener("click", () => {
      const query = new URLSearchParams({ format, ...(filters.trainee.value && { trainee: filters.trainee.value }) });
      attempt(download(`/results/export?${query}`));
    });
  return async () => {
    [{ attempts }, { rooms }] = await Promise.all([call("GET", "/results"), call("GET", "/rooms")]);
    const names = [...new Set(attempts.map(({ trainee }) => trainee))].sort();
    fillChoices(filters.trainee, [
      ["", t("school.everyone")],
      ...names.map((name) => /** @type {[string, string]} */ ([name, name])),
    ]);
    show();
  };
}
