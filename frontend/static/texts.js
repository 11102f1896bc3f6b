// Words every message from the catalogue that the server uses too.

import { set } from "./dom.js";

/** @type {{element_facts: string[], worded_facts: string[], texts: Record<string, Record<string, string>>}} */
const catalogue = await (await fetch("/messages.json")).json();
const remembered = localStorage.getItem("language") ?? "";

export let language = remembered in catalogue.texts ? remembered : document.documentElement.lang;

/** @type {Record<string, string>} */
let names = {};
/** @type {(() => void)[]} */
const listeners = [];

/** @param {Record<string, string>} elementNames */
export function useNames(elementNames) {
  names = elementNames;
}

/** @param {unknown} id */
const nameOf = (id) => names[String(id)] ?? String(id);

/**
 * @param {string} key
 * @param {Record<string, unknown>} facts
 * @returns {string}
 */
export function t(key, facts = {}) {
  const texts = catalogue.texts[language];
  return (texts[key] ?? key).replace(/\{(\w+)\}/g, (_, fact) => {
    if (fact === "element_in_full") {
      const [station, own] = String(facts.element).split(":");
      return nameOf(facts.element) + (own ? ` (${nameOf(station)})` : "");
    }
    const value = facts[`${fact}_${language}`] ?? facts[fact];
    if (typeof value === "object" && value && "code" in value) return t(`reason.${value.code}`, { ...value });
    if (catalogue.element_facts.includes(fact)) return nameOf(value);
    if (fact.startsWith("pk") && typeof value === "number") return pk(value);
    const word = names[`${fact}.${value}`] ?? value;
    return (catalogue.worded_facts.includes(fact) && texts[`${fact}.${word}`]) || String(value);
  });
}

/**
 * In this railway's own word, where it has one.
 * @param {string} aspect
 */
export function aspectName(aspect) {
  return t(`aspect.${names[`aspect.${aspect}`] ?? aspect}`);
}

/** @param {number} km */
export function pk(km) {
  return km.toFixed(3).replace(".", language === "es" ? "," : ".");
}

/** @param {number} seconds */
export function timeOfDay(seconds) {
  return new Date(Math.floor(seconds) * 1000).toISOString().slice(11, 19);
}

/**
 * With the day, after the first.
 * @param {number} seconds
 */
export function moment(seconds) {
  const day = Math.floor(seconds / 86_400);
  return (day ? `${t("log.day", { day: day + 1 })} ` : "") + timeOfDay(seconds);
}

/** @param {number} unixTime */
export function date(unixTime) {
  return new Date(unixTime * 1000).toLocaleString(language === "es" ? "es-ES" : "en-GB");
}

/**
 * A name for the file, from its title.
 * @param {string} title
 */
export function slug(title) {
  const words = title
    .normalize("NFD")
    .replace(/\p{M}/gu, "")
    .toLowerCase()
    .match(/[a-z0-9]+/g);
  return (words ?? ["untitled"]).join("-").slice(0, 50);
}

/** @param {{code: string}} reason */
export function worded(reason) {
  return t(`reason.${reason.code}`, reason);
}

/**
 * Calls the listener now, and whenever the language changes.
 * @param {() => void} listener
 */
export function inEachLanguage(listener) {
  listeners.push(listener);
  listener();
}

/** @param {string} chosen */
export function speak(chosen) {
  language = chosen;
  localStorage.setItem("language", chosen);
  for (const listener of listeners) listener();
}

inEachLanguage(() => {
  document.documentElement.lang = language;
  for (const element of document.querySelectorAll("[data-text]")) {
    element.textContent = t(element.getAttribute("data-text") ?? "");
  }
  for (const link of document.querySelectorAll("[data-manual]")) {
    set(link, { href: t(`manual.${link.getAttribute("data-manual")}`) });
  }
  for (const element of document.querySelectorAll("[data-label]")) {
    const label = t(element.getAttribute("data-label") ?? "");
    set(element, { "aria-label": label, title: element.matches("a, button, select, input:not(#command)") && label });
  }
});
