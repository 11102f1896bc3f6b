import { answer, attempt, call } from "../api.js";
import { find, form, set } from "../dom.js";
import { offerSession } from "../session.js";
import { inEachLanguage, t } from "../texts.js";
import { showClass, showClasses } from "./classes.js";
import { showDebrief } from "./debrief.js";
import { startExercises } from "./exercises.js";
import { startResults } from "./results.js";

/** @type {Record<string, string>} Pages that lie under another's tab. */
const UNDER = { class: "classes", debrief: "results" };

/** @param {Me} me */
function startJoining(me) {
  const joining = form("#join-form", (values) =>
    attempt(call("POST", "/join", values).then(({ room }) => location.assign(`/?room=${room}`))),
  );
  set(find("#join-form fieldset"), { hidden: me.role !== "visitor", disabled: me.role !== "visitor" });
  return async (/** @type {string} */ code) => {
    joining.code.value ||= code;
  };
}

/** @param {Me} me */
function start(me) {
  const [signedIn, works, trains] = [me.role !== "visitor", me.rights.includes("command"), me.rights.includes("train")];
  /** @type {Record<string, false | ((subject: string) => Promise<unknown>)>} */
  const pages = {
    exercises: works && startExercises(trains),
    classes: trains && showClasses,
    class: trains && showClass,
    results: signedIn && startResults(trains),
    debrief: signedIn && ((id) => showDebrief(id, trains)),
    join: (works || !signedIn) && startJoining(me),
  };
  const offered = Object.keys(pages).filter((name) => pages[name]);

  function turn() {
    const [wanted, subject = ""] = location.hash.slice(1).split("/");
    const shown = offered.includes(wanted) ? wanted : offered[0];
    document.title = `${t("school.name")} · Señalero`;
    answer("", "hint");
    for (const [name, onOpen] of Object.entries(pages)) {
      const tab = document.querySelector(`#tabs [href="#${name}"]`);
      if (tab) set(tab, { hidden: !onOpen, "aria-current": name === (UNDER[shown] ?? shown) && "page" });
      find(`#page-${name}`).hidden = name !== shown;
      if (name === shown && onOpen) attempt(onOpen(subject));
    }
  }

  offerSession(me);
  find("#line-name").hidden = me.role === "trainee" && !me.room;
  addEventListener("hashchange", turn);
  inEachLanguage(turn);
}

await attempt(call("GET", "/me").then(start));
