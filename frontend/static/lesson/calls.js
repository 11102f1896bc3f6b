// Calls from drivers and gangs that wait for an answer.

import { button, buttons, find, html, set } from "../dom.js";
import { t, timeOfDay, worded } from "../texts.js";

/** @type {Record<string, string[]>} */
const ANSWERS = {
  "stopped-at-signal": ["wait", "pass-signal"],
  "train-failed": ["call-maintenance", "understood"],
  "track-defect": ["speed-notice", "understood"],
  "request-possession": ["grant-possession", "end-possession"],
  "work-done": ["end-possession"],
};
/** These are read over in the form before they go. */
const WEIGHTY = ["pass-signal", "grant-possession", "speed-notice"];

/** @param {import("../room.js").Room} room */
export function startCalls(room) {
  /** @type {(kind: string, id: string, call: StaffCall) => unknown} */
  function reply(kind, id, call) {
    if (WEIGHTY.includes(kind)) return room.onMessage({ ...call, kind });
    const facts =
      kind === "understood" ? {} : kind === "wait" ? { train: call.train } : { element: call.element ?? call.train };
    return room.act("POST", "/messages", { kind, call: id, ...facts, ...room.from }, () =>
      t(`reason.said-${kind}`, facts),
    );
  }

  room.watch((patch) => {
    if (!patch.calls) return;
    const calls = Object.entries(room.state.calls ?? {});
    set(find("#calls"), { hidden: !calls.length });
    set(find('#tabs [href="#panel"]'), {
      "data-count": calls.length > 0 && `☎${calls.length}`,
      class: calls.length > 0 && room.may("command") && "waiting",
    });
    find("#calls ol").replaceChildren(
      ...calls.map(([id, call]) => {
        const kinds = room.may("command") ? (ANSWERS[call.kind] ?? ["understood"]) : [];
        const answers = kinds.map((kind) => ({ label: t(`said.${kind}`), run: () => reply(kind, id, call) }));
        const { track, pk_start = 0, pk_end = 0, speed } = call;
        if (track && room.may("restrict"))
          answers.unshift({ label: t("staff.restrict"), run: () => room.onDrawn(track, [pk_start, pk_end], speed) });
        const subject = call.element ?? call.train;
        return html(
          "li",
          { class: "card" },
          html("time", {}, timeOfDay(call.time)),
          subject ? button(room.fullName(subject), () => room.locate(subject), { class: "link" }) : "",
          html("p", {}, worded(call)),
          buttons(answers),
        );
      }),
    );
  });
}
