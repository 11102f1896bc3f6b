// The mouse and the keyboard on the panel.

import { acknowledgements } from "../alarms/facts.js";
import { find } from "../dom.js";
import { askToSignIn } from "../session.js";
import { t } from "../texts.js";
import { actionsFor } from "./actions.js";
import { Inspector, titleOf } from "./inspector.js";
import { openMenu } from "./menu.js";
import { RoutePicker } from "./route-picker.js";

/** @type {Record<string, Point>} */
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
const ZOOM_STEP = 1.4;

/**
 * @param {import("./scene.js").Scene} scene
 * @param {(subject: Subject) => void} onInspect
 */
export function handlePanel(scene, onInspect) {
  const { room, view } = scene;
  const picker = new RoutePicker(scene);

  /** @param {Subject} subject */
  function actions(subject) {
    const groups = subject.group === "signals" ? room.plan.balises.filter(({ signal }) => signal === subject.id) : [];
    const telegrams = groups.map(({ id, kind }) => ({
      label: t("balise.see", { kind: t(`balise.${kind}`).toLowerCase(), element: id }),
      rare: kind === "infill",
      run: () => inspect({ group: "balises", id }),
    }));
    const section = subject.group === "points" && room.points.get(subject.id)?.section;
    const related = section
      ? [{ label: t("desk.see-section", { section }), run: () => inspect({ group: "sections", id: section }) }]
      : telegrams;
    if (room.me.role === "visitor") return [{ label: t("session.to-operate"), run: () => askToSignIn() }, ...related];
    const alarms = subject.group === "tsrs" ? [] : acknowledgements(room, subject.id);
    return [...alarms, ...actionsFor(room, subject, (signal, mnemonic) => picker.start(signal, mnemonic)), ...related];
  }

  const inspector = new Inspector(room, actions);

  /** @param {Subject} subject */
  function inspect({ group, id }) {
    scene.highlight({ group, id });
    inspector.inspect({ group, id });
    onInspect({ group, id });
  }

  /**
   * @param {Subject | undefined} subject
   * @param {boolean} byMouse
   */
  function choose(subject, byMouse) {
    if (subject && picker.finish(subject.id)) return;
    const wasOrigin = picker.origin === subject?.id;
    picker.cancel();
    if (!subject) return;
    inspect(subject);
    const [item, alarms] = [scene.item(subject), subject.group === "tsrs" ? [] : acknowledgements(room, subject.id)];
    if (item && alarms.length) {
      const { left, bottom } = item.element.getBoundingClientRect();
      return openMenu(titleOf(room, item), alarms, [Math.max(8, left), bottom]);
    }
    const usual = room.runs(subject.id, "I").length ? "I" : "M";
    const isAtStop = subject.group === "signals" && !room.state.signals[subject.id].proceed;
    if (isAtStop && room.may("command") && !wasOrigin) picker.start(subject.id, usual, byMouse);
  }

  /**
   * @param {import("./scene.js").Item} item
   * @param {Point} [place]
   */
  function showMenu(item, place) {
    const { left, bottom } = item.element.getBoundingClientRect();
    const look = { label: t("desk.inspect"), run: () => inspect(item) };
    picker.cancel();
    inspect(item);
    openMenu(titleOf(room, item), [...actions(item), look], place ?? [Math.max(8, left), bottom]);
  }

  view.frame.addEventListener("click", (event) => view.dragged || choose(scene.itemAt(event.target), true));
  view.frame.addEventListener("contextmenu", (event) => {
    event.preventDefault();
    const item = scene.itemAt(event.target);
    if (item) showMenu(item, event.button === 2 ? [event.clientX, event.clientY] : undefined);
  });
  view.frame.addEventListener("keydown", (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const item = scene.itemAt(event.target);
    const arrow = ARROWS[event.key];
    if (arrow && event.shiftKey) view.panTo(view.left + (arrow[0] * view.width) / 3);
    else if (arrow) {
      const next = scene.neighbour(item, arrow);
      if (next) view.reveal(...next.place);
      next?.element.focus({ preventScroll: true });
    } else if (event.key === "Enter" || event.key === " ") choose(item, false);
    else if (event.key.toLowerCase() === "m" && item) showMenu(item);
    else if (["+", "=", "-"].includes(event.key)) view.zoomBy(event.key === "-" ? 1 / ZOOM_STEP : ZOOM_STEP);
    else if (event.key === "0") view.show(0, view.drawing.width);
    else return;
    event.preventDefault();
  });
  addEventListener("keydown", (event) => event.key === "Escape" && picker.cancel());
  find("#zoom-in").addEventListener("click", () => view.zoomBy(ZOOM_STEP));
  find("#zoom-out").addEventListener("click", () => view.zoomBy(1 / ZOOM_STEP));
  find("#zoom-all").addEventListener("click", () => view.show(0, view.drawing.width));
  return { inspector, inspect };
}
