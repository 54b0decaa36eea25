// Unsaved work, kept in the browser. Each open page has a draft of its own, so two tabs never overwrite each other's.

import { button, h } from "./dom.js";
import { clearNotice, notify } from "./notices.js";
import { randomKey, say, setup, specOf } from "./setup.js";
import { isDirty, sheet, unsavedPart } from "./sheet.js";
import { labTime } from "./values.js";

const PREFIX = `geolims-draft:${setup.draft_name}:`;
const ROLL_CALL_MS = 300;
const ownName = PREFIX + randomKey();
const channel = new BroadcastChannel(PREFIX);
const openElsewhere = new Set();
let abandoned = false;

channel.onmessage = ({ data }) => (data === "who is open?" ? channel.postMessage(ownName) : openElsewhere.add(data));

export function keepDraft() {
  try {
    if (abandoned || !isDirty()) return localStorage.removeItem(ownName);
    localStorage.setItem(ownName, JSON.stringify({ at: Date.now(), shape: setup.shape, sheet: unsavedPart() }));
    sessionStorage.setItem(PREFIX, ownName);
    clearNotice("storage");
  } catch {
    notify("storage", say("draftFailed"));
  }
}

export const wouldLoseWork = () => !abandoned && isDirty();

export function discardAndReload() {
  if (!confirm(say("confirmDiscard"))) return;
  abandoned = true;
  keepDraft();
  location.reload();
}

/** Restores this tab's own draft at once, and offers any that a closed tab has left. */
export async function recoverDrafts(restore) {
  for (const name of await leftDrafts()) {
    const stored = localStorage.getItem(name);
    if (!stored) continue;
    const draft = JSON.parse(stored);
    const forget = () => {
      localStorage.removeItem(name);
      clearNotice(name);
    };
    const take = () => {
      if (isDirty()) return notify("draft", say("saveFirst"));
      if (!localStorage.getItem(name)) return forget(); // another tab has taken it
      forget();
      restore(draft.sheet);
      keepDraft();
      notify("draft", say("draftRestored"), { level: "note" });
    };
    const discard = button(say("discard"), () => confirm(say("confirmDiscard")) && forget());
    if (!setup.editable || draft.shape !== setup.shape || !fitsTheForm(draft.sheet)) {
      notify(name, say("draftUnusable"), { actions: [h("pre", {}, asPlainText(draft.sheet)), discard] });
    } else if (name === sessionStorage.getItem(PREFIX)) take();
    else
      notify(name, say("draftFound", { time: labTime(draft.at) }), {
        actions: [button(say("restore"), take), discard],
      });
  }
}

async function leftDrafts() {
  let names;
  try {
    names = Object.keys(localStorage).filter((name) => name.startsWith(PREFIX));
  } catch {
    return []; // storage is switched off, which keepDraft reports
  }
  if (!names.length) return [];
  channel.postMessage("who is open?");
  await new Promise((resolve) => setTimeout(resolve, ROLL_CALL_MS));
  return names.filter((name) => !openElsewhere.has(name));
}

const fitsTheForm = ({ tables }) => Object.keys(tables).sort().join() === Object.keys(sheet.tables).sort().join();

function asPlainText({ fields, tables }) {
  const isEdited = ({ cells, base }) => JSON.stringify(cells) !== JSON.stringify(base ?? {});
  const title = (name) => specOf(name)?.label ?? name;
  return [
    ...Object.entries(fields.cells)
      .filter(([name, value]) => value !== fields.base[name])
      .map(([name, value]) => `${title(name)}: ${value}`),
    ...Object.entries(tables).flatMap(([name, rows]) =>
      rows.filter(isEdited).map(({ cells }) => `${title(name)}: ${Object.values(cells).join("; ")}`),
    ),
  ].join("\n");
}
