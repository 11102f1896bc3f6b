// One station's end of a direction block: an arrow each way, filled in the direction that is set.

import { set, svg } from "../dom.js";
import { t } from "../texts.js";

/**
 * @param {import("./scene.js").Scene} scene
 * @param {string} id
 */
export function blockPart(scene, id) {
  const { room, view } = scene;
  const { x, y, faces } = room.plan.drawing.blocks[id];
  const outward = faces === "up" ? -1 : 1;
  const name = svg("text", { y: -17 });
  const arrows = [outward, -outward].map((way, index) =>
    svg("path", { class: index ? "receiving" : "sending", d: `M${3 * way}-7l${14 * way} 7l${-14 * way} 7z` }),
  );
  const reach = svg("rect", { class: "reach", x: -24, y: -26, width: 48, height: 36, rx: 6 });
  const element = scene.add(
    "plates",
    { group: "blocks", id },
    [x, y - 0.5],
    svg("g", { transform: "translate(0 8)" }, reach, name, ...arrows),
  );
  element.classList.add("label");
  /** @type {import("./labels.js").Label["places"]} */
  const places = () => [52, -52, 72, -72].map((gap) => [view.at([x, y])[0] + outward * 30, view.at([x, y])[1] - gap]);
  return {
    labels: [{ element, rank: 1, fromZoom: 0, places }],
    show() {
      const { state } = room.state.blocks[id];
      set(element, {
        "data-state": state,
        "aria-label": `${t("subject.blocks")} ${room.fullName(id)}: ${t(`block.${state}`)}`,
      });
      name.textContent = room.name(id) + (room.bars(id).length ? " PB" : "") + (state === "unknown" ? " ?" : "");
    },
    lay: () => [],
  };
}
