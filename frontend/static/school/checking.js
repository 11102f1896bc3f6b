// Plays an exercise with its solution and with nobody at the desk, and tells its writer how it went.

import { call } from "../api.js";
import { find, html, set } from "../dom.js";
import { language, t } from "../texts.js";
import { verdict } from "./results.js";

/** @param {ExerciseCheck} check */
function told({ solution, idle }) {
  const troubles = new Set([...solution.troubles, ...idle.troubles].map(({ detail }) => detail));
  const remarks = [...troubles, ...solution.findings.map(({ text }) => text[language])];
  const idleVerdict = set(verdict(idle), { class: idle.passed && "trouble" });
  return [
    `${t("school.with-solution")}: `,
    verdict(solution),
    `. ${t("school.when-idle")}: `,
    idleVerdict,
    html("ul", {}, ...remarks.map((each) => html("li", {}, each))),
  ];
}

/** @param {Outline} exercise */
export async function checkExercise({ id, title }) {
  const status = html("p", { class: "muted" }, t("school.checking"));
  const report = set(find("#exercise-report"), { hidden: false, class: "card" });
  report.replaceChildren(html("h3", {}, title[language]), status);
  report.scrollIntoView({ block: "nearest" });
  let isGood = true;
  for (let [seed, variants] = [0, 1]; seed < variants && status.isConnected; seed++) {
    /** @type {ExerciseCheck} */
    const check = await call("POST", `/exercises/${id}/check?seed=${seed}`).catch((error) => {
      status.textContent = error.message;
      throw error;
    });
    variants = check.variants;
    isGood &&= check.solution.passed && !check.idle.passed && !check.solution.troubles.length;
    status.before(
      html("div", {}, variants > 1 ? `${t("school.variant", { number: seed + 1 })} · ` : "", ...told(check)),
    );
  }
  set(status, { class: isGood ? "passed" : "trouble" }).textContent = t(
    isGood ? "school.check-good" : "school.check-bad",
  );
}
