// The header's fields under one heading.

import { caption, makeControl, optionsOf, updateControl } from "./control.js";
import { button, focusOn, h, newId, unfoldAround } from "./dom.js";
import { edited } from "./events.js";
import { findingNote, findingsOf, holdFindings, suppliedField } from "./outcome.js";
import { say, setup } from "./setup.js";
import { sheet } from "./sheet.js";
import { isBlank, same, today } from "./values.js";

export class Field {
  constructor(spec) {
    this.spec = spec;
    this.locked = !setup.editable || spec.set_by_lab;
    const id = newId();
    const set = (value) => {
      sheet.fields.cells[spec.name] = value;
      holdFindings(this.control === document.activeElement && !spec.choices.length ? { name: spec.name } : null);
      edited();
    };
    this.control = makeControl({ spec }, { id, name: spec.name }, set);
    this.notes = h("div", { id: `${id}-notes`, class: "field-notes" });
    const setToday = spec.kind === "date" && !this.locked && button(say("today"), () => set(today()), { tabindex: -1 });
    this.element = h(
      "div",
      { class: spec.multiline ? "field wide" : "field" },
      h("label", { for: id }, caption(spec)),
      h("div", { class: "field-control" }, this.control, setToday),
      this.notes,
    );
  }

  draw() {
    const { spec, locked } = this;
    const [value, saved] = [sheet.fields.cells[spec.name], sheet.fields.base[spec.name]];
    const [supplied, findings, options] = [suppliedField(spec.name), findingsOf(spec.name), optionsOf(spec)];
    const signature = JSON.stringify([value, saved, supplied, findings, options]);
    if (signature === this.signature) return;
    this.signature = signature;
    const changed = !same(spec, value, saved);
    updateControl(this.control, { value, options, supplied, findings, locked, changed, describedBy: this.notes.id });
    const fallback = spec.set_by_lab ? say("labSetting") : spec.default !== null && say("byDefault");
    const origin = isBlank(value) && (supplied?.origin ?? fallback);
    const notes = [
      origin && h("small", { class: supplied ? "origin" : "" }, origin),
      spec.help_html && h("small", { html: spec.help_html }),
      ...findings.map(findingNote),
    ];
    this.notes.replaceChildren(...notes.filter(Boolean));
    if (!isBlank(value) || supplied || findings.length) unfoldAround(this.element);
  }

  reveal() {
    focusOn(this.control);
  }
}

export function fieldCard(title, fields) {
  const group = (secondary) =>
    h(
      "div",
      { class: "fields" },
      fields.filter(({ spec }) => spec.secondary === secondary).map((each) => each.element),
    );
  if (fields.every(({ spec }) => spec.secondary)) {
    return h("details", { class: "journal-card" }, h("summary", {}, title || say("moreFields")), group(true));
  }
  const more =
    fields.some(({ spec }) => spec.secondary) && h("details", {}, h("summary", {}, say("moreFields")), group(true));
  return h("section", { class: "journal-card" }, title && h("h2", {}, title), group(false), more);
}
