// On a tray opened for chosen samples, blank rows wait with their lab numbers. Left blank, they are never saved.

import { setup } from "./setup.js";
import { hasContent, newRow, sheet } from "./sheet.js";

export function layOutChosenSamples() {
  const { column, chosen, parallels } = setup.tray;
  const [[name, rows]] = Object.entries(sheet.tables);
  const waiting = chosen.flatMap((number) => {
    const present = rows.filter((row) => hasContent(row) && row.cells[column] === number).length;
    const missing = Math.max(0, parallels - present);
    return Array.from({ length: missing }, () => ({ ...newRow(), seed: { [column]: number } }));
  });
  sheet.tables[name] = [...rows.filter((row) => row.base || hasContent(row)), ...waiting];
}
