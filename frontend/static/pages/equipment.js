// The synoptics of the interlockings and of levels 1 and 2 (NAS 840 annex 4, 2.1).

import { acknowledgements, callOut, wantsAcknowledging } from "../alarms/facts.js";
import { button, find, html, set } from "../dom.js";
import { faultActions } from "../panel/actions.js";
import { openMenu } from "../panel/menu.js";
import { inEachLanguage, pk, t } from "../texts.js";

/** @param {import("../room.js").Room} room */
export function startEquipment(room) {
  const { plan } = room;
  /** @type {Map<string, HTMLElement>} */
  const drawn = new Map();
  const byId = new Map(plan.equipment.map((item) => [item.id, item]));

  /** @param {Equipment} item */
  function describe({ id, kind, element, pk_start, pk_end, direction }) {
    const status = t(`equipment.${room.state.equipment[id]?.status ?? "working"}`);
    return `${t(`equipment.${kind}`)} ${room.fullName(element)}: ${status} · PK ${pk(pk_start)} – ${pk(pk_end)} · ${t(`alarms.${direction}`)}`;
  }

  /**
   * @param {string} id
   * @param {string} [label]
   */
  function box(id, label) {
    const item = byId.get(id);
    if (!item) return [];
    const element = button(label ?? t(`equipment.${item.kind}`), () => {
      const { left, bottom } = element.getBoundingClientRect();
      const see = {
        label: t("equipment.see"),
        run: () => room.locate(item.kind === "leu" || item.kind === "balises" ? item.element : item.station),
      };
      openMenu(
        describe(item),
        [
          ...acknowledgements(room, item.element),
          ...callOut(room, item.element),
          ...faultActions(room, item.element),
          see,
        ],
        [left, bottom],
      );
    });
    drawn.set(id, set(element, { class: `item ${item.kind}`, "data-equipment": id }));
    return [element];
  }

  /** @param {...(Node | string)[]} stages each joined to the next by a line */
  const chain = (...stages) =>
    html(
      "div",
      { class: "chain" },
      ...stages.filter((stage) => stage.length).map((stage) => html("div", {}, ...stage)),
    );

  /** @param {string} station */
  const name = (station) => [html("b", {}, room.name(station))];

  /** @param {string} station */
  function leusOf(station) {
    return plan.equipment
      .filter((item) => item.kind === "leu" && item.station === station)
      .sort((a, b) => a.pk_start - b.pk_start)
      .map(({ id, element }) => {
        const groups = plan.balises.filter(({ signal }) => signal === element);
        return html(
          "span",
          { class: "leu-set" },
          ...box(id, room.name(element)),
          ...groups.flatMap((group) => box(`balises ${group.id}`, "")),
        );
      });
  }

  function draw() {
    const stations = plan.stations.filter(({ interlocked }) => interlocked).map(({ id }) => id);
    /** @type {(of: string, ...kinds: string[]) => HTMLElement[]} */
    const boxes = (of, ...kinds) => kinds.flatMap((kind) => box(`${kind} ${of}`));
    const sections = {
      "level-2": plan.rbcs.map(({ id, stations: own }) =>
        chain(
          [html("b", {}, id)],
          boxes(id, "rbc-desk-link"),
          boxes(id, "rbc"),
          boxes(id, "radio-poor", "rbc-neighbour-link"),
          own.flatMap((station) => box(`rbc-link ${station}`, `ENCE ${station}`)),
        ),
      ),
      interlockings: stations.map((id) =>
        chain(
          name(id),
          boxes(id, "central-link"),
          boxes(id, "interlocking", "channel-a", "channel-b", "channel-c"),
          boxes(id, "power"),
        ),
      ),
      "level-1": (plan.balises.length ? stations : []).map((id) =>
        chain(name(id), boxes(id, "leu-link"), boxes(id, "leu-feed"), leusOf(id)),
      ),
      detectors: plan.detectors.length ? [chain(plan.detectors.flatMap(({ id }) => box(`detector ${id}`, id)))] : [],
    };
    find("#synoptics").replaceChildren(
      ...Object.entries(sections)
        .filter(([, chains]) => chains.length)
        .map(([key, chains]) =>
          html("section", { class: key }, html("h2", {}, t(`equipment.${key}`)), html("div", {}, ...chains)),
        ),
    );
    show();
  }

  function show() {
    const flashing = new Set(
      Object.values(room.state.alarms)
        .filter(wantsAcknowledging)
        .map(({ element }) => element),
    );
    for (const item of plan.equipment) {
      const [element, status] = [drawn.get(item.id), room.state.equipment[item.id]?.status ?? "working"];
      if (!element) continue;
      set(element, { "data-status": status, title: describe(item), "aria-label": describe(item) });
      element.classList.toggle("waiting", status !== "working" && flashing.has(item.element));
    }
  }

  inEachLanguage(() => drawn.size && draw());
  room.watch((patch) => (patch.equipment || patch.alarms) && drawn.size && show());
  find('#page-equipment [href="#keys"]').hidden = find('#page-maintenance [href="#keys"]').hidden = !plan.rbcs.length;
  find('#page-equipment [href="#maintenance"]').hidden = room.me.role === "visitor";
  return () => drawn.size || draw();
}
