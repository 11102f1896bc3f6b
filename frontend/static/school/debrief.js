// One attempt's debrief: its findings, each a link into the replay, and what was done beside the model solution.

import { call } from "../api.js";
import { button, find, html, row } from "../dom.js";
import { minutesAndSeconds, objectiveList } from "../lesson/objectives.js";
import { date, language, t, timeOfDay } from "../texts.js";
import { nameOf, verdict } from "./results.js";

/** @type {(key: string, ...content: (Node | string)[]) => HTMLElement} */
const section = (key, ...content) => html("section", {}, html("h2", {}, t(key)), ...content);

/** @type {(rows: HTMLElement[], whenEmpty: string) => HTMLElement} */
const table = (rows, whenEmpty) =>
  rows.length ? html("table", {}, html("tbody", {}, ...rows)) : html("p", { class: "muted" }, t(whenEmpty));

/**
 * @param {string} id
 * @param {boolean} trains
 */
export async function showDebrief(id, trains) {
  const page = find("#page-debrief");
  page.replaceChildren(t("school.marking"));
  /** @type {Attempt & {debrief: Debrief | null}} */
  const whole = await call("GET", `/results/${encodeURIComponent(id)}`).finally(() => page.replaceChildren());
  const { debrief, result, room } = whole;
  if (!debrief || !result)
    return page.append(t("school.not-over"), " ", html("a", { href: `/?room=${room}` }, t("school.to-desk")));

  const when = (/** @type {number} */ time) =>
    room ? html("a", { href: `/?room=${room}&at=${time.toFixed(3)}` }, timeOfDay(time)) : timeOfDay(time);
  const told = (/** @type {Moment} */ { time, text }) => row(when(time), text[language]);
  const findings = debrief.findings.map(({ time, kind, text, points }) =>
    row(
      when(time),
      html("b", { class: kind === "safety" && "trouble" }, t(`school.kind-${kind}`)),
      text[language],
      kind === "safety" ? t("school.fails") : points ? `−${points.toLocaleString(language)}` : "",
    ),
  );
  const figures = {
    "pass-mark": debrief.pass_mark,
    duration: minutesAndSeconds(debrief.ended - debrief.began),
    "mean-reaction-s": result.mean_reaction_s || "–",
    "delay-s": result.delay_s,
    "model-delay-s": result.model_delay_s,
    hints: result.hints,
  };
  page.append(
    html(
      "div",
      { class: "heading" },
      html(
        "div",
        {},
        html("h3", {}, result.title[language]),
        [nameOf(whole), whole.desk, date(whole.at)].filter(Boolean).join(" · "),
        ...(trains && whole.code
          ? [" · ", html("a", { href: `#class/${whole.code}` }, t("lesson.to-class", { code: whole.code }))]
          : []),
      ),
      verdict(result),
      button(t("school.print"), () => print()),
    ),
    html(
      "dl",
      {},
      ...Object.entries(figures).map(([key, value]) =>
        html("div", {}, html("dt", {}, t(`school.${key}`)), html("dd", {}, String(value))),
      ),
    ),
    html("div", { id: "findings" }, section("school.findings", table(findings, "school.no-findings"))),
    section("school.objectives", objectiveList(debrief.objectives)),
    html(
      "div",
      { class: "pair" },
      section("school.what-was-done", table(debrief.acts.map(told), "school.nothing")),
      section(
        "school.model",
        table(
          debrief.model.map(({ time, text }) => row(timeOfDay(time), text[language])),
          "school.no-model",
        ),
      ),
    ),
    debrief.notes.length ? section("school.notes", table(debrief.notes.map(told), "")) : "",
  );
}
