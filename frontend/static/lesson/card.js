// The exercise beside the panel: briefing, time left, objectives and hints, and the way to the debrief.

import { attempt, call } from "../api.js";
import { button, find, html, set, setText } from "../dom.js";
import { language, t } from "../texts.js";
import { minutesAndSeconds, objectiveList } from "./objectives.js";

/** @param {import("../room.js").Room} room */
export async function startLesson(room) {
  if (!room.state.lesson?.exercise) return;
  const [card, left] = [set(find("#lesson"), { hidden: false }), html("span", { class: "muted" })];
  const briefing = html("details", { open: !room.may("train") });
  /** @type {Attempt[]} */
  let attempts = [];
  const lesson = () => /** @type {Lesson} */ (room.state.lesson?.exercise);

  function tick() {
    const time = minutesAndSeconds(lesson().ends - room.now());
    const key = lesson().over ? "over" : room.state.clock.paused && !room.isReplay ? "paused" : "left";
    const own = key === "paused" && !room.may("train") && attempts[0];
    const notes = own ? [own.rewound && t("lesson.rewound"), own.code && t("lesson.wait-for-trainer")] : [];
    setText(left, [t(`lesson.${key}`, { time }), ...notes].filter(Boolean).join("\n"));
  }

  function actions() {
    const own = room.may("train") ? attempts : attempts.slice(0, 1);
    if (lesson().over || room.isReplay)
      return own.map(({ id, trainee }) =>
        html("a", { href: `/school#debrief/${id}` }, t("lesson.debrief-of", { trainee })),
      );
    const hint = () => room.act("POST", "/exercise/hint", undefined, () => t("event.hint-given"));
    const finish = () =>
      confirm(t("lesson.finish-sure")) &&
      room.act("POST", "/exercise/finish", undefined, () => t("event.exercise-ended"));
    const code = room.may("train") && attempts[0]?.code;
    return [
      ...(lesson().gives_hints ? [button(t("lesson.hint"), hint)] : []),
      ...(room.may("train") || attempts[0]?.code === "" ? [button(t("lesson.finish"), finish)] : []),
      ...(code ? [html("a", { href: `/school#class/${code}` }, t("lesson.to-class", { code }))] : []),
    ];
  }

  function show() {
    const { title, objectives, hints, errors } = lesson();
    const names = room.may("train") ? attempts.map(({ trainee }) => trainee) : [];
    briefing.replaceChildren(html("summary", {}, t("lesson.briefing")), html("p", {}, lesson().briefing[language]));
    card.replaceChildren(
      html("h3", {}, [title[language], ...names].join(" · ")),
      left,
      briefing,
      objectiveList(objectives),
      ...(errors ? [html("p", { class: "trouble" }, `${t("school.safety-errors")}: ${errors}`)] : []),
      ...hints.map((hint) => html("p", { class: "hint" }, hint[language])),
      html("div", { class: "actions" }, ...actions()),
    );
    tick();
  }

  room.watch((patch) => patch.lesson && show());
  setInterval(tick, 500);
  await attempt(
    call("GET", `/results?room=${encodeURIComponent(room.id)}`).then((reply) => {
      attempts = reply.attempts;
      show();
    }),
  );
}
