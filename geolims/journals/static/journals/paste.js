// A block of cells pasted from a spreadsheet. It goes in whole, or not at all.

import { button, focusOn } from "./dom.js";
import { edited } from "./events.js";
import { clearNotice, notify } from "./notices.js";
import { releaseFindings } from "./outcome.js";
import { places } from "./places.js";
import { say, setup } from "./setup.js";
import { isNewAndBlank, hasContent, newRow, prefill, sheet } from "./sheet.js";
import { fold } from "./values.js";

// A quoted cell may hold tabs, line breaks and doubled quotes. A quote anywhere else is just a character.
const CELL = /(?:"((?:[^"]|"")*)"|([^\t\n]*))(\t|\n|$)/y;

export function parseBlock(text) {
  const source = text.replace(/\r\n?/g, "\n");
  const lines = [[]];
  for (CELL.lastIndex = 0; ;) {
    const [, quoted, plain, end] = CELL.exec(source);
    lines.at(-1).push((quoted?.replaceAll('""', '"') ?? plain).trim());
    if (!end) break;
    if (end === "\n") lines.push([]);
  }
  while (lines.length && !lines.at(-1).some(Boolean)) lines.pop();
  const width = lines.reduce((widest, line) => Math.max(widest, line.findLastIndex(Boolean) + 1), 0);
  return lines.map((line) => Array.from({ length: width }, (_, index) => line[index] ?? ""));
}

export function usePaste() {
  // On the document, as a paste into a <select> does not reach the element.
  document.addEventListener("paste", (event) => {
    const control = document.activeElement;
    const place = places.get(control);
    if (!place || control.readOnly || (control.tagName === "TEXTAREA" && !place.grid)) return;
    const block = parseBlock(event.clipboardData.getData("text/plain"));
    const isOneValue = block.length === 1 && block[0].length === 1;
    if (!block.length || (isOneValue && !(place.grid && control.tagName === "SELECT"))) return;
    event.preventDefault();
    if (place.grid) pasteBlock(place.grid, place.row, place.grid.spec.columns.indexOf(place.spec), block);
    else notify("paste", say("pasteInField"), { level: "error" });
  });
}

/** Returns the columns that a line names, or null if it is not a line of headings. */
function namedColumns(columns, line) {
  const named = line.map((text) => columns.find(({ headings }) => headings.some((each) => fold(each) === fold(text))));
  return named.every(Boolean) && new Set(named).size === named.length ? named : null;
}

function pasteBlock(grid, start, first, block) {
  const { columns } = grid.spec;
  const width = block[0].length;
  const named = block.length > 1 && namedColumns(columns, block[0]);
  if (!named && first + width > columns.length) {
    const actions =
      width <= columns.length ? [button(say("pasteFromStart"), () => pasteBlock(grid, start, 0, block))] : [];
    return notify("paste", say("tooWide", { width, room: columns.length - first }), { actions, level: "error" });
  }
  const lines = named ? block.slice(1) : block;
  const covered = grid.rows.slice(grid.rows.indexOf(start));
  const isHidden = (row, index) => row.folded || row.number !== start.number + index;
  if (covered.slice(0, lines.length).some(isHidden)) return notify("paste", say("pasteOverHidden"), { level: "error" });

  const undo = makeUndo(grid);
  const targets = covered.filter((row) => !row.struck);
  const filled = named || columns.slice(first, first + width);
  let above = grid.rows.slice(0, grid.rows.indexOf(start)).findLast(hasContent);
  lines.forEach((line, index) => {
    const row = targets[index] ?? newRow();
    if (index >= targets.length) grid.rows.push(row);
    const pasted = Object.fromEntries(filled.map((spec, at) => [spec.name, line[at]]));
    const before = isNewAndBlank(row) && line.some(Boolean) ? prefill(grid.spec, above, row) : row.cells;
    row.cells = { ...before, ...pasted };
    Object.assign(row, { begun: {}, folded: !row.base && index < lines.length - setup.page_rows });
    if (hasContent(row)) above = row;
  });
  releaseFindings();
  edited();
  notify("paste", say("pasted", { count: lines.length }), { level: "note", actions: [button(say("undo"), undo)] });
  const next = grid.views.get(targets[lines.length] ?? grid.rows.at(-1));
  focusOn(next.controls[columns.indexOf(filled[0])]);
}

/** Returns a function that undoes a paste. It is good until the next edit or save, which take its notice away. */
function makeUndo(grid) {
  const before = new Map(
    grid.rows.map((row) => [row, { cells: row.cells, begun: row.begun, folded: row.folded, id: row.id }]),
  );
  return () => {
    if (sheet.pending) return;
    const rows = grid.rows.filter((row) => row.base || before.has(row));
    for (const row of rows) if (before.get(row)?.id === row.id) Object.assign(row, before.get(row));
    sheet.tables[grid.spec.name] = rows;
    clearNotice("paste");
    edited();
  };
}
