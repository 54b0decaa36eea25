// The latest calculation: its results, its findings, and what it filled the blanks with.

import { button, byId, h } from "./dom.js";
import { redraw, tookLikely } from "./events.js";
import { placeName } from "./places.js";
import { say, setup, specOf } from "./setup.js";
import { hasKey, sheet } from "./sheet.js";
import { asInput, isBlank } from "./values.js";

const LEVELS = ["error", "warning", "note"];

let outcome = { findings: [], unlisted: [], supplied: {}, supplied_rows: {}, html: "", summary_html: "" };
let isOutdated = false;
let typing = null; // { name, row, column }: the cell being typed, whose row is not judged yet
const drawn = { html: null, findings: null };

export function showOutcome(next) {
  outcome = next;
  isOutdated = false;
}

export function showRefusal({ findings, unlisted }) {
  outcome = { ...outcome, findings, unlisted };
}

export function markOutdated() {
  isOutdated = true;
  byId("journal").classList.add("outdated");
}

/** Holds back the findings of the field or row that is being typed in. */
export function holdFindings(cell) {
  typing = cell;
}

export function releaseFindings() {
  typing = null;
}

/** Follows the focus. While it stays in a row, the row's findings wait, but for a cell left unreadable. */
export function movedTo(place) {
  if (!typing) return;
  typing = place?.row && place.row === typing.row ? { ...typing, column: null } : null;
  redraw();
}

function isHeldBack({ name, row, column, code }) {
  if (name !== typing?.name) return false;
  if (!typing.row) return true;
  return hasKey(typing.row, row) && (code !== "invalid_input" || column === typing.column);
}

const findings = () => outcome.findings.filter((finding) => !isHeldBack(finding));

// A journal that nobody has typed in has made no mistake: what it lacks is listed once, as things to do.
const isToDo = ({ level }) => level === "error" && byId("journal").classList.contains("untouched");

export const findingsOf = (name) => findings().filter((finding) => finding.name === name && !isToDo(finding));

export const suppliedField = (name) => outcome.supplied[name];

export const suppliedCell = (name, row, column) =>
  outcome.supplied[`${name}/${row.key}/${column}`] ?? outcome.supplied[`${name}/p${row.position}/${column}`];

export const rowResult = (row) => outcome.row_results?.[row.key] ?? outcome.row_results?.[`p${row.position}`];

export const suppliedRows = (name) => outcome.supplied_rows[name];

/** Returns the button that takes a finding's likely value, if that is for a cell typed in this journal. */
function likelyButton(finding) {
  const { name, row: key, column, likely } = finding;
  const part = specOf(name);
  const spec = part?.kind === "table" ? part.columns.find((each) => each.name === column) : part;
  if (isBlank(likely) || !spec || !setup.editable || part.set_by_lab) return null;
  const record = column ? sheet.tables[name].find((row) => hasKey(row, key)) : sheet.fields;
  if (record && (record.closed || isBlank(record.cells[spec.name]))) return null;
  // An outdated finding may be about what has been retyped since.
  const take = () => isOutdated || tookLikely(finding);
  return button(say("takeLikely", { value: asInput(spec, likely) }), take, { class: "likely" });
}

function findingParts(finding) {
  const { level_label: level, message_html: html, clause } = finding;
  const part = /^\d/.test(clause) ? "clause" : clause.length === 1 && "annex";
  const cited = part ? say(part, { clause }) : clause;
  return [h("b", {}, `${level}. `), h("span", { html }), cited && h("cite", {}, ` ${cited}`), likelyButton(finding)];
}

export const findingNote = (finding) =>
  h("p", { class: `finding ${finding.level}`, "data-code": finding.code }, findingParts(finding));

export function drawOutcome(jumpTo) {
  // A half-typed number gives no result: keep the last one, dimmed, rather than blink.
  const isHalfTyped = outcome.findings.some((finding) => finding.code === "invalid_input" && isHeldBack(finding));
  byId("journal").classList.toggle("outdated", isOutdated || isHalfTyped);
  if (!isHalfTyped && drawn.html !== outcome.html) drawResult();
  const listed = findings();
  const signature = JSON.stringify([listed, listed.map(whereIs), outcome.unlisted.length]);
  if (signature !== drawn.findings) drawFindings(listed, jumpTo);
  drawn.findings = signature;
}

function drawResult() {
  const panel = byId("journal-result");
  const folds = () => [...panel.querySelectorAll("details")];
  const wasOpen = new Map(folds().map((fold) => [fold.dataset.key, fold.open]));
  panel.innerHTML = drawn.html = outcome.html;
  for (const fold of folds()) fold.open = wasOpen.get(fold.dataset.key) ?? fold.open;
  byId("journal-summary-values").innerHTML = outcome.summary_html;
}

function whereIs({ name, row }) {
  return placeName(specOf(name), row && sheet.tables[name]?.find((each) => hasKey(each, row)));
}

function drawFindings(listed, jumpTo) {
  const levels = [...listed.map((finding) => finding.level), ...outcome.unlisted];
  const counts = () =>
    LEVELS.filter((level) => levels.includes(level)).map((level) =>
      h("span", { class: `count ${level}` }, say(level, { count: levels.filter((each) => each === level).length })),
    );
  const item = (finding) => {
    const jump = specOf(finding.name) && button(whereIs(finding), () => jumpTo(finding), { class: "jump" });
    return h("li", { class: `finding ${finding.level}`, "data-code": finding.code }, findingParts(finding), jump);
  };
  const more = outcome.unlisted.length ? [h("li", {}, say("andMore", { count: outcome.unlisted.length }))] : [];
  const fold = byId("journal-findings");
  fold.hidden = !levels.length;
  fold.querySelector("summary").replaceChildren(...counts());
  fold.querySelector("ul").replaceChildren(...listed.map(item), ...more);
  byId("journal-summary-counts").replaceChildren(...counts());
}
