import { answer, attempt, call } from "../api.js";
import { button, fillChoices, fillTable, find, html, row, set } from "../dom.js";
import { askToSignIn, offerSession } from "../session.js";
import { inEachLanguage, t, worded } from "../texts.js";
import { DraftDrawing } from "./drawing.js";
import { Editor } from "./editor.js";
import { startProofs } from "./proofs.js";
import { startSources } from "./sources.js";
import { showTables } from "./tables.js";

const SHEETS = ["mistakes", "routes", "balises", "proof", "notes"];
const PAUSE_MS = 400;

function turn() {
  const shown = SHEETS.find((name) => location.hash === `#${name}`) ?? SHEETS[0];
  for (const name of SHEETS) {
    find(`#sheet-${name}`).hidden = name !== shown;
    set(find(`#sheets [href="#${name}"]`), { "aria-current": name === shown && "page" });
  }
  find("#filter").hidden = !["routes", "balises"].includes(shown);
}

/** @param {Draft["notes"]} notes */
function showNotes(notes) {
  const kinds = Object.entries(notes).filter(([, reasons]) => reasons.length);
  find('#sheets [href="#notes"]').hidden = !kinds.length;
  find("#sheet-notes").replaceChildren(
    ...kinds.flatMap(([kind, reasons]) => [
      html("h2", {}, t(`workshop.${kind.replace("_", "-")}`)),
      html("ul", {}, ...reasons.map((each) => html("li", {}, worded(each)))),
    ]),
  );
}

/** @param {string} text in which keys are set off by backticks */
const withKeys = (text) =>
  html("span", {}, ...text.split("`").map((part, index) => (index % 2 ? html("code", {}, part) : part)));

async function start() {
  /** @type {DraftDrawing | undefined} */
  let drawing;
  /** @type {Draft | undefined} */
  let latest;
  /** @type {Draft["notes"]} */
  let notes = {};
  let [timer, isAsking] = [0, false];
  const editor = new Editor(() => {
    proofs.clear();
    clearTimeout(timer);
    timer = setTimeout(() => attempt(check()), PAUSE_MS);
  });

  /** @param {Draft} draft */
  function show(draft) {
    const { errors, warnings, picture } = draft;
    latest = draft;
    if (picture)
      drawing = new DraftDrawing(picture, drawing?.view.width ? drawing.view.stretch : undefined, (line) =>
        editor.goTo(line),
      );
    if (!drawing) find("#drawing").replaceChildren();
    set(find("#drawing"), { "data-stale": !picture && t(drawing ? "workshop.stale" : "workshop.no-drawing") });
    editor.mark(errors, warnings);
    const mistakes = [...errors, ...warnings].map((each) => ({
      ...each,
      ids: drawing?.elementsOf(each) ?? [],
      style: errors.includes(each) ? "error" : "warning",
    }));
    drawing?.ring(mistakes.flatMap(({ ids, style }) => ids.map((id) => /** @type {[string, string]} */ ([id, style]))));
    const rows = mistakes.map(({ line, element, problem, remedy, ids, style }) => {
      const go = () => {
        editor.goTo(line);
        drawing?.centre(ids);
      };
      return row(
        button(`${style === "error" ? "✕" : "▲"} ${line}`, go, { class: `link ${style}` }),
        element,
        withKeys(`${problem}. ${remedy}.`),
      );
    });
    fillTable(find("#mistake-rows"), rows, t("workshop.no-mistakes"));
    answer(t("workshop.counts", { errors: errors.length, warnings: warnings.length }), errors.length ? "bad" : "good");
    showNotes(notes);
    offerNextStep(draft);
    if (!drawing) return;
    showTables(drawing);
    const stations = drawing.plan.stations.filter(({ interlocked }) => interlocked);
    fillChoices(/** @type {HTMLSelectElement} */ (find("#proof-form select")), [
      ["", t("desk.whole-line")],
      ...stations.map(({ id, name }) => /** @type {[string, string]} */ ([id, name])),
    ]);
  }

  /** @param {Draft} draft */
  function offerNextStep({ errors, picture, with_traffic }) {
    const addTrains = () => {
      editor.text = with_traffic ?? editor.text;
      editor.goTo(editor.text.split("\n").indexOf("timetable:") + 1);
      proofs.clear();
      attempt(check());
    };
    const lacksSignals = errors.length > 0 && notes.assumed?.some(({ code }) => code === "railml-no-signals");
    const lacksTrains = !errors.length && !picture?.plan.services.length;
    const offer = lacksSignals
      ? [t("workshop.lacks-signals"), button(t("workshop.add-signals"), sources.addSignals)]
      : with_traffic
        ? [t("workshop.lacks-trains"), button(t("workshop.add-trains"), addTrains)]
        : [withKeys(t("workshop.lacks-services"))];
    set(find("#next-step"), { hidden: !(lacksSignals || lacksTrains) }).replaceChildren(...offer);
  }

  /** One request at a time, until the answer is for the text as it stands. */
  async function check() {
    if (isAsking) return;
    isAsking = true;
    try {
      for (let asked; asked !== editor.text; ) {
        asked = editor.text;
        if (!asked.trim()) return answer(t("workshop.empty"), "hint");
        const draft = await call("POST", "/lines/import?dry_run=true", new Blob([asked]));
        if (asked === editor.text) show(draft);
      }
    } finally {
      isAsking = false;
    }
  }

  const sources = startSources(editor, async (file, query) => {
    answer(t("workshop.reading"), "hint");
    /** @type {Draft} */
    const draft = await call("POST", `/lines/import?${new URLSearchParams({ ...query, dry_run: "true" })}`, file);
    [editor.text, notes, drawing] = [draft.text, draft.notes, undefined];
    proofs.clear();
    show(draft);
    location.hash = draft.errors.length || !Object.values(notes).flat().length ? "mistakes" : "notes";
    return draft;
  });
  const proofs = startProofs(sources.store, (id) => drawing?.room.fullName(id) ?? id);

  find("#workshop").hidden = false;
  find("#filter").addEventListener("input", () => drawing && showTables(drawing));
  find("#zoom-in").addEventListener("click", () => drawing?.view.zoomBy(1.5));
  find("#zoom-out").addEventListener("click", () => drawing?.view.zoomBy(1 / 1.5));
  find("#zoom-all").addEventListener("click", () => drawing?.view.show(0, drawing.plan.drawing.width));
  addEventListener("hashchange", turn);
  turn();
  await sources.list();
  inEachLanguage(() => {
    document.title = `${t("workshop.name")} · Señalero`;
    set(find("#filter"), { placeholder: t("tsr.search") });
    if (!latest) return;
    attempt(Promise.all([check(), sources.list()]).then(() => proofs.recall(editor.text)));
  });
  await (editor.text.trim() ? check() : sources.startFrom("/patterns/passing-loop"));
  await proofs.recall(editor.text);
}

await attempt(
  call("GET", "/me").then((me) => {
    offerSession(me);
    if (me.rights.includes("train")) return start();
    answer(t("workshop.for-trainers"), "hint");
    return me.role === "visitor" ? askToSignIn() : undefined;
  }),
);
