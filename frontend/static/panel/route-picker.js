// Setting a route by hand: its origin, and then one of the destinations that light up.

import { answer } from "../api.js";
import { button, find, html, set } from "../dom.js";
import { t } from "../texts.js";

/** How long an offer stands that was not asked for: a later click on a destination is only a look at it. */
const LAPSE_S = 12;

export class RoutePicker {
  origin = "";
  #mnemonic = "I";
  #bar = find("#destinations");
  #lapse = 0;
  /** @type {Element[]} */
  #previewed = [];

  /** @param {import("./scene.js").Scene} scene */
  constructor(scene) {
    this.scene = scene;
    for (const type of ["pointerover", "focusin"])
      scene.view.frame.addEventListener(type, ({ target }) => this.origin && this.#preview(scene.itemAt(target)?.id));
  }

  get #runs() {
    return this.scene.room.runs(this.origin, this.#mnemonic);
  }

  /**
   * @param {string} signal
   * @param {string} mnemonic
   * @param {boolean} lapses
   */
  start(signal, mnemonic, lapses = false) {
    const { room } = this.scene;
    this.stop();
    if (!room.runs(signal, mnemonic).length) return;
    [this.origin, this.#mnemonic] = [signal, mnemonic];
    this.#light(true);
    // A destination may be off the screen, so each is offered here too.
    const choices = this.#runs.map((run) => {
      const station = run.exit.split(":")[0];
      const words = [
        run.set.split(" ")[3],
        run.exit.includes(":") && station !== signal.split(":")[0] && room.name(station),
        run.routes.length > 1 && t("desk.through-run"),
      ];
      const choice = button(words.filter(Boolean).join(" · "), () => this.finish(run.exit));
      for (const type of ["pointerover", "focus"]) choice.addEventListener(type, () => this.#preview(run.exit));
      return choice;
    });
    this.#offer(t("desk.destination", { signal, mnemonic: t(`mnemonic.${mnemonic}`) }), choices, lapses);
    answer(t("desk.pick-destination", { signal }), "hint");
  }

  /**
   * Says whether that was a destination.
   * @param {string} exit
   */
  finish(exit) {
    const { room } = this.scene;
    const run = this.#runs.find((each) => each.exit === exit);
    if (!run) return false;
    const [text, isStored] = [run.set.replace(/^\S+/, this.#mnemonic), ["ID", "FAI"].includes(this.#mnemonic)];
    const fresh = run.routes.filter((id) => room.state.routes[id].state === "idle");
    this.stop();
    room.command(text).then((accepted) => {
      if (!accepted || isStored || !fresh.length || this.origin) return;
      const undo = button(t("desk.undo"), () => this.#undo(fresh));
      this.#offer(run.routes.map((id) => room.name(id)).join(", "), [undo], true);
    });
    return true;
  }

  /** @param {string[]} routes */
  async #undo(routes) {
    const { room } = this.scene;
    this.stop();
    for (const { cancel } of routes.flatMap((id) => room.routes.get(id) ?? []))
      if (cancel && !(await room.command(cancel))) return;
  }

  cancel() {
    if (this.origin) answer(t("command.hint"), "hint");
    this.stop();
  }

  stop() {
    clearTimeout(this.#lapse);
    this.#light(false);
    this.#preview();
    this.origin = "";
    this.#bar.hidden = true;
  }

  /**
   * @param {string} caption
   * @param {HTMLElement[]} choices
   * @param {boolean} lapses
   */
  #offer(caption, choices, lapses) {
    const cancel = button("✕", () => this.cancel(), { "aria-label": t("desk.cancel") });
    const timer = html("i", { hidden: !lapses });
    timer.style.animationDuration = `${LAPSE_S}s`;
    set(this.#bar, { hidden: false }).replaceChildren(html("span", {}, caption), ...choices, cancel, timer);
    clearTimeout(this.#lapse);
    if (lapses) this.#lapse = setTimeout(() => this.cancel(), LAPSE_S * 1000);
  }

  /**
   * Shows the track that choosing it would take.
   * @param {string} [exit]
   */
  #preview(exit) {
    const { room } = this.scene;
    const routes = this.#runs.find((each) => each.exit === exit)?.routes ?? [];
    for (const element of this.#previewed) element.classList.remove("previewed");
    this.#previewed = routes
      .flatMap((id) => room.routes.get(id)?.sections ?? [])
      .flatMap((id) => this.scene.item({ group: "sections", id })?.element ?? []);
    for (const element of this.#previewed) element.classList.add("previewed");
  }

  /** @param {boolean} on */
  #light(on) {
    for (const { exit: id } of this.#runs) {
      const item = this.scene.item({ group: "signals", id }) ?? this.scene.item({ group: "ends", id });
      item?.element.classList.toggle("destination", on);
    }
  }
}
