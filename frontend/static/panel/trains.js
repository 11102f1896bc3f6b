// Train numbers on the panel, and the table of trains below it.

import { button, fillTable, find, row, set, setText, svg } from "../dom.js";
import { isOutOfTouch, radioFacts } from "../ertms/facts.js";
import { pk, t } from "../texts.js";
import { journeyOf, minutesLate } from "../traffic/facts.js";
import { AuthorityLine } from "./authority.js";
import { clamp, placeOn } from "./geometry.js";
import { nationalMode } from "./protection.js";
import { DETAIL_ZOOM } from "./symbols.js";

/**
 * @param {import("../room.js").Room} room
 * @param {Train} train
 */
export function trainFacts(room, train) {
  const { pk: front, speed } = room.moved(train);
  const minutes = minutesLate(room, train);
  return {
    journey: journeyOf(room, train),
    protection: [t(`protection.${train.protection}`), /^[A-Z]+$/.test(train.mode) && train.mode, nationalMode(train)]
      .filter(Boolean)
      .join(" · "),
    pk: (train.estimated ? "≈ " : "") + pk(front),
    track: room.trackName(train.track),
    speed: train.estimated ? (speed ? `≈ ${Math.round(speed)} km/h` : "–") : `${Math.round(speed)} km/h`,
    section: room.fullName(train.section),
    ...(room.plan.rbcs.length &&
      (train.level_2 ? radioFacts(room, train.level_2) : { authority: "–", rbc: "–", radio: "–" })),
    delay: train.delay === undefined ? "–" : minutes ? `+${minutes} min` : "0",
  };
}

/** @param {Train} train */
const isBySection = (train) => train.estimated && train.level_2?.pk === undefined;

export class Trains {
  /** @type {Map<string, {element: SVGGElement, box: SVGPathElement, text: SVGTextElement, cells: Element[], line: HTMLElement, end: AuthorityLine}>} */
  #shown = new Map();

  /**
   * @param {import("./scene.js").Scene} scene
   * @param {Map<string, import("./sections.js").SectionPart>} sections
   * @param {(number: string) => void} onChosen
   */
  constructor(scene, sections, onChosen) {
    this.scene = scene;
    this.sections = sections;
    this.onChosen = onChosen;
    find("#trains").classList.toggle("level-2", scene.room.plan.rbcs.length > 0);
  }

  /**
   * The desk knows only which section a train is in, unless it reports; a trainer sees where its front is.
   * @param {Train} train
   */
  place(train) {
    const { room } = this.scene;
    return isBySection(train)
      ? (this.sections.get(train.section)?.middle ?? [0, 0])
      : placeOn(room.plan.drawing.tracks[train.track], room.moved(train).pk);
  }

  /** @param {string[]} numbers those that have changed */
  show(numbers) {
    const { trains } = this.scene.room.state;
    const comeOrGone = numbers.filter((number) => this.#shown.has(number) !== number in trains);
    for (const number of comeOrGone) {
      this.#shown.get(number)?.end.remove();
      if (this.#shown.delete(number)) {
        this.scene.remove({ group: "trains", id: number });
        continue;
      }
      const [box, text] = [svg("path"), svg("text")];
      const element = this.scene.add("trains", { group: "trains", id: number }, [0, 0], box, text);
      const line = row(
        button(number, () => this.onChosen(number), { class: "link" }),
        ...Object.keys(trainFacts(this.scene.room, trains[number])).map(() => ""),
      );
      this.#shown.set(number, {
        element,
        box,
        text,
        line,
        cells: [...line.children].slice(1),
        end: new AuthorityLine(this.scene, number),
      });
    }
    if (comeOrGone.length || !this.#shown.size) {
      const lines = [...this.#shown].sort(([a], [b]) => Number(a) - Number(b)).map(([, { line }]) => line);
      fillTable(find("#train-rows"), lines, t("desk.no-trains"));
    }
    this.move();
    this.tabulate();
  }

  move() {
    const { room, view } = this.scene;
    /** @type {Map<string, number>} The width of the numbers drawn so far in each section. */
    const taken = new Map();
    for (const [number, { element, box, text, end }] of this.#shown) {
      const train = room.state.trains[number];
      const withSpeed = !isBySection(train) && view.zoom >= DETAIL_ZOOM;
      const [late, needsAttention] = [minutesLate(room, train), Boolean(train.level_2?.attention.length)];
      const label = `${needsAttention ? "! " : ""}${number}${late ? ` +${late}` : ""}`;
      const forward = train.direction === "up" ? 1 : -1;
      const width = label.length * 8.5 + (withSpeed ? 56 : 20);
      const place = this.place(train);
      const beside = isBySection(train) ? (taken.get(train.section) ?? 0) : 0;
      const [at, y] = view.at(place);
      const slack = isBySection(train) ? (this.sections.get(train.section)?.slack ?? 0) * view.zoom - width / 2 : 0;
      const inView = clamp(at, view.left + width, view.left + view.width - width);
      const x = beside + (slack > 0 ? clamp(inView, at - slack, at + slack) : at);
      taken.set(train.section, beside + width + 4);
      this.scene.moved({ group: "trains", id: number }, place);
      set(element, {
        transform: `translate(${(isBySection(train) ? x + (forward * width) / 2 : x).toFixed(1)} ${y.toFixed(1)})`,
      });
      const half = view.zoom < DETAIL_ZOOM || view.aside < 19 ? 6.5 : 10;
      element.classList.toggle("slim", half < 10);
      set(box, { d: `M0 0l${-9 * forward}-${half}H${-width * forward}v${2 * half}H${-9 * forward}z` });
      set(text, { x: (-forward * (width + 6)) / 2 });
      setText(text, withSpeed ? `${label} · ${Math.round(room.moved(train).speed)}` : label);
      if (room.plan.rbcs.length) set(element, { "data-level-2": train.level_2 ? "yes" : "no" });
      element.classList.toggle("attention", needsAttention);
      element.classList.toggle("late", late > 3);
      element.classList.toggle("out-of-touch", isOutOfTouch(train.level_2));
      end.show(train, x);
    }
  }

  tabulate() {
    const { room } = this.scene;
    for (const [number, { element, cells, line }] of this.#shown) {
      line.classList.toggle("trouble", Boolean(room.state.trains[number].level_2?.attention.length));
      set(element, { "aria-label": `${t("subject.trains")} ${number}` });
      for (const [index, fact] of Object.values(trainFacts(room, room.state.trains[number])).entries()) {
        setText(cells[index], fact);
      }
    }
  }
}
