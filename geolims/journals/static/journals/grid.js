// One editable table.

import { caption, optionsOf } from "./control.js";
import { arrange, button, focusOn, h, newId, unfoldAround } from "./dom.js";
import { redraw } from "./events.js";
import { findingNote, findingsOf, suppliedRows } from "./outcome.js";
import { RowView } from "./row.js";
import { loadEarlier } from "./session.js";
import { say, setup } from "./setup.js";
import { hasKey, isNewAndBlank, hasContent, newRow, prefill, sheet } from "./sheet.js";
import { asText, isBlank } from "./values.js";

export class Grid {
  constructor(spec) {
    this.spec = spec;
    this.locked = !setup.editable || spec.set_by_lab;
    this.views = new WeakMap();
    this.visibleViews = [];
    this.helpIds = spec.columns.map((column) => column.help_html && newId());
    this.body = h("tbody");
    this.scroller = h(
      "div",
      { class: "grid-scroll" },
      h("table", { "aria-label": spec.label }, this.head(), this.body),
    );
    this.notes = h("div", { id: newId() });
    this.supplied = h("div", { class: "grid-supplied" });
    this.more = button("", () => this.showSecondary(!this.isWide), { class: "quiet more" });
    this.more.hidden = !spec.columns.some((column) => column.secondary);
    const help = spec.columns.map(
      ({ label_html: label, help_html: html, secondary }, index) =>
        html && h("small", { id: this.helpIds[index], class: secondary && "secondary", html: `${label}: ${html}` }),
    );
    this.element = h(
      spec.secondary ? "details" : "section",
      { class: "journal-card grid", "data-table": spec.name, tabindex: -1, "aria-describedby": this.notes.id },
      h(spec.secondary ? "summary" : "h2", { html: spec.label_html }),
      this.more,
      spec.help_html && h("small", { class: "grid-help", html: spec.help_html }),
      this.scroller,
      help.filter(Boolean).length > 2 ? h("details", {}, h("summary", {}, say("columnHelp")), help) : help,
      this.notes,
      this.supplied,
    );
    this.showSecondary(false);
  }

  get rows() {
    return sheet.tables[this.spec.name];
  }

  head() {
    const { columns, readings } = this.spec;
    const cells = [
      h("th", { scope: "col" }, "№"),
      ...columns.map((spec) => h("th", { scope: "col", class: spec.secondary && "secondary" }, caption(spec))),
      setup.tray && h("th", { scope: "col" }, say("result")),
      readings && h("th", { scope: "col", class: "record" }, say("recorded")),
      !this.locked && h("th", { scope: "col", "aria-label": say("rowActions") }),
    ];
    return h("thead", {}, h("tr", {}, cells));
  }

  showSecondary(isWide) {
    this.isWide = isWide;
    this.element.classList.toggle("wide", isWide);
    this.more.textContent = say(isWide ? "fewerColumns" : "moreColumns");
    this.more.setAttribute("aria-expanded", isWide);
  }

  draw() {
    const { rows, spec } = this;
    const isSpare = (row) =>
      isNewAndBlank(row) && !row.seed && !this.views.get(row)?.element.contains(document.activeElement);
    if (rows.length > 1 && isNewAndBlank(rows.at(-2)) && !rows.at(-2).seed && isSpare(rows.at(-1))) rows.pop();
    const last = rows.at(-1);
    if (!this.locked && !(last && isNewAndBlank(last) && !last.struck && !last.seed)) rows.push(newRow());
    const findings = findingsOf(spec.name);
    const options = spec.columns.map(optionsOf);
    const elements = [];
    let [number, lastVisible, above] = [0, 0, null];
    this.visibleViews = [];
    for (const row of rows) {
      const isNumberedByServer = row.history && !setup.tray;
      if (!isNumberedByServer) row.number = number + 1;
      number = row.number;
      if (!row.folded) {
        if (number > lastVisible + 1) elements.push(this.gap(row, number - lastVisible - 1));
        if (!this.views.has(row)) this.views.set(row, new RowView(this, row));
        const view = this.views.get(row);
        const prefilled = isNewAndBlank(row) && !row.begun ? prefill(spec, above, row) : {};
        view.draw({ prefilled, options, findings: findings.filter((each) => hasKey(row, each.row)) });
        elements.push(...view.elements);
        this.visibleViews.push(view);
        lastVisible = number;
      }
      if (hasContent(row)) above = row;
    }
    arrange(this.body, elements);
    this.scroller.hidden = !rows.length;
    this.drawBelow(findings.filter((finding) => !this.visibleViews.some(({ row }) => hasKey(row, finding.row))));
    this.unfoldIfUsed(findings);
  }

  /** Unfolds the table and its rarer columns when in use: once for each new reason, so they can be folded again. */
  unfoldIfUsed(findings) {
    const isUsed = ({ name }) =>
      findings.some(({ column }) => column === name) || this.visibleViews.some(({ row }) => !isBlank(row.cells[name]));
    const used = this.spec.columns.filter((column) => column.secondary && isUsed(column)).length;
    if (used > (this.usedColumns ?? 0)) this.showSecondary(true);
    this.usedColumns = used;
    const reasons = findings.length + this.rows.some(hasContent) + Boolean(suppliedRows(this.spec.name));
    if (reasons > (this.reasons ?? 0)) unfoldAround(this.element);
    this.reasons = reasons;
  }

  drawBelow(findings) {
    const supplied = suppliedRows(this.spec.name);
    const signature = JSON.stringify([findings, supplied]);
    if (signature === this.signature) return;
    this.signature = signature;
    this.notes.replaceChildren(...findings.map(findingNote));
    if (!supplied) return this.supplied.replaceChildren();
    // Turned on its side, as a calibration table is on paper.
    const line = (spec) =>
      h(
        "tr",
        {},
        h("th", { scope: "row" }, caption(spec)),
        supplied.rows.map((row) => h("td", {}, asText(spec, row[spec.name]))),
      );
    const title = say("inUse", supplied);
    this.supplied.replaceChildren(
      h("small", { class: "origin" }, title),
      h("div", { class: "grid-scroll", tabindex: 0 }, h("table", { "aria-label": title }, this.spec.columns.map(line))),
    );
  }

  gap(row, count) {
    const cell = h(
      "td",
      { colspan: this.spec.columns.length + 3 },
      button(say("earlier", { count }), () => this.showBefore(row)),
    );
    return h("tr", { class: "gap" }, cell);
  }

  async showBefore(row) {
    const index = this.rows.indexOf(row);
    if (this.rows[index - 1]?.folded) {
      for (const each of this.rows.slice(Math.max(0, index - setup.page_rows), index)) each.folded = false;
    } else await loadEarlier(this.spec.name, row.position);
    redraw();
    this.views.get(row).element.scrollIntoView({ block: "nearest" });
  }

  /** Go to a finding's cell, fetching its row if need be. */
  async reveal({ row: key, column }) {
    const find = () => this.rows.find((row) => hasKey(row, key));
    if (!find() && /^p\d+$/.test(key)) await loadEarlier(this.spec.name, Number(key.slice(1)) + 1);
    const row = find();
    if (!row) return focusOn(this.element);
    row.folded = false;
    redraw();
    const index = Math.max(
      0,
      this.spec.columns.findIndex(({ name }) => name === column),
    );
    if (this.spec.columns[index].secondary) this.showSecondary(true);
    focusOn(this.views.get(row).controls[index]);
  }
}
