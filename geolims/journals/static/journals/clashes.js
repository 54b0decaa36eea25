// The choice between my value and someone else's.

import { button, h } from "./dom.js";
import { edited } from "./events.js";
import { settleClash, subjectOf } from "./merge.js";
import { clearNotice, notify } from "./notices.js";
import { placeName } from "./places.js";
import { say } from "./setup.js";
import { sheet } from "./sheet.js";
import { asText, rowAsText } from "./values.js";

let drawn = "[]";

export function drawClashes() {
  sheet.clashes = sheet.clashes.filter((clash) => subjectOf(clash).record);
  const signature = JSON.stringify(sheet.clashes.map((clash) => [clash, subjectOf(clash).record]));
  if (signature === drawn) return;
  drawn = signature;
  if (!sheet.clashes.length) return clearNotice("clashes");
  notify("clashes", say("clashes"), {
    actions: [h("ul", { class: "clashes" }, sheet.clashes.map(item))],
    lasting: true,
  });
}

/** Returns my side of a clash and the other person's, as text. */
function bothSides(clash) {
  const { table, record, spec } = subjectOf(clash);
  if (spec) return [record.cells[spec.name], clash.theirs].map((value) => asText(spec, value) || say("blank"));
  const row = rowAsText(table.columns, record.cells);
  return record.struck ? [say("struck"), row] : [row, say("rowGone")];
}

function item(clash) {
  const { table, record, spec } = subjectOf(clash);
  const [mine, theirs] = bothSides(clash);
  const choose = (takeTheirs) => () => {
    settleClash(clash, { takeTheirs });
    edited();
  };
  return h(
    "li",
    {},
    h("span", {}, placeName(table, table && record, spec)),
    button(say("keepMine", { value: mine }), choose(false)),
    button(say("takeTheirs", { value: theirs }), choose(true)),
  );
}
