// The moviola's controls and its timeline, which take the place of the command line.

import { call, Problem } from "../api.js";
import { button, fillChoices, find, form, set, setText } from "../dom.js";
import { rewind } from "../lesson/console.js";
import { KINDS, wording } from "../pages/log.js";
import { inEachLanguage, moment, t } from "../texts.js";
import { parseMoment } from "../traffic/facts.js";
import { isCounterexample, showCounterexample } from "./counterexample.js";
import { Player } from "./player.js";

const MARKED = [
  "command",
  "command-refused",
  "special-confirmed",
  "tsr-active",
  "tsr-removed",
  "alarm-raised",
  "message-sent",
  "bookmark",
];
const ALARMING = ["alarm-raised", "search-danger"];
const SPANS_S = [3600, 600, 6 * 3600, 86_400, 31 * 86_400];
const MOST_MARKS = 400;

/**
 * @param {import("../room.js").Room} room
 * @param {boolean} mayRewind
 */
export async function startReplay(room, mayRewind) {
  const player = new Player(room);
  const [marks, told] = [find("#timeline div"), find("#replay-form output")];
  let period = [0, 0];
  let markStep = () => {};

  /** @param {Promise<unknown>} request */
  const trying = (request) =>
    request.catch((error) => {
      if (!(error instanceof Problem)) throw error;
      setText(told, `✕ ${error.message}`);
    });
  const controls = form("#replay-form", ({ time }) => {
    const wanted = parseMoment(time, player.last);
    return wanted === undefined ? setText(told, t("reason.not-a-time", { given: time })) : trying(player.seek(wanted));
  });

  async function layTimeline() {
    const span = Number(controls.span.value);
    const since = Math.floor(Math.max(player.first, Math.min(player.time - span / 2, player.last - span)));
    const own = [since, Math.ceil(Math.max(since + 1, Math.min(since + span, player.last)))];
    period = own;
    set(controls.moment, { min: own[0], max: own[1] });
    set(find("#timeline"), { "data-from": moment(own[0]), "data-to": moment(own[1]) });
    const marked = isCounterexample ? [] : MARKED;
    const filter = { since: String(own[0]), until: String(own[1]), not_actor: "auto", limit: String(MOST_MARKS) };
    const query = new URLSearchParams([...Object.entries(filter), ...marked.map((type) => ["type", type])]);
    /** @type {{events: LoggedEvent[]}} */
    const { events } = await call("GET", `${room.path}/events?${query}`);
    if (period !== own) return;
    marks.replaceChildren(
      ...events.map((event) => {
        const [isAlarm, title] = [ALARMING.includes(event.type), `${moment(event.time)} ${wording(event)}`];
        const mark = button(isAlarm ? "▲" : "●", () => trying(player.seekEvent(event)), {
          class: isAlarm ? "alarm" : "command",
          title,
          "aria-label": title,
          tabindex: -1,
        });
        mark.style.left = `${(100 * (event.time - own[0])) / (own[1] - own[0])}%`;
        return mark;
      }),
    );
  }

  function show() {
    if (player.time < period[0] || player.time > period[1]) trying(layTimeline());
    if (!controls.moment.matches(":active")) controls.moment.value = String(player.time);
    setText(controls.play, t(player.playing ? "replay.pause" : "replay.play"));
    setText(told, player.event ? wording(player.event) : "");
    markStep();
    if (player.playing) return;
    const address = new URL(location.href);
    address.searchParams.set("at", player.time.toFixed(3));
    history.replaceState(null, "", address);
  }

  player.onChange = show;
  controls.play.addEventListener("click", async () => {
    if (isCounterexample && player.time >= player.last) await trying(player.seek(player.first));
    player.toggle();
  });
  for (const [name, way] of Object.entries({ previous: -1, next: 1 })) {
    const step = async () => (await player.step(way, KINDS[controls.kind.value])) || setText(told, t("replay.no-more"));
    controls[name].addEventListener("click", () => trying(step()));
  }
  controls.moment.addEventListener("change", () => trying(player.seek(Number(controls.moment.value))));
  controls.span.addEventListener("change", () => trying(layTimeline().then(show)));
  controls.speed.addEventListener("input", () => {
    if (controls.speed.checkValidity()) player.speed = Number(controls.speed.value) || 1;
  });
  controls.link.addEventListener("click", async () => {
    if (player.playing) player.toggle();
    const copied = await navigator.clipboard?.writeText(location.href).then(
      () => true,
      () => false,
    );
    setText(told, copied ? t("replay.copied") : location.href);
  });
  set(controls.rewind, { hidden: !mayRewind || isCounterexample }).addEventListener("click", () =>
    trying(rewind(room, player.time)),
  );
  room.onMoment = (event) => {
    location.hash = "panel";
    trying(player.seekEvent(event));
  };
  set(find("#to-live"), { href: room.address() });
  [controls.hidden, find("#command-form").hidden, document.body.dataset.link] = [false, true, "replay"];
  await player.measure();
  if (isCounterexample) markStep = await showCounterexample(player, room.onMoment);
  inEachLanguage(() => {
    set(controls.speed, { title: t("replay.speed") });
    fillChoices(
      controls.kind,
      Object.keys(KINDS).map((kind) => [kind, t(`log.kind.${kind}`)]),
    );
    fillChoices(
      controls.span,
      SPANS_S.map((seconds) => [String(seconds), t(`replay.span-${seconds}`)]),
    );
    show();
  });
  room.hear({ type: "snapshot", state: room.state });
}
