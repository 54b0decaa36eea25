import { byId, h } from "./dom.js";
import { placeName } from "./places.js";
import { say } from "./setup.js";
import { hasContent, overwritten } from "./sheet.js";
import { asText, rowAsText } from "./values.js";

/** Asks why saved values are corrected, each `{ place, old, new }`. Resolves to null if the user goes back. */
export function askReason(corrections) {
  const dialog = byId("journal-reason");
  const input = byId("journal-reason-text");
  dialog.querySelector("ul").replaceChildren(...corrections.map(line));
  dialog.returnValue = "";
  dialog.showModal();
  input.focus();
  input.select();
  return new Promise((resolve) => {
    dialog.addEventListener("close", () => resolve(dialog.returnValue ? input.value : null), { once: true });
  });
}

const line = ({ place, old, new: now }) =>
  h("li", {}, `${place}: `, h("del", {}, old), " → ", h("b", {}, now || say("blank")));

/** Returns what a change to a saved reading corrects, as `askReason` takes it. */
export function correctedValues({ table, row }) {
  const value = (spec, old, now) => ({ place: placeName(table, row, spec), old, new: now });
  if (!hasContent(row)) return [value(null, rowAsText(table.columns, row.base), say("struck"))];
  return overwritten(table, row).map((spec) =>
    value(spec, asText(spec, row.base[spec.name]), asText(spec, row.cells[spec.name])),
  );
}
