// Setting a route by hand: its origin, and then one of the destinations that light up.

import { answer } from "../api.js";
import { button, find, html } from "../dom.js";
import { t } from "../texts.js";

export class RoutePicker {
  origin = "";
  #mnemonic = "I";
  #bar = find("#destinations");

  /** @param {import("./scene.js").Scene} scene */
  constructor(scene) {
    this.scene = scene;
  }

  get #runs() {
    return this.scene.room.runs(this.origin, this.#mnemonic);
  }

  /**
   * @param {string} signal
   * @param {string} mnemonic
   */
  start(signal, mnemonic) {
    const { room } = this.scene;
    this.stop();
    if (!room.runs(signal, mnemonic).length) return;
    [this.origin, this.#mnemonic] = [signal, mnemonic];
    this.#light(true);
    // A destination may be off the screen, so each is offered here too.
    const choices = this.#runs.map((run) => {
      const name = run.set.split(" ")[3];
      const through = run.routes.length > 1 ? ` · ${t("desk.through-run")}` : "";
      return button(name + through, () => this.finish(run.exit));
    });
    const cancel = button("✕", () => this.cancel(), { "aria-label": t("desk.cancel") });
    this.#bar.replaceChildren(
      html("span", {}, t("desk.destination", { signal, mnemonic: t(`mnemonic.${mnemonic}`) })),
      ...choices,
      cancel,
    );
    this.#bar.hidden = false;
    answer(t("desk.pick-destination", { signal }), "hint");
  }

  /**
   * Says whether that was a destination.
   * @param {string} exit
   */
  finish(exit) {
    const run = this.#runs.find((each) => each.exit === exit);
    if (!run) return false;
    this.stop();
    this.scene.room.command(run.set.replace(/^\S+/, this.#mnemonic));
    return true;
  }

  cancel() {
    if (this.origin) answer(t("command.hint"), "hint");
    this.stop();
  }

  stop() {
    this.#light(false);
    this.origin = "";
    this.#bar.hidden = true;
  }

  /** @param {boolean} on */
  #light(on) {
    for (const { exit: id } of this.#runs) {
      const item = this.scene.item({ group: "signals", id }) ?? this.scene.item({ group: "ends", id });
      item?.element.classList.toggle("destination", on);
    }
  }
}
