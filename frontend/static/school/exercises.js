// The exercises on offer: practising one, opening a class on it, and handing in one's own.

import { answer, attempt, call, download, Problem } from "../api.js";
import { button, find, form, html, set } from "../dom.js";
import { language, slug, t } from "../texts.js";
import { checkExercise } from "./checking.js";
import { verdict } from "./results.js";

/** @param {boolean} trains */
export function startExercises(trains) {
  const dialog = /** @type {HTMLDialogElement} */ (find("#new-class"));
  /** @type {Outline[]} */
  let offered = [];
  let chosen = "";

  const opening = form("#new-class form", ({ hints, varied }) => {
    const desks = new FormData(opening).getAll("desk");
    dialog.close();
    const opened = call("POST", "/classes", {
      exercise: chosen,
      hints: Boolean(hints),
      varied: Boolean(varied),
      desks,
    });
    return attempt(opened.then(({ code }) => location.assign(`#class/${code}`)));
  });
  opening.cancel.addEventListener("click", () => dialog.close());

  /** @param {Outline} exercise */
  async function offerClass({ id, title }) {
    /** @type {{desks: string[]}} */
    const { desks } = await call("GET", `/exercises/${id}/desks`);
    chosen = id;
    find("#new-class-title").textContent = title[language];
    find("#new-class details div").replaceChildren(
      ...desks.map((value) =>
        html("label", {}, html("span", {}, value), html("input", { type: "checkbox", name: "desk", value })),
      ),
    );
    dialog.showModal();
  }

  /** @param {File} file */
  async function upload(file) {
    const [name, report] = [slug(file.name.replace(/\.[^.]*$/, "")), set(find("#exercise-report"), { hidden: true })];
    const own = offered.some(({ id, uploaded }) => id === name && !uploaded) ? `${name}-2` : name;
    if (offered.some(({ id }) => id === own) && !confirm(t("school.replace-sure", { name: own }))) return;
    try {
      const stored = await call("POST", `/exercises/import?name=${own}`, file);
      await attempt(list(), () => t("console.saved", { title: stored.title[language] }));
      attempt(checkExercise(stored));
    } catch (error) {
      if (!(error instanceof Problem)) throw error;
      /** @type {{detail: string}[]} */
      const reasons = error.document?.reasons ?? [{ detail: error.message }];
      answer("", "hint");
      set(report, { hidden: false, class: "card refused" }).replaceChildren(
        html("h3", {}, file.name),
        html("ul", {}, ...reasons.map(({ detail }) => html("li", {}, detail))),
      );
    }
    // A browser will not read a chosen file again once it has been edited.
    uploading.reset();
  }
  const uploading = form("#exercise-form", () => upload(uploading.file.files[0]));
  uploading.hidden = !trains;

  /** @param {Outline} exercise @param {Result | undefined} best */
  function card(exercise, best) {
    const { id, title, briefing, line_name: line, level, minutes, uploaded } = exercise;
    const practise = () =>
      attempt(call("POST", `/exercises/${id}/practice`).then(({ room }) => location.assign(`/?room=${room}`)));
    const remove = () =>
      confirm(t("school.delete-sure", { name: title[language] })) &&
      attempt(call("DELETE", `/exercises/${id}`).then(list));
    const own = [
      button(t("school.new-class"), () => attempt(offerClass(exercise)), { class: "primary" }),
      button(t("school.try"), practise),
      button("YAML", () => attempt(download(`/exercises/${id}`))),
      ...(uploaded
        ? [button(t("school.check"), () => attempt(checkExercise(exercise))), button(t("training.delete"), remove)]
        : []),
    ];
    return html(
      "li",
      { class: "card", "data-exercise": id },
      html("h3", {}, title[language]),
      html(
        "small",
        { class: "muted" },
        trains && uploaded ? `${t("school.own")} · ` : "",
        t("school.facts", { difficulty: level, line, minutes }),
      ),
      html("p", {}, briefing[language]),
      html(
        "div",
        { class: "actions" },
        ...(trains ? own : [button(t("school.practise"), practise, { class: "primary" })]),
        best ? verdict(best) : "",
      ),
    );
  }

  async function list() {
    /** @type {[{exercises: Outline[]}, {attempts: Attempt[]}]} */
    const [{ exercises }, { attempts }] = await Promise.all([
      call("GET", "/exercises"),
      trains ? { attempts: [] } : call("GET", "/results"),
    ]);
    /** @param {string} id */
    const best = (id) =>
      attempts
        .flatMap(({ exercise, result }) => (exercise === id && result ? [result] : []))
        .sort((one, other) => Number(other.passed) - Number(one.passed) || other.score - one.score)[0];
    offered = exercises.toSorted((one, other) => Number(trains) * (Number(other.uploaded) - Number(one.uploaded)));
    set(find("#writing-guide"), { href: t("school.guide-writing") });
    find("#exercise-cards").replaceChildren(...offered.map((each) => card(each, best(each.id))));
  }
  return list;
}
