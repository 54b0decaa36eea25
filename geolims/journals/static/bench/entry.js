// One action's form: what is typed in it, and the request that has not been answered yet.

import { recall, remember } from "./setup.js";
import { now } from "./clock.js";

const DRAFT_LIFE_MS = 7 * 86_400_000;

export const boxesOf = (form) => [...form.querySelectorAll("[name]")];

export const isTypedIn = (form) => Boolean(form.pending) || boxesOf(form).some((box) => box.value);

export const typedText = (form) =>
  boxesOf(form)
    .map((box) => (box.name === "paper" ? box.value.replace("T", " ") : box.value.trim()))
    .filter(Boolean)
    .join("; ");

export function note(form, ...content) {
  form.querySelector(".note").replaceChildren(...content);
}

/** Returns the form's request. It is made once, so a repeat is the same and has the time of the first Enter. */
export function requestOf(form) {
  const typed = Object.fromEntries(boxesOf(form).map((box) => [box.name, box.value.trim()]));
  const values = Object.entries(typed).filter(([name]) => name.startsWith("value:"));
  return (form.request ??= {
    key: form.dataset.key,
    values: Object.fromEntries(values.map(([name, value]) => [name.slice("value:".length), value])),
    reason: typed.reason,
    paper: typed.paper,
    pressed_at: Math.floor(now() / 1000),
  });
}

const draftName = (form) => `${form.getAttribute("action")}${form.dataset.key}`;

export function keepDraft(form) {
  const typed = Object.fromEntries(boxesOf(form).map((box) => [box.name, box.value]));
  const draft = { typed, request: form.pending && form.request, at: now() };
  remember(draftName(form), isTypedIn(form) ? draft : null);
}

export function restoreDraft(form) {
  const draft = recall(draftName(form));
  if (!draft || now() - draft.at > DRAFT_LIFE_MS) return;
  for (const box of boxesOf(form)) box.value = draft.typed[box.name] ?? "";
  if (draft.request) Object.assign(form, { request: draft.request, pending: true });
}

export function clearEntry(form) {
  form.reset();
  Object.assign(form, { request: null, pending: false });
  note(form);
  keepDraft(form);
}
