// The list of classes, and one class with everyone's progress.

import { answer, attempt, call, download } from "../api.js";
import { button, fillTable, find, html, row } from "../dom.js";
import { minutesAndSeconds, objectiveMark } from "../lesson/objectives.js";
import { date, language, t } from "../texts.js";
import { attemptLinks, nameOf, verdict } from "./results.js";

const REFRESH_MS = 1500;
let timer = 0;
/** What is on the page, so that only a change takes the focus from a link. */
const drawn = new WeakMap();

export async function showClasses() {
  /** @type {{classes: SchoolClass[]}} */
  const { classes } = await call("GET", "/classes");
  const rows = classes.map(({ code, title, at, trainer, state }) =>
    row(html("a", { href: `#class/${code}` }, code), title[language], date(at), trainer, t(`school.state-${state}`)),
  );
  fillTable(find("#class-rows"), rows, t("school.no-classes"));
}

/** A link to loopback is of no use to trainees at other computers. */
function reach() {
  if (!/^(localhost|127\.[\d.]+|\[::1\])$/.test(location.hostname)) return "";
  const guide = html("a", { href: t("school.guide-class"), target: "_blank" }, t("school.reach"));
  return html("small", { class: "muted" }, `${t("school.only-here")} `, guide);
}

/** @param {SchoolClass} group */
function heading({ code, title, state, speed }) {
  const [path, link] = [`/classes/${code}`, `${location.origin}/join/${code}`];
  /** @type {(step: string, body?: object) => unknown} */
  const act = (step, body) => attempt(call("POST", `${path}/${step}`, body).then(draw));
  const remove = () =>
    confirm(t("school.delete-class-sure")) && attempt(call("DELETE", path).then(() => location.assign("#classes")));
  const running = [
    button(t(`school.clock-${state}`), () => act("clock", { paused: state === "running" }), { class: "primary" }),
    ...[1, 2, 5].map((each) =>
      button(`×${each}`, () => act("clock", { speed: each }), { "aria-pressed": String(each === speed) }),
    ),
    button(t("school.end"), () => confirm(t("school.end-sure")) && act("end")),
  ];
  return [
    html(
      "div",
      {},
      html("h3", {}, title[language]),
      html(
        "span",
        { class: "muted" },
        [state === "ended" && t("lesson.to-class", { code }), t(`school.state-${state}`)].filter(Boolean).join(" · "),
      ),
    ),
    state === "ended"
      ? ""
      : html("div", { class: "card" }, html("b", { id: "class-code" }, code), html("a", { href: link }, link), reach()),
    html(
      "div",
      { class: "actions" },
      ...(state === "ended" ? [button(t("training.delete"), remove)] : running),
      button("CSV", () => attempt(download(`/results/export?code=${code}`))),
    ),
  ];
}

/** @param {Attempt} each */
function cells(each) {
  const { live, result } = each;
  const errors = live?.safety_errors ?? result?.safety_errors ?? 0;
  const time = minutesAndSeconds(live?.seconds_left ?? 0);
  const pace = live && live.speed !== 1 ? ` · ×${live.speed}` : "";
  return [
    html(
      "span",
      {},
      nameOf(each),
      live && !live.present ? html("small", { class: "muted" }, ` · ${t("school.absent")}`) : "",
    ),
    each.desk || "–",
    html("span", {}, ...(live?.objectives ?? result?.objectives ?? []).map(objectiveMark)),
    html("b", { class: errors > 0 && "trouble" }, String(errors)),
    live ? t("school.unanswered", live) : "",
    result ? verdict(result) : live ? t(live.paused ? "lesson.paused" : "lesson.left", { time }) + pace : "…",
    attemptLinks(each, true),
  ];
}

/** @type {(place: Element, ...content: (Node | string)[]) => void} */
function redraw(place, ...content) {
  const fresh = html("div", {}, ...content);
  if (drawn.get(place) === fresh.innerHTML) return;
  drawn.set(place, fresh.innerHTML);
  place.replaceChildren(...fresh.childNodes);
}

/** @param {SchoolClass} group */
function draw(group) {
  const body = /** @type {HTMLTableSectionElement} */ (find("#progress-rows"));
  const rows = group.attempts.toSorted((one, other) => one.trainee.localeCompare(other.trainee)).map(cells);
  redraw(find("#class-heading"), html("span", { hidden: true }, group.code), ...heading(group));
  if (body.rows.length !== rows.length || body.rows[0]?.cells.length !== rows[0]?.length || !rows.length)
    fillTable(
      body,
      rows.map((each) => row(...each.map(() => ""))),
      t("school.nobody"),
    );
  for (const [index, each] of rows.entries())
    for (const [column, cell] of each.entries()) redraw(body.rows[index].cells[column], cell);
}

/** @param {string} code */
export async function showClass(code) {
  const refresh = async () => {
    const group = await call("GET", `/classes/${encodeURIComponent(code)}`).catch((error) => {
      if (error.status === 404) {
        clearInterval(timer);
        redraw(find("#class-heading"), html("a", { href: "#results" }, t("school.tab-results")));
        fillTable(find("#progress-rows"), [], t("school.class-gone"));
      }
      throw error;
    });
    if (location.hash === `#class/${code}`) draw(group);
  };
  clearInterval(timer);
  await refresh();
  clearInterval(timer);
  let wasAnswered = true;
  timer = setInterval(async () => {
    if (location.hash !== `#class/${code}`) return clearInterval(timer);
    const isAnswered = await attempt(refresh());
    if (isAnswered && !wasAnswered) answer("", "hint");
    wasAnswered = isAnswered;
  }, REFRESH_MS);
}
