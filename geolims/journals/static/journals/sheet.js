// The journal being edited. The header's fields, and each row, hold `cells` as typed and `base` as last saved.

import { randomKey, setup, specOf } from "./setup.js";
import { differing, isBlank, isEmpty, same } from "./values.js";

export const headerSpecs = setup.fields.filter((spec) => spec.kind !== "table");
export const tableSpecs = setup.fields.filter((spec) => spec.kind === "table");

export const sheet = {
  revision: 0,
  lastReading: 0,
  fields: { cells: {}, base: {} },
  tables: Object.fromEntries(tableSpecs.map((table) => [table.name, []])),
  clashes: [], // what someone else changed too, until the user has chosen
  pending: null, // a save that was sent and not answered
};

export const newRow = () => ({ key: `n${randomKey()}`, cells: {}, base: null, struck: false });

export const isNewAndBlank = (row) => !row.base && isEmpty(row.cells);

/** Whether the row will be in the journal once saved: it is neither blank nor struck out. */
export const hasContent = (row) => !row.struck && !isEmpty(row.cells);

/** Whether the server means this row by `key`: its own key, or `p12` for the saved reading at position 12. */
export const hasKey = (row, key) => row.key === key || `p${row.position}` === key;

export function isChanged(table, row) {
  if (row.closed) return false;
  if (!row.base) return hasContent(row);
  return row.struck || differing(table.columns, row.cells, row.base).length > 0;
}

/** Returns the columns whose saved values a change to a reading would overwrite. Filling in blanks overwrites none. */
export const overwritten = (table, row) =>
  differing(table.columns, row.struck ? {} : row.cells, row.base ?? {}).filter(
    (spec) => !isBlank(row.base?.[spec.name]),
  );

const hasChanges = (table) => sheet.tables[table.name].some((row) => isChanged(table, row));

export const isHeaderChanged = () =>
  differing(headerSpecs, sheet.fields.cells, sheet.fields.base).length > 0 ||
  tableSpecs.some((table) => !table.readings && hasChanges(table));

export const isDirty = () => Boolean(sheet.pending) || isHeaderChanged() || tableSpecs.some(hasChanges);

/** Returns the rows of the set-up tables, and the header's fields as one more row. */
export const headerRows = () => [
  { table: { columns: headerSpecs }, row: sheet.fields },
  ...tableSpecs
    .filter((table) => !table.readings)
    .flatMap((table) => sheet.tables[table.name].map((row) => ({ table, row }))),
];

export const changedReadings = () =>
  tableSpecs
    .filter((table) => table.readings)
    .flatMap((table) => sheet.tables[table.name].filter((row) => isChanged(table, row)).map((row) => ({ table, row })));

/** Returns a new row's first cells: those carried from the row above, those the sample suggests, and its `seed`. */
export function prefill(table, above, row) {
  const cells = {};
  for (const spec of table.columns) {
    const value = spec.carry && !isBlank(above?.cells[spec.name]) ? above.cells[spec.name] : spec.suggested;
    if (!isBlank(value)) cells[spec.name] = value;
  }
  return { ...cells, ...row.seed };
}

/** Returns the values that a `refers_to` column may take. */
export function referable(spec) {
  const [name, column] = spec.refers_to.split(".");
  const values = (sheet.tables[name] ?? []).filter(hasContent).map((row) => String(row.cells[column] ?? "").trim());
  return [...new Set(values.filter(Boolean))];
}

/** Returns the cells to send, without blanks. An untouched cell goes back exactly as it is stored. */
function outgoing(specs, { cells, base }) {
  const sent = { ...cells };
  for (const spec of specs) {
    if (base && same(spec, cells[spec.name], base[spec.name])) sent[spec.name] = base[spec.name];
    if (isBlank(sent[spec.name])) delete sent[spec.name];
  }
  return sent;
}

/** Returns the body of a preview or a save. */
export function changes({ withHeader }) {
  const header = outgoing(headerSpecs, sheet.fields);
  const keys = {};
  for (const table of tableSpecs.filter((each) => !each.readings)) {
    const rows = sheet.tables[table.name].filter(hasContent);
    header[table.name] = rows.map((row) => outgoing(table.columns, row));
    keys[table.name] = rows.map((row) => row.key);
  }
  return {
    ...(withHeader && { header, header_keys: keys }),
    revision: sheet.revision,
    since: sheet.lastReading,
    rows: changedReadings().map(({ table, row }) => ({
      table: table.name,
      key: row.key,
      cells: row.struck ? {} : outgoing(table.columns, row),
      observed: row.id ? undefined : row.observed,
      replaces: row.id,
      position: row.position,
    })),
  };
}

/** Returns the sheet for the draft: all but the saved readings that are untouched. */
export function unsavedPart() {
  const sent = new Set(sheet.pending?.rows.map((row) => row.key));
  const worthKeeping = (table, row) => !table.readings || sent.has(row.key) || isChanged(table, row);
  const tables = Object.entries(sheet.tables).map(([name, rows]) => [
    name,
    rows.filter((row) => worthKeeping(specOf(name), row)),
  ]);
  return { ...sheet, tables: Object.fromEntries(tables) };
}
