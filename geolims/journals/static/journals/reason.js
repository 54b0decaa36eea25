import { byId, h } from "./dom.js";
import { placeName } from "./places.js";
import { say } from "./setup.js";
import { hasContent, overwritten } from "./sheet.js";
import { asText, rowAsText } from "./values.js";

/** Resolves to the reason, or to null if the user goes back. */
export function askReason(corrections) {
  const dialog = byId("journal-reason");
  const input = byId("journal-reason-text");
  dialog.querySelector("ul").replaceChildren(...corrections.flatMap(lines));
  dialog.returnValue = "";
  dialog.showModal();
  input.focus();
  input.select();
  return new Promise((resolve) => {
    dialog.addEventListener("close", () => resolve(dialog.returnValue ? input.value : null), { once: true });
  });
}

function lines({ table, row }) {
  const line = (spec, old, now) =>
    h("li", {}, `${placeName(table, row, spec)}: `, h("del", {}, old), " → ", h("b", {}, now || say("blank")));
  if (!hasContent(row)) return [line(null, rowAsText(table.columns, row.base), say("struck"))];
  return overwritten(table, row).map((spec) =>
    line(spec, asText(spec, row.base[spec.name]), asText(spec, row.cells[spec.name])),
  );
}
