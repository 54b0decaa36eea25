// A cell holds stored JSON until it is edited, and then exactly what was typed. Only the server reads numbers.

import { setup } from "./setup.js";

const russian = setup.language === "ru";
const labClock = new Intl.DateTimeFormat("sv", { timeZone: setup.time_zone, dateStyle: "short", timeStyle: "medium" });

export const isBlank = (value) => ["", "-", "–", "—"].includes(String(value ?? "").trim());

export const fold = (text) => text.toLowerCase().replaceAll("ё", "е").trim().replace(/\s+/g, " ");

const localDate = (text) => (russian ? text.replace(/^(\d{4})-(\d\d)-(\d\d)(?= |$)/, "$3.$2.$1") : text);

export const today = () => localDate(labClock.format(new Date()).slice(0, 10));

export const labTime = (moment) => localDate(labClock.format(moment));

/** Returns a value as an input shows it: every digit, with the reader's decimal sign. A choice is its code. */
export function asInput(spec, value) {
  const text = String(value ?? "");
  if (spec.kind === "number" && /^-?\d+[.,]\d+$/.test(text)) return text.replace(/[.,]/, russian ? "," : ".");
  if (spec.kind === "date") return localDate(text);
  if (spec.kind === "datetime" && /^\d{4}-.*T.*[+-]\d\d:\d\d$/.test(text) && Date.parse(text)) {
    return labTime(new Date(text));
  }
  if (spec.choices.length && !spec.choices.some(({ code }) => code === text)) {
    const wanted = fold(text);
    return spec.choices.find(({ spellings }) => spellings.some((each) => fold(each) === wanted))?.code ?? text;
  }
  return text;
}

export function asText(spec, value) {
  const text = asInput(spec, value);
  return spec.choices.find(({ code }) => code === text)?.label ?? text;
}

export const same = (spec, a, b) =>
  a === b || (isBlank(a) && isBlank(b)) || asInput(spec, a).trim() === asInput(spec, b).trim();

export const differing = (specs, a, b) => specs.filter((spec) => !same(spec, a[spec.name], b[spec.name]));

export const isEmpty = (cells) => Object.values(cells).every(isBlank);

export const rowAsText = (specs, cells) =>
  specs
    .filter((spec) => !isBlank(cells[spec.name]))
    .map((spec) => asText(spec, cells[spec.name]))
    .join("; ");
