// Signing in and out, and the language.

import { attempt, call, Problem } from "./api.js";
import { find, form, set } from "./dom.js";
import { inEachLanguage, language, speak, t } from "./texts.js";

const dialog = /** @type {HTMLDialogElement} */ (find("#sign-in"));

/** @param {string} why */
export function askToSignIn(why = "") {
  find("#sign-in output").textContent = why;
  if (!dialog.open) dialog.showModal();
}

/** @param {Me} me */
export function offerSession(me) {
  const signedIn = me.role !== "visitor";
  form("#sign-in form", async (credentials) => {
    try {
      await call("POST", "/login", credentials);
      location.reload();
    } catch (error) {
      if (!(error instanceof Problem)) throw error;
      askToSignIn(error.message);
    }
  });
  find("#sign-in [name=cancel]").addEventListener("click", () => dialog.close());
  find("#session").classList.toggle("primary", !signedIn);
  find("#session").addEventListener("click", async () => {
    if (!signedIn) askToSignIn();
    else if (await attempt(call("POST", "/logout"))) location.reload();
  });
  const languages = [...find("#languages").querySelectorAll("button")];
  for (const choice of languages) choice.addEventListener("click", () => speak(choice.lang));
  inEachLanguage(() => {
    const role = t(`role.${me.role}`);
    find("#session").textContent = t(signedIn ? "session.sign-out" : "session.sign-in");
    set(find("#user"), { hidden: !signedIn }).textContent = me.username === role ? role : `${me.username} · ${role}`;
    for (const choice of languages) set(choice, { "aria-pressed": String(choice.lang === language) });
  });
}
