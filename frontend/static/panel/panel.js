// Draws the panel once; from then on a patch changes only the elements that it names.

import { wantsAcknowledging } from "../alarms/facts.js";
import { find, set } from "../dom.js";
import { inEachLanguage } from "../texts.js";
import { showPending } from "./confirmation.js";
import { Culling } from "./culling.js";
import { offerDrawing } from "./drawing-tsr.js";
import { placeOn } from "./geometry.js";
import { handlePanel } from "./handling.js";
import { trackMarks } from "./marks.js";
import { Overview } from "./overview.js";
import { drawPlan } from "./plan.js";
import { Scene } from "./scene.js";
import { DETAIL_ZOOM } from "./symbols.js";
import { Trains } from "./trains.js";
import { keepInStep } from "./twin.js";

const FRAME_MS = 50;
const FLASH_MS = 500;
/** Panel units shown either side of what is centred. */
const AROUND = 600;
/** Parts of a patch that change neither a reason nor a telegram. */
const UNEXPLAINED = ["seq", "time", "clock", "trains"];

/** @param {import("../room.js").Room} room */
export function startPanel(room) {
  const { plan } = room;
  const [page, frame] = [find("#page-panel"), find("#panel")];
  const scene = new Scene(room, frame);
  const { view } = scene;

  const { sections, signals, points, ends, crossings, blocks, profile, restrictions, layOut } = drawPlan(scene, frame);
  const culling = new Culling(scene);
  const overview = new Overview(room, view);
  const { inspector, inspect } = handlePanel(scene, ({ group, id }) => {
    const { trains, tsrs } = room.state;
    const placed =
      group === "trains" ? trains[id] : group === "tsrs" ? tsrs[id] : (room.signals.get(id) ?? room.points.get(id));
    if (placed) profile.follow(placed.track);
  });
  /** @type {(section: string) => Point} */
  const middleOf = (section) => sections.get(section)?.middle ?? [0, 0];
  const showMarks = trackMarks(scene, middleOf);
  const trains = new Trains(scene, sections, (number) => room.onShow({ group: "trains", id: number }));

  /** @type {Subject | undefined} It may not have been drawn yet, nor the panel turned to. */
  let wanted;
  room.onTurnedTo = () => view.layOut();
  room.onShow = (subject) => {
    wanted = subject;
    restrictions.chosen = subject.group === "tsrs" ? subject.id : "";
    view.layOut();
  };

  function showWanted() {
    const item = wanted && scene.item(wanted);
    if (!item) return;
    wanted = undefined;
    inspect(item);
    const tsr = item.group === "tsrs" && room.state.tsrs[item.id];
    const ends = tsr
      ? [tsr.pk_start, tsr.pk_end].map((pk) => placeOn(plan.drawing.tracks[tsr.track], pk)[0])
      : [item.place[0], item.place[0]];
    if (item.group === "stations") view.showStation(item.id);
    else if (item.group === "trains" && view.zoom >= DETAIL_ZOOM) view.showAbout(ends[0]);
    else view.show(ends[0] - AROUND, ends[1] + AROUND);
  }

  offerDrawing(scene);
  find("#show-profile").addEventListener("click", () => {
    profile.shown = !profile.shown;
    set(find("#show-profile"), { "aria-pressed": String(profile.shown) });
    view.layOut();
  });

  function refreshSlowly() {
    trains.tabulate();
    overview.showTrains((train) => trains.place(train));
    inspector.refresh();
    showPending(scene);
  }

  const tellTwin = keepInStep(view);
  view.onMove = () => {
    culling.follow();
    overview.frame();
    tellTwin();
  };
  view.onLayout = () => {
    culling.showAll();
    layOut();
    overview.lay();
    trains.move();
    showMarks();
    refreshSlowly();
    showWanted();
    find("#show-profile").hidden = view.isLow;
    frame.dataset.zoom = view.zoom.toFixed(3);
  };
  room.watch((patch) => {
    const named = (/** @type {Group} */ group) => Object.keys(patch[group] ?? {});
    const underPoints = named("points").map((id) => room.points.get(id)?.section ?? "");
    const startingRoutes = named("routes").map((id) => room.routes.get(id)?.entry ?? "");
    for (const id of new Set([...named("sections"), ...underPoints])) sections.get(id)?.show();
    for (const id of new Set([...named("signals"), ...startingRoutes])) signals.get(id)?.show();
    for (const id of named("points")) points.get(id)?.show();
    for (const id of named("crossings")) crossings.get(id)?.show();
    for (const id of named("blocks")) blocks.get(id)?.show();
    for (const id of named("stations")) {
      const { alive, linked } = room.state.stations[id];
      scene.distrust(id, alive === false || !(linked || room.plan.local_desks[room.desk]?.includes(id)));
    }
    if (patch.bars || patch.turn_backs)
      for (const group of [sections, signals, points, ends, blocks]) for (const part of group.values()) part.show();
    if (patch.trains) trains.show(named("trains"));
    if (patch.unknown || patch.possessions || patch.faults) showMarks();
    if (patch.tsrs) view.layOut();
    if (patch.alarms)
      scene.markAlarmed(
        Object.values(room.state.alarms)
          .filter(wantsAcknowledging)
          .map(({ element }) => element),
      );
    if (patch.alarms || patch.stations) overview.markStations();
    if (patch.field) scene.markWired();
    if (patch.stations) showPending(scene);
    inspector.refresh();
    if (Object.keys(patch).some((group) => !UNEXPLAINED.includes(group))) inspector.explain();
  });
  inEachLanguage(() => {
    view.layOut();
    inspector.explain();
  });
  setInterval(() => document.hidden || page.hidden || trains.move(), FRAME_MS);
  // One timer for all that flashes, so that it flashes in step.
  setInterval(() => {
    document.body.classList.toggle("flash");
    if (!document.hidden) refreshSlowly();
  }, FLASH_MS);

  view.showStation(room.firstStation);
}
