// One row of a grid, and the line under it with its findings and corrections.

import { makeControl, updateControl } from "./control.js";
import { arrange, button, h, newId, setAttribute } from "./dom.js";
import { edited } from "./events.js";
import { findingNote, holdFindings, rowResult, suppliedCell } from "./outcome.js";
import { placeName } from "./places.js";
import { say, setup } from "./setup.js";
import { isChanged, isNewAndBlank, overwritten } from "./sheet.js";
import { asText, differing, isBlank, rowAsText, same, today } from "./values.js";

const times = ({ at, observed }) =>
  observed ? [say("observed", { time: observed }), say("entered", { time: at })] : [at];

export class RowView {
  constructor(grid, row) {
    Object.assign(this, { grid, row, table: grid.spec, prefilled: {} });
    this.controls = this.table.columns.map((spec) =>
      makeControl({ grid, row, spec }, { "data-column": spec.name }, (value) => this.type(spec, value)),
    );
    this.origins = this.controls.map(() => h("small", { class: "origin", id: newId() }));
    this.number = h("th", { scope: "row" });
    this.result = setup.tray && h("td", { class: "row-result" });
    this.record = this.table.readings && h("td", { class: "record" });
    this.strike = button("", () => this.toggleStruck(), { class: "quiet strike" });
    const cells = this.table.columns.map((spec, index) =>
      h("td", { class: spec.secondary && "secondary" }, this.controls[index], this.origins[index]),
    );
    const actions = !grid.locked && h("td", {}, this.strike);
    this.element = h("tr", { class: "row" }, this.number, cells, this.result, this.record, actions);
    this.notes = h("div", { id: newId() });
    const colspan = this.table.columns.length + (setup.tray ? 4 : 3);
    this.under = h("tr", { class: "row-notes" }, h("td", { colspan }, this.notes));
  }

  get elements() {
    return this.notes.childElementCount ? [this.element, this.under] : [this.element];
  }

  type(spec, value) {
    const { row } = this;
    if (!row.begun) Object.assign(row, { cells: { ...this.prefilled, ...row.cells }, begun: this.prefilled });
    row.cells[spec.name] = value;
    // Rubbing out all that was typed must not leave a row of carried values to be saved.
    const isRubbedOut = !value && !row.base && !differing(this.table.columns, row.cells, row.begun).length;
    if (isRubbedOut) Object.assign(row, { cells: {}, begun: null });
    holdFindings({ name: this.table.name, row, column: spec.name });
    edited();
  }

  toggleStruck() {
    this.row.struck = !this.row.struck;
    edited();
  }

  /** Draws the row. `prefilled` is shown in one that nobody has typed in, and joins it with the first key. */
  draw({ prefilled, findings, options }) {
    const { row, table } = this;
    this.prefilled = prefilled;
    const supplied = table.columns.map((spec) => suppliedCell(table.name, row, spec.name));
    const signature = JSON.stringify([row, prefilled, findings, options, supplied, rowResult(row)]);
    if (signature === this.signature) return;
    this.signature = signature;
    table.columns.forEach((spec, index) => {
      const value = row.cells[spec.name] ?? prefilled[spec.name];
      const own = findings.filter(({ column }) => column === spec.name);
      const origin = this.origins[index];
      origin.textContent = (isBlank(value) && supplied[index]?.origin) || "";
      const isNoted = own.length || findings.some(({ column }) => !column);
      const describedBy = [isNoted && this.notes.id, origin.textContent && origin.id, this.grid.helpIds[index]];
      updateControl(this.controls[index], {
        value,
        options: options[index],
        supplied: supplied[index],
        findings: own,
        describedBy: describedBy.filter(Boolean).join(" "),
        locked: this.grid.locked || row.struck,
        changed: !same(spec, row.cells[spec.name], row.base?.[spec.name]),
        carried: spec.name in prefilled,
      });
      const name = [placeName(table, row, spec), spec.unit].filter(Boolean).join(", ");
      this.controls[index].setAttribute("aria-label", name);
    });
    if (this.result) this.result.innerHTML = rowResult(row) ?? "";
    this.number.textContent = row.number;
    this.element.classList.toggle("struck", row.struck);
    this.element.classList.toggle("fresh", isNewAndBlank(row));
    setAttribute(this.element, "data-level", findings[0]?.level);
    this.drawActions();
    this.notes.replaceChildren(...findings.map(findingNote), ...this.history());
  }

  drawActions() {
    const { row, strike } = this;
    strike.hidden = isNewAndBlank(row) || Boolean(row.closed);
    strike.textContent = row.struck ? "↺" : "×";
    strike.title = say(row.struck ? "unstrike" : "strike");
    strike.setAttribute("aria-label", `${strike.title}: ${placeName(this.table, row)}`);
    if (!this.record) return;
    const first = row.history?.[0];
    const isUnsaved = !first && isChanged(this.table, row);
    const lines = first ? [first.author, ...times(first)] : isUnsaved ? [say("notSaved")] : [];
    const paper = isUnsaved && !setup.tray ? [this.paperTime()] : [];
    arrange(this.record, [...lines.map((line) => h("small", {}, line)), ...paper]);
  }

  /** Returns the input for the time at which the row was written on paper or, until it is asked for, a link. */
  paperTime() {
    const { row } = this;
    const set = (value) => {
      row.observed = value;
      edited();
    };
    if (row.observed === undefined) {
      const open = () => {
        set(`${today()} `);
        this.observed.focus();
      };
      return (this.paperLink ??= button(say("fromPaper"), open, { class: "quiet paper-link" }));
    }
    return (this.observed ??= h("input", {
      type: "text",
      class: "observed",
      value: row.observed,
      placeholder: `${say("dateFormat")} 00:00`,
      "aria-label": say("observedAt"),
      onfocus: ({ target }) => target.setSelectionRange(target.value.length, target.value.length),
      oninput: ({ target }) => set(target.value),
    }));
  }

  history() {
    const { columns } = this.table;
    const versions = this.row.history ?? [];
    const lines = versions.slice(1).map(({ cells, author, at, reason, struck_out: struck }, index) => {
      const before = versions[index].cells;
      let verb = "completed";
      if (struck) verb = "struck";
      else if (overwritten(this.table, { cells, base: before }).length) verb = "corrected";
      if (setup.tray && verb === "completed") return null; // every row of a tray is, so only the journal tells
      const change = (spec) => [
        ` ${spec.label}: `,
        h("del", {}, asText(spec, before[spec.name])),
        ` → ${asText(spec, cells[spec.name]) || say("blank")}.`,
      ];
      const what = struck
        ? [" ", h("del", {}, rowAsText(columns, before))]
        : differing(columns, before, cells).flatMap(change);
      return h("p", { class: "correction" }, `${at}, ${author}, ${say(verb)}:`, what, reason && h("q", {}, reason));
    });
    return lines.filter(Boolean);
  }
}
