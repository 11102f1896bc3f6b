// Where a draft comes from and goes to: patterns, files, stored versions, and a room.

import { answer, attempt, call, fetched, Problem, save } from "../api.js";
import { fillChoices, find, form, html } from "../dom.js";
import { date, slug, t } from "../texts.js";

/**
 * @param {import("./editor.js").Editor} editor
 * @param {(file: Blob, query: Record<string, string>) => Promise<Draft>} load
 */
export function startSources(editor, load) {
  const starting = form("#start-form", () => {});
  const storing = form("#store-form", () => attempt(store()));
  /** @type {{name: string, version: number, title: string, actor: string, at: number}[]} */
  let stored = [];
  /** The text as it came or was stored, which nothing is lost by leaving. */
  let safe = "";
  /** @type {File | undefined} A railML file is kept, to be imported again with other options. */
  let railml;

  /** @param {string} name */
  function called(name) {
    storing.called.value = slug(name);
    storing.discard.hidden = !stored.some((each) => each.name === storing.called.value);
    localStorage.setItem("workshop-name", storing.called.value);
    return storing.called.value;
  }

  async function list() {
    const [lines, { line_names }] = await Promise.all([call("GET", "/lines"), call("GET", "/rooms")]);
    stored = lines.stored;
    /** @type {(key: string, options: string[][]) => HTMLElement} */
    const group = (key, options) =>
      html("optgroup", { label: t(key) }, ...options.map(([value, label]) => html("option", { value }, label)));
    starting.start.replaceChildren(
      html("option", { value: "" }, t("workshop.choose")),
      group(
        "workshop.patterns",
        lines.patterns.map((/** @type {string} */ name) => [`/patterns/${name}`, t(`workshop.pattern-${name}`)]),
      ),
      group(
        "workshop.stored",
        stored
          .toReversed()
          .map(({ name, version, actor, at }) => [
            `/lines/${name}@${version}`,
            `${name} v${version} · ${actor} · ${date(at)}`,
          ]),
      ),
      group(
        "workshop.built-in",
        lines.built_in.map((/** @type {string} */ name) => [`/lines/${name}`, line_names[name]]),
      ),
    );
    fillChoices(
      starting.rulebook,
      lines.rulebooks.map((/** @type {string} */ name) => [name, name]),
    );
    called(storing.called.value);
  }

  /** @param {Blob | File} file @param {string} name */
  async function open(file, name) {
    if (editor.text.trim() && editor.text !== safe && !confirm(t("workshop.leave-sure"))) return;
    const { notes } = await load(file, {
      name: slug(name),
      rulebook: starting.rulebook.value,
      add_signals: String(starting.add_signals.checked),
    });
    safe = editor.text;
    railml = file instanceof File && "assumed" in notes ? file : undefined;
    find("#railml-options").hidden = !railml;
    called(name);
  }

  /** @param {string} path */
  async function startFrom(path) {
    const [, kind, name, version] = path.split(/[/@]/);
    starting.start.value = "";
    await open(await (await fetched(path)).blob(), kind === "lines" && !version ? `${name}-2` : name);
  }

  async function store() {
    const [name, { text }] = [called(storing.called.value), editor];
    const { version } = await call("POST", `/lines/import?name=${name}`, new Blob([text])).catch((error) => {
      if (error.document?.code !== "file-mistake") throw error;
      location.hash = "mistakes";
      throw new Problem(error.status, t("workshop.mend-first"));
    });
    safe = text;
    await list();
    answer(t("workshop.saved", { name, version }), "good");
    return `${name}@${version}`;
  }

  async function openRoom() {
    const line = await store();
    const id = line.replace("@", "-v");
    /** @type {{rooms: {id: string}[]}} */
    const { rooms } = await call("GET", "/rooms");
    if (!rooms.some((room) => room.id === id)) await call("POST", "/rooms", { id, line });
    location.assign(`/?room=${id}`);
  }

  /** @param {File | undefined} file */
  const upload = (file) => file && attempt(open(file, file.name.replace(/\.[^.]*$/, "")));

  function addSignals() {
    starting.add_signals.checked = true;
    upload(railml);
  }

  starting.browse.addEventListener("click", () => starting.file.click());
  starting.file.addEventListener("change", () => {
    upload(starting.file.files[0]);
    // Otherwise the same file, mended meanwhile, could not be chosen again.
    starting.file.value = "";
  });
  starting.start.addEventListener("change", () => starting.start.value && attempt(startFrom(starting.start.value)));
  for (const name of ["rulebook", "add_signals"]) starting[name].addEventListener("change", () => upload(railml));
  storing.called.value = localStorage.getItem("workshop-name") ?? "";
  storing.called.addEventListener("change", () => called(storing.called.value));
  storing.room.addEventListener("click", () => attempt(openRoom()));
  storing.download.addEventListener("click", () =>
    save(new Blob([editor.text]), `${called(storing.called.value)}.yaml`),
  );
  storing.discard.addEventListener("click", () => {
    const name = called(storing.called.value);
    if (confirm(t("workshop.delete-sure", { name })))
      attempt(call("DELETE", `/lines/${name}`).then(list), () => t("act.file-removed"));
  });
  return { list, store, startFrom, addSignals };
}
