// The form that proposes a restriction (NAS 840 annex 4, 2.6.1).

import { answer, call, Problem } from "../api.js";
import { fillChoices, find, form, html } from "../dom.js";
import { inEachLanguage, pk, t } from "../texts.js";

const SPEED_STEP = 5;

/** @param {string} typed */
function kilometres(typed) {
  const [km, metres] = typed.trim().split("+");
  return km ? Number(km.replace(",", ".")) + Number(metres ?? 0) / 1000 : Number.NaN;
}

/** @param {import("../room.js").Room} room */
export function startForm(room) {
  const entry = form("#tsr-form", async ({ opens, closes, speed, ...given }) => {
    const daily = opens || closes ? { daily: [opens, closes] } : {};
    const filled = Object.fromEntries(Object.entries(given).filter(([, value]) => value));
    const tsr = await propose({ ...filled, ...daily, speed: Number(speed), ...room.from });
    if (!tsr) return;
    for (const field of ["pk_start", "pk_end", "planned_start", "planned_end", "opens", "closes", "remarks"])
      entry[field].value = "";
    entry.release.value = "tail";
    offerTracks();
    answer(t("tsr.now-confirm", { tsr: tsr.id }), "good");
    room.show({ group: "tsrs", id: tsr.id });
  });
  entry.speed.required = entry.track.required = true;
  entry.hidden = !room.may("restrict");

  /**
   * The list of tracks has already made the operator choose between those that share a name.
   * @param {Record<string, unknown>} proposal
   * @returns {Promise<{id: string} | undefined>}
   */
  async function propose(proposal) {
    try {
      if (!room.live) throw new Problem(0, t("link.not-sent"));
      return await call("POST", `${room.path}/tsrs`, proposal);
    } catch (error) {
      if (!(error instanceof Problem)) throw error;
      const choice = error.document?.reasons?.find(
        (/** @type {{track?: string}} */ each) => each.track === proposal.track,
      );
      if (error.document?.code === "repeated-pk" && choice && !proposal.stretch)
        return propose({ ...proposal, stretch: choice.station });
      answer(error.message, "bad");
    }
  }

  /** Those that have the PKs typed so far. Where two share a name, neither is chosen for the operator. */
  function offerTracks() {
    const pks = [entry.pk_start, entry.pk_end].map(({ value }) => kilometres(value)).filter(Number.isFinite);
    const fitting = room.plan.tracks.filter((track) =>
      pks.some((each) => track.pk_start <= each && each <= track.pk_end),
    );
    const tracks = (fitting.length ? fitting : room.plan.tracks).toSorted(
      (one, other) => Number(other.id === "1") - Number(one.id === "1"),
    );
    /** @param {Track} track */
    const isRepeated = (track) =>
      fitting.some(
        (other) =>
          other !== track &&
          !other.crossover &&
          other.called === track.called &&
          pks.every((each) => [track, other].every((e) => e.pk_start <= each && each <= e.pk_end)),
      );
    /** @param {Track} track */
    function label(track) {
      const beside = room.plan.drawing.platforms.find((each) => each.track === track.id && !track.id.includes(":"));
      if (!isRepeated(track)) return room.trackName(track.id);
      return `${track.called} · ${beside && track.called !== track.name ? room.name(beside.section.split(":")[0]) : t("tsr.direct")}`;
    }
    const [before, wasRepeated] = [room.tracks.get(entry.track.value), entry.track.dataset.repeated];
    fillChoices(
      entry.track,
      tracks.map((track) => [track.id, label(track)]),
    );
    entry.track.dataset.repeated = tracks.some(isRepeated) ? "yes" : "";
    const isUnsure = before ? !tracks.includes(before) || (!wasRepeated && isRepeated(before)) : wasRepeated;
    if (isUnsure) entry.track.value = "";
    offerSpeeds();
  }

  function offerSpeeds() {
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

  entry.track.addEventListener("change", offerSpeeds);
  for (const field of [entry.pk_start, entry.pk_end]) field.addEventListener("change", offerTracks);
  inEachLanguage(() => {
    offerTracks();
    fillChoices(
      entry.release,
      ["tail", "head"].map((end) => [end, t(`release.${end}`)]),
    );
    for (const kind of ["causes", "responsibles"]) {
      const suggestions = t(`tsr.${kind}`).split(";");
      find(`#tsr-${kind}`).replaceChildren(...suggestions.map((value) => html("option", { value })));
    }
  });
  room.onDrawn = (track, pks, speed) => {
    [entry.pk_start.value, entry.pk_end.value] = pks.map(pk);
    offerTracks();
    entry.track.value = track;
    offerSpeeds();
    if (speed !== undefined) entry.speed.value = String(speed);
    addEventListener("hashchange", () => entry.speed.focus(), { once: true });
    location.hash = "tsrs";
  };
}
