// Taking in what the server has, without losing what is typed. Where both sides changed one value, the user chooses.

import { randomKey, specOf } from "./setup.js";
import { headerSpecs, isChanged, hasContent, sheet, tableSpecs } from "./sheet.js";
import { differing, isBlank, same } from "./values.js";

export function takeState(state) {
  if (state.revision > sheet.revision) takeHeader(state);
  takeReadings(state.rows);
  sheet.lastReading = Math.max(sheet.lastReading, state.last_reading);
}

function takeHeader({ header, revision }) {
  mergeCells(headerSpecs, sheet.fields, fieldsOf(header), null);
  for (const table of tableSpecs.filter((each) => !each.readings)) mergeTable(table, header[table.name] ?? []);
  sheet.revision = revision;
}

const fieldsOf = (header) => Object.fromEntries(Object.entries(header).filter(([, value]) => !Array.isArray(value)));

function mergeCells(specs, record, theirs, table) {
  const merged = { ...theirs };
  for (const spec of differing(specs, record.cells, record.base)) {
    const [mine, saved] = [record.cells[spec.name], theirs[spec.name]];
    merged[spec.name] = mine;
    if (!same(spec, saved, record.base[spec.name]) && !same(spec, saved, mine)) {
      addClash({ table: table?.name, key: record.key, column: spec.name, theirs: saved });
    }
  }
  if (record.struck && differing(specs, theirs, record.base).length) addClash({ table: table.name, key: record.key });
  Object.assign(record, { cells: merged, base: theirs });
}

function addClash(clash) {
  const isOther = (each) => each.key !== clash.key || each.column !== clash.column;
  sheet.clashes = [...sheet.clashes.filter(isOther), clash];
}

/** Merges a saved set-up table into mine. Its rows have no identity but their content, or their `id` column. */
function mergeTable(table, saved) {
  const mine = new Set(sheet.tables[table.name]);
  const equal = (a, b) => !differing(table.columns, a, b).length;
  const pairs = new Map();
  for (const matches of [
    (row, cells) => row.base && equal(row.base, cells),
    (row, cells) => hasContent(row) && equal(row.cells, cells),
    (row, cells) => !isBlank(cells.id) && (row.base ?? row.cells).id === cells.id,
  ]) {
    saved.forEach((cells, index) => {
      const row = !pairs.has(index) && [...mine].find((each) => matches(each, cells));
      if (!row) return;
      pairs.set(index, row);
      mine.delete(row);
    });
  }
  const rows = saved.map((cells, index) => {
    const row = pairs.get(index) ?? { key: sheet.revision ? `h${randomKey()}` : `h${index}`, cells: {}, struck: false };
    row.base ??= {};
    mergeCells(table.columns, row, cells, table);
    return row;
  });
  for (const row of mine) {
    if (!row.base) rows.push(row);
    else if (hasContent(row) && isChanged(table, row)) rows.push(orphan(table, row));
  }
  sheet.tables[table.name] = rows;
}

/** Turns my edit of a row that is no longer there into a new row, and asks whether to keep it. */
function orphan(table, { cells }) {
  const row = { key: `n${randomKey()}`, cells, base: null, struck: false };
  addClash({ table: table.name, key: row.key });
  return row;
}

export function takeReadings(savedRows) {
  for (const table of tableSpecs.filter((each) => each.readings)) {
    const rows = sheet.tables[table.name];
    const known = new Map(rows.filter((row) => row.position).map((row) => [row.position, row]));
    const unsaved = rows.filter((row) => !row.position);
    for (const { id, position, number, history } of savedRows.filter((each) => each.table === table.name)) {
      const row = known.get(position) ?? { key: `p${position}`, cells: {}, base: {}, struck: false };
      if (row.id > id) continue;
      const closed = history.at(-1).struck_out;
      const { cells } = history.at(closed ? -2 : -1);
      if (closed && hasContent(row) && isChanged(table, row)) unsaved.unshift(orphan(table, row));
      if (closed) Object.assign(row, { cells, base: cells, struck: true, closed });
      else mergeCells(table.columns, row, cells, table);
      known.set(position, Object.assign(row, { id, position, number, history, folded: false }));
    }
    const visible = [...known.values()].filter((row) => row.history || isChanged(table, row));
    sheet.tables[table.name] = [...visible.sort((a, b) => a.position - b.position), ...unsaved];
  }
}

/** Takes in a save's answer. What was sent becomes the base, so whatever was typed meanwhile stays a change. */
export function takeSaved(sent, { state, saved_as: savedAs }) {
  const everyRow = new Map(Object.values(sheet.tables).flatMap((rows) => rows.map((row) => [row.key, row])));
  for (const { table, key, cells } of sent.rows) {
    const row = everyRow.get(key);
    if (!row) continue;
    if (savedAs[key]) [row.id, row.position] = savedAs[key];
    if (row.id) {
      if (Object.keys(cells).length) row.base = cells;
      delete row.likely;
    } else if (!differing(specOf(table).columns, row.cells, cells).length) {
      row.struck = true; // the answer gives it no id, so the saved row in `state` takes its place
    }
  }
  if (sent.header) {
    sheet.fields.base = fieldsOf(sent.header);
    for (const [name, keys] of Object.entries(sent.header_keys)) {
      const bases = new Map(keys.map((key, index) => [key, sent.header[name][index]]));
      for (const row of sheet.tables[name]) row.base = bases.get(row.key) ?? null;
    }
    takeHeader(state);
  }
  for (const [name, rows] of Object.entries(sheet.tables)) {
    sheet.tables[name] = rows.filter((row) => row.base || !row.struck);
  }
  takeState(state);
}

/** Returns the record, the column and the table that a clash is about. A clash over a whole row has no column. */
export function subjectOf(clash) {
  const table = specOf(clash.table);
  const record = table ? sheet.tables[table.name].find((row) => row.key === clash.key) : sheet.fields;
  return { table, record, spec: (table?.columns ?? headerSpecs).find(({ name }) => name === clash.column) };
}

export function settleClash(clash, { takeTheirs }) {
  const { record, spec } = subjectOf(clash);
  if (takeTheirs && spec) record.cells[spec.name] = clash.theirs;
  else if (takeTheirs) record.struck = !record.struck;
  sheet.clashes = sheet.clashes.filter((each) => each !== clash);
}
