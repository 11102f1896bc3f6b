// The form for a message to a driver or a gang. A trainer also speaks through it in their place.

import { answer, call, Problem } from "../api.js";
import { fillChoices, find, form, html, set, setText } from "../dom.js";
import { pk, t } from "../texts.js";

const PLACE = ["track", "pk_start", "pk_end", "speed"];
/** @type {Record<string, string[]>} What each must name. */
const MESSAGES = {
  "pass-signal": ["train", "element"],
  "run-on-sight": ["train", "element"],
  "speed-notice": ["train", ...PLACE],
  wait: ["train"],
  stop: ["train"],
  proceed: ["train"],
  "call-maintenance": ["element"],
  "grant-possession": ["element"],
  "end-possession": ["element"],
};
/** @type {Record<string, string[]>} */
const CALLS = {
  remark: ["text"],
  "stopped-at-signal": ["train", "element"],
  "train-failed": ["train"],
  "track-defect": PLACE,
  ...Object.fromEntries(
    ["on-site", "request-possession", "work-done", "repaired", "track-clear"].map((kind) => [kind, ["element"]]),
  ),
};

/** As in a command. */
const asTyped = (/** @type {string} */ id) => id.replace(/[: ]+/g, " ");

/** @param {import("../room.js").Room} room */
export function startMessages(room) {
  const dialog = /** @type {HTMLDialogElement} */ (find("#message"));
  const { plan } = room;
  const { signals, points, sections, level_crossings, stations, rbcs, detectors, balises } = plan;
  const elements = [signals, points, sections, level_crossings, stations, rbcs, detectors, balises].flatMap((group) =>
    group.map(({ id }) => id),
  );
  elements.push(...Object.keys(plan.drawing.blocks));
  const fields = form("#message form", send);

  function said() {
    const kind = fields.kind.value;
    /** @type {Record<string, string>} */
    const facts = Object.fromEntries((MESSAGES[kind] ?? CALLS[kind]).map((name) => [name, fields[name].value.trim()]));
    const typed = asTyped(facts.element ?? "").toUpperCase();
    if (typed)
      facts.element = elements.find((id) => asTyped(id).toUpperCase() === typed) ?? facts.element.replace(" ", ":");
    return { kind, facts };
  }

  async function send() {
    const { kind, facts } = said();
    try {
      if (!room.live) throw new Problem(0, t("link.not-sent"));
      if (kind in CALLS) await call("POST", `${room.path}/calls`, { kind, ...facts });
      else await call("POST", `${room.path}/messages`, { kind, ...facts, ...room.from });
      answer(t(`reason.said-${kind}`, facts), "good");
      dialog.close();
    } catch (error) {
      if (!(error instanceof Problem)) throw error;
      setText(find("#message output"), error.message);
    }
  }

  function show() {
    const { kind, facts } = said();
    for (const name of ["train", "element", "text", ...PLACE]) {
      set(fields[name], { disabled: !(name in facts), required: name in facts });
      fields[name].parentElement.hidden = !(name in facts);
    }
    const filled = Object.fromEntries(Object.entries(facts).map(([name, value]) => [name, value || "…"]));
    setText(find("#message blockquote"), t(`reason.said-${kind}`, filled));
    setText(find("#message output"), "");
  }

  /** @type {(label: string, kinds: object) => HTMLElement} */
  const group = (label, kinds) =>
    html(
      "optgroup",
      { label: t(label) },
      ...Object.keys(kinds).map((value) => html("option", { value }, t(`said.${value}`))),
    );

  room.onMessage = (given) => {
    fields.reset();
    fields.kind.replaceChildren(
      group("staff.from-desk", MESSAGES),
      ...(room.may("train") ? [group("staff.as-staff", CALLS)] : []),
    );
    const trains = new Set([...Object.keys(room.state.trains).sort(), ...(given.train ? [String(given.train)] : [])]);
    fillChoices(fields.train, [["", ""], ...[...trains].map((id) => /** @type {[string, string]} */ ([id, id]))]);
    fillChoices(
      fields.track,
      plan.tracks.map(({ id }) => [id, room.trackName(id)]),
    );
    find("#elements").replaceChildren(
      ...[...elements, ...trains].map((id) => html("option", { value: asTyped(id) }, room.fullName(id))),
    );
    for (const [name, value] of Object.entries(given))
      if (fields.elements.namedItem(name)) fields[name].value = name.startsWith("pk") ? pk(Number(value)) : value;
    fields.element.value = asTyped(fields.element.value);
    show();
    dialog.showModal();
  };
  fields.addEventListener("input", show);
  fields.cancel.addEventListener("click", () => dialog.close());
  set(find("#new-message"), { hidden: false }).addEventListener("click", () => room.onMessage({}));
}
