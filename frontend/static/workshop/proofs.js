// Runs `accept` and `verify` on the server. A counterexample opens in the desk's replay.

import { attempt, call, fetched, Problem } from "../api.js";
import { find, form, html, set, setText } from "../dom.js";
import { language, t } from "../texts.js";

const ASK_EVERY_MS = 600;
/** The last proof, so that its verdict is still there on coming back from the replay. */
const KEPT_AS = "workshop-proof";

/**
 * @param {() => Promise<string>} store gives the reference of the text as it is
 * @param {(id: string) => string} nameOf
 */
export function startProofs(store, nameOf) {
  const controls = form("#proof-form", () => {});
  const [bar, verdict, findings] = [find("#proof-form progress"), find("#proof-form output"), find("#proof-findings")];
  let running = "";

  /** @param {Proof} proof */
  function show({ id, kind, state, done, total, states = 0, passed, failed, failures, counterexamples }) {
    const isOn = state === "waiting" || state === "running";
    set(bar, { hidden: !isOn, value: total ? done : undefined, max: total });
    controls.stop.hidden = !isOn;
    const outcome =
      state !== "done" ? `proof-${state}` : `${kind}-${passed ? "passed" : failed ? "failed" : "incomplete"}`;
    setText(
      set(verdict, { class: state === "done" && !passed && "trouble" }),
      t(`workshop.${outcome}`, { done, total, failed, states: states.toLocaleString(language) }),
    );
    findings.replaceChildren(
      ...failures.map(({ clause, subject, title, failure }) =>
        html("li", {}, `${clause} ${nameOf(subject)}, ${title}: ${failure}.`),
      ),
      ...counterexamples.map(({ finding, element, steps }, index) =>
        html(
          "li",
          {},
          t("workshop.counterexample", { finding, at: nameOf(element) }),
          html("span", { class: "muted" }, ` ${steps.filter((step) => !step.startsWith("#")).join(" · ")} `),
          html("a", { href: `/?proof=${id}&case=${index}&at=0` }, t("workshop.replay")),
        ),
      ),
    );
    return isOn;
  }

  function stop() {
    if (running) attempt(call("DELETE", `/proofs/${running}`));
  }

  function clear() {
    stop();
    running = "";
    sessionStorage.removeItem(KEPT_AS);
    bar.hidden = controls.stop.hidden = true;
    verdict.replaceChildren();
    findings.replaceChildren();
  }

  /** @param {string} kind */
  async function prove(kind) {
    clear();
    const station = kind === "verify" && controls.station.value ? { station: controls.station.value } : {};
    let proof = await call("POST", "/proofs", { kind, line: await store(), ...station });
    stop();
    running = proof.id;
    sessionStorage.setItem(KEPT_AS, proof.id);
    while (running === proof.id && show(proof)) {
      await new Promise((resolve) => setTimeout(resolve, ASK_EVERY_MS));
      proof = await call("GET", `/proofs/${proof.id}`);
    }
    if (running === proof.id) running = "";
  }

  /** @param {string} text a verdict is shown only beside the text that it was of, which another tab may have changed */
  async function recall(text) {
    const id = sessionStorage.getItem(KEPT_AS);
    if (!id || running) return;
    try {
      const proof = await call("GET", `/proofs/${id}`);
      const proved = await (await fetched(`/lines/${proof.line}`)).text();
      if (proved === text && id === sessionStorage.getItem(KEPT_AS)) show(proof);
    } catch (error) {
      if (!(error instanceof Problem)) throw error;
      clear();
    }
  }

  controls.acceptance.addEventListener("click", () => attempt(prove("accept")));
  controls.verify.addEventListener("click", () => attempt(prove("verify")));
  controls.stop.addEventListener("click", stop);
  addEventListener(
    "pagehide",
    () => running && fetch(`/api/v1/proofs/${running}`, { method: "DELETE", keepalive: true }),
  );
  return { clear, recall };
}
