// The journal page: lays the form out and connects its parts.

import { drawClashes } from "./clashes.js";
import { equipmentLists } from "./control.js";
import { button, byId, focusOn, keepingFocusInSight } from "./dom.js";
import { discardAndReload, keepDraft, recoverDrafts, wouldLoseWork } from "./draft.js";
import { edited, on, redraw } from "./events.js";
import { Field, fieldCard } from "./fields.js";
import { Grid } from "./grid.js";
import { firstToType, useKeyboard } from "./keyboard.js";
import { takeReadings, takeState } from "./merge.js";
import { clearNotice } from "./notices.js";
import { drawOutcome, movedTo, showOutcome } from "./outcome.js";
import { usePaste } from "./paste.js";
import { places } from "./places.js";
import { catchUp, isSaving, previewSoon, save } from "./session.js";
import { say, setup } from "./setup.js";
import { hasKey, isDirty, sheet } from "./sheet.js";
import { layOutChosenSamples } from "./tray.js";
import { isBlank } from "./values.js";

const DRAFT_PAUSE_MS = 300;
const parts = new Map(
  setup.fields.map((spec) => [spec.name, spec.kind === "table" ? new Grid(spec) : new Field(spec)]),
);

/** Groups parts into cards. A section stands where its first field does; other fields stay between their tables. */
function cards(chosen) {
  const groups = new Map();
  let tablesPassed = 0;
  for (const part of chosen) {
    const key = part instanceof Grid ? part : part.spec.section || tablesPassed;
    if (part instanceof Grid) tablesPassed += 1;
    groups.set(key, [...(groups.get(key) ?? []), part]);
  }
  return [...groups].map(([key, group]) =>
    key instanceof Grid ? key.element : fieldCard(group[0].spec.section, group),
  );
}

/** Puts the parts where the plugin's template has places for them. The rest follow, so that none is lost. */
function layOut() {
  const unplaced = new Map(parts);
  for (const place of byId("journal-sheet").querySelectorAll("[data-place]")) {
    const names = place.dataset.place.split(" ").filter((name) => unplaced.has(name));
    place.append(...cards(names.map((name) => unplaced.get(name))));
    for (const name of names) unplaced.delete(name);
  }
  byId("journal-sheet").append(...cards(unplaced.values()), ...equipmentLists());
}

function draw() {
  keepingFocusInSight(() => parts.forEach((part) => part.draw()));
  drawOutcome((finding) => parts.get(finding.name).reveal(finding));
  if (!setup.editable) return;
  drawClashes();
  const state = isSaving() ? "saving" : isDirty() ? "unsaved" : "saved";
  const status = byId("journal-status");
  if (status.dataset.state !== state) status.textContent = say(state);
  status.dataset.state = state;
  byId("journal-discard").hidden = state !== "unsaved";
}

/** Puts a draft into the sheet. It may be older than the page, so the server is asked what has changed since. */
function restore(draft) {
  Object.assign(sheet, draft);
  if (!draft.pending) takeReadings(setup.state.rows);
  catchUp();
  edited();
}

/** Puts a finding's likely value into its cell. A saved value is corrected at once, with the check as the reason. */
async function takeLikely(finding) {
  const { name, row: key, column, likely } = finding;
  await parts.get(name).reveal(finding);
  const record = column ? sheet.tables[name].find((row) => hasKey(row, key)) : sheet.fields;
  const cell = column || name;
  if (!record || isBlank(record.cells[cell])) return;
  record.cells[cell] = likely;
  record.likely = { ...record.likely, [cell]: likely };
  edited();
  if (!isBlank(record.base?.[cell])) await save();
}

function saveBeforeLeaving() {
  byId("journal").addEventListener("submit", async (event) => {
    if (!isDirty() || !event.target.closest("#journal-toolbar, #review-state")) return;
    event.preventDefault();
    if (await save()) event.target.requestSubmit(event.submitter);
  });
}

/** Adds a button that jumps to each table of readings: a running test is opened to add one, far down the page. */
function addShortcutsToReadings() {
  for (const grid of [...parts.values()].filter(({ spec }) => spec.readings)) {
    const toFreshRow = () => focusOn(firstToType(grid.visibleViews.at(-1).controls));
    byId("journal-shortcuts").append(button(`↓ ${grid.spec.label}`, toFreshRow));
  }
}

function startEditing() {
  let draftPause;
  on("edited", () => {
    byId("journal").classList.remove("untouched");
    for (const topic of ["paste", "refusal"]) clearNotice(topic);
    previewSoon();
    draw();
    clearTimeout(draftPause);
    draftPause = setTimeout(keepDraft, DRAFT_PAUSE_MS);
  });
  on("likely", ({ detail }) => takeLikely(detail));
  useKeyboard(byId("journal-sheet"));
  usePaste();
  addShortcutsToReadings();
  saveBeforeLeaving();
  byId("journal-save").addEventListener("click", save);
  byId("journal-discard").addEventListener("click", discardAndReload);
  // Findings that appear between press and release would move a button from under the pointer, so those wait.
  document.addEventListener("focusin", ({ target }) => target.matches(":focus-visible") && movedTo(places.get(target)));
  document.addEventListener("click", () => movedTo(places.get(document.activeElement)));
  document.addEventListener("keydown", (event) => {
    // By the key's place, as it types «ы» on a Russian layout.
    if (!(event.ctrlKey || event.metaKey) || event.altKey || event.code !== "KeyS") return;
    event.preventDefault();
    save();
  });
  document.addEventListener("visibilitychange", () => (document.hidden ? keepDraft() : catchUp()));
  addEventListener("online", () => catchUp().then(previewSoon));
  addEventListener("pagehide", keepDraft);
  addEventListener("beforeunload", (event) => {
    keepDraft();
    if (wouldLoseWork()) event.preventDefault();
  });
  previewSoon(); // the register or the plugin may have changed since the result was stored
}

takeState(setup.state);
if (setup.outcome) showOutcome(setup.outcome);
on("redraw", draw);
if (setup.editable) startEditing();
await recoverDrafts(restore);
if (setup.tray) layOutChosenSamples();
layOut();
redraw();
if (!setup.tray) for (const { scroller } of parts.values()) scroller?.scrollTo(0, scroller.scrollHeight);
