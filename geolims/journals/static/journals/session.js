// Previewing, saving, and keeping up with other people. One request at a time, so answers cannot cross.

import { byId } from "./dom.js";
import { keepDraft } from "./draft.js";
import { redraw } from "./events.js";
import { takeReadings, takeSaved, takeState } from "./merge.js";
import { clearNotice, notify, notifyFailure } from "./notices.js";
import { markOutdated, showOutcome, showRefusal, releaseFindings } from "./outcome.js";
import { askReason, correctedValues } from "./reason.js";
import { Failure, get, post } from "./server.js";
import { randomKey, say } from "./setup.js";
import { changedReadings, changes, headerRows, isDirty, isHeaderChanged, overwritten, sheet } from "./sheet.js";

const PAUSE_MS = 250;

let queue = Promise.resolve();
let pause;
let latestEdit = 0;
let saving = null;

export const isSaving = () => saving !== null;

/** Runs a task after those before it. Resolves to its answer, or to false once its failure is on the page. */
function enqueue(task) {
  const turn = queue.then(task).catch((failure) => {
    if (!(failure instanceof Failure)) throw failure;
    notifyFailure(failure);
    return false;
  });
  queue = turn.catch(() => {});
  return turn.finally(redraw);
}

export function previewSoon() {
  const edit = ++latestEdit;
  markOutdated();
  clearTimeout(pause);
  pause = setTimeout(() => enqueue(() => preview(edit)), PAUSE_MS);
}

async function preview(edit) {
  if (edit !== latestEdit) return;
  await sendPending();
  const answer = await post("preview", changes({ withHeader: true }));
  clearNotice("connection");
  if (answer.is_behind) await fetchChanges();
  if (edit !== latestEdit) return;
  showOutcome(answer.outcome);
  byId("journal-overrides").innerHTML = answer.outcome.overrides_html ?? "";
}

async function fetchChanges() {
  const before = [sheet.revision, sheet.lastReading].join();
  takeState((await get("state", { since: sheet.lastReading })).state);
  clearNotice("connection");
  if (before === [sheet.revision, sheet.lastReading].join()) return;
  clearNotice("paste"); // undoing it now would undo the other person's work too
  previewSoon();
}

export const catchUp = () =>
  enqueue(async () => {
    await sendPending();
    await fetchChanges();
    return true;
  });

export const loadEarlier = (table, before) =>
  enqueue(async () => takeReadings((await get("earlier", { table, before })).rows));

/** Sends the pending save. One with no answer may have been carried out, so it is repeated first, key and all. */
async function sendPending({ isFirstTry = false } = {}) {
  const sent = sheet.pending;
  if (!sent) return;
  keepDraft();
  try {
    const answer = await post("save", sent);
    takeSaved(sent, answer);
    if (answer.guide_html) byId("journal-guide").innerHTML = answer.guide_html;
    sheet.pending = null;
    for (const topic of ["connection", "refusal", "draft", "paste"]) clearNotice(topic);
    previewSoon();
  } catch (failure) {
    const wasTurnedAway = isFirstTry && failure.status >= 400 && failure.status < 500;
    if (wasTurnedAway || [409, 422].includes(failure.status)) sheet.pending = null;
    throw failure;
  } finally {
    keepDraft();
  }
}

/** Saves the changes, and resolves to whether everything is saved. */
export function save() {
  releaseFindings();
  saving ??= enqueue(saveChanges).finally(() => {
    saving = null;
    redraw();
  });
  redraw();
  return saving;
}

/** Whether a correction holds nothing but likely values that findings offered. */
const isSuggested = ({ table, row }) =>
  !row.struck && overwritten(table, row).every(({ name }) => row.likely?.[name] && row.likely[name] === row.cells[name]);

async function saveChanges() {
  await sendPending();
  if (sheet.clashes.length) {
    document.querySelector(".clashes button")?.focus();
    return false;
  }
  const corrections = changedReadings().filter(({ table, row }) => overwritten(table, row).length);
  const unexplained = corrections.filter((correction) => !isSuggested(correction));
  const reason = unexplained.length ? await askReason(unexplained.flatMap(correctedValues)) : "";
  if (reason === null) return false;
  const reasons = new Map(corrections.map((each) => [each.row.key, isSuggested(each) ? say("slipReason") : reason]));
  const body = changes({ withHeader: isHeaderChanged() });
  for (const row of body.rows) if (reasons.has(row.key)) row.reason = reasons.get(row.key);
  const retyped = headerRows().filter(({ table, row }) => overwritten(table, row).length);
  if (retyped.length && retyped.every(isSuggested)) body.reason = say("slipReason");
  return send(body);
}

/** Sends a save. The server tells which changes to the header are corrections; those are sent again with a reason. */
async function send(body) {
  sheet.pending = { ...body, key: randomKey() };
  try {
    await sendPending({ isFirstTry: true });
  } catch (failure) {
    if (failure.details?.corrections) {
      const reason = await askReason(failure.details.corrections);
      return reason !== null && send({ ...body, reason });
    }
    if (failure.details?.findings?.length) showRefusal(failure.details);
    if (failure.status !== 409) throw failure;
    await fetchChanges();
    if (!sheet.clashes.length) notify("refusal", say("merged"));
  }
  return !isDirty();
}
