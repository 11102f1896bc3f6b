// Entering, confirming and removing temporary speed restrictions.

import { attempt, call } from "../api.js";
import { button, fillChoices, fillTable, find, form, html, row } from "../dom.js";
import { tsrActions } from "../panel/actions.js";
import { inEachLanguage, pk, t } from "../texts.js";

const SPEED_STEP = 5;

/** @param {import("../room.js").Room} room */
export function startRestrictions(room) {
  const entry = form("#tsr-form", async (values) => {
    const proposal = { ...values, speed: Number(values.speed) };
    if (await room.act("POST", "/tsrs", proposal, (tsr) => t("tsr.now-confirm", { tsr: tsr.id }))) {
      entry.pk_start.value = entry.pk_end.value = "";
    }
  });
  entry.speed.required = true;
  entry.hidden = !room.may("restrict");

  function fitToTrack() {
    const track = room.tracks.get(entry.track.value) ?? room.plan.tracks[0];
    const speeds = Array.from({ length: Math.ceil(track.max_speed / SPEED_STEP) }, (_, n) => String(n * SPEED_STEP));
    const chosen = entry.speed.options.length ? entry.speed.value : "30";
    fillChoices(
      entry.speed,
      speeds.reverse().map((speed) => [speed, `${speed} km/h`]),
    );
    // A speed that this track does not allow leaves the field empty, to be chosen again.
    entry.speed.value = chosen;
    entry.pk_start.placeholder = pk(track.pk_start);
    entry.pk_end.placeholder = pk(track.pk_end);
  }

  async function list() {
    /** @type {{tsrs: (Tsr & {id: string})[]}} */
    const { tsrs } = await call("GET", `${room.path}/tsrs`);
    const rows = tsrs.reverse().map(({ id, state, track, pk_start, pk_end, speed, cause, responsible }) => {
      const steps = html(
        "div",
        { class: "actions" },
        ...tsrActions(room, id, state).map(({ label, run }) => button(label, run)),
      );
      const span = `${pk(pk_start)} – ${pk(pk_end)}`;
      const line = row(
        id,
        t(`tsr_state.${state}`),
        room.trackName(track),
        span,
        `${speed} km/h`,
        cause,
        responsible,
        steps,
      );
      line.classList.toggle("muted", state === "removed" || state === "cancelled");
      return line;
    });
    fillTable(find("#tsr-rows"), rows, t(room.may("restrict") ? "tsr.none-yet" : "tsr.none"));
  }

  entry.track.addEventListener("change", fitToTrack);
  room.watch((patch) => patch.tsrs && !find("#page-tsrs").hidden && attempt(list()));
  inEachLanguage(() => {
    fillChoices(
      entry.track,
      room.plan.tracks.map(({ id }) => [id, room.trackName(id)]),
    );
    fitToTrack();
    for (const kind of ["causes", "responsibles"]) {
      const suggestions = t(`tsr.${kind}`).split(";");
      find(`#tsr-${kind}`).replaceChildren(...suggestions.map((value) => html("option", { value })));
    }
  });
  return () => attempt(list());
}
