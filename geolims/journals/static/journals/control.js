// The input for one field or cell.

import { h, setAttribute } from "./dom.js";
import { places } from "./places.js";
import { say, setup } from "./setup.js";
import { referable } from "./sheet.js";
import { asInput, asText, isBlank } from "./values.js";

const isNumeric = (spec) => ["number", "integer"].includes(spec.kind);

export const equipmentLists = () =>
  Object.entries(setup.equipment).map(([kind, items]) =>
    h(
      "datalist",
      { id: `journal-equipment-${kind}` },
      items.map(([value, model]) => h("option", { value }, model)),
    ),
  );

export const caption = (spec) => [
  h("span", { html: spec.label_html }),
  (spec.symbol_html || spec.unit) && (spec.symbol_html ? " " : ", "),
  h(
    "span",
    { class: "measure" },
    h("var", { html: spec.symbol_html }),
    spec.symbol_html && spec.unit && ", ",
    spec.unit,
  ),
];

export function makeControl(place, attributes, onInput) {
  const { spec } = place;
  const isList = spec.choices.length || spec.refers_to;
  const control = isList
    ? h("select", attributes)
    : h(spec.multiline ? "textarea" : "input", {
        ...attributes,
        type: !spec.multiline && "text",
        rows: spec.multiline && (place.row ? 1 : 2),
        class: isNumeric(spec) ? "number" : spec.kind === "datetime" && "moment",
        inputmode: isNumeric(spec) && "decimal",
        enterkeyhint: !spec.multiline && "next",
        list: spec.equipment && setup.editable ? `journal-equipment-${spec.equipment}` : null,
        autocomplete: "off",
        autocapitalize: "off",
      });
  control.addEventListener("input", () => onInput(control.value));
  places.set(control, place);
  return control;
}

export function optionsOf(spec) {
  return spec.refers_to ? referable(spec).map((code) => ({ code, label: code })) : spec.choices;
}

export function updateControl(control, { value, options, supplied, findings, describedBy, locked, changed, carried }) {
  const { spec } = places.get(control);
  const text = asInput(spec, value);
  const fallback = supplied?.value ?? spec.default;
  const format = { date: say("dateFormat"), datetime: `${say("dateFormat")} 00:00` }[spec.kind];
  const placeholder = isBlank(fallback) ? (!locked && format) || "" : asText(spec, fallback);
  if (control.tagName === "SELECT") {
    // A pasted value that is not on the list stays in sight, with its error.
    const stray = text && !options.some(({ code }) => code === text) ? [{ code: text, label: text }] : [];
    const wanted = [{ code: "", label: placeholder }, ...options, ...stray];
    const signature = JSON.stringify(wanted.map(({ label }) => label));
    if (control.dataset.options !== signature) {
      control.dataset.options = signature;
      control.replaceChildren(...wanted.map(({ code, label }) => h("option", { value: code }, label)));
    }
    control.value = text;
    control.disabled = locked;
  } else {
    if (control !== document.activeElement || asInput(spec, control.value) !== text) control.value = text;
    Object.assign(control, { placeholder, readOnly: locked });
  }
  const level = findings[0]?.level;
  setAttribute(control, "data-level", level);
  setAttribute(control, "aria-invalid", level === "error" && "true");
  setAttribute(control, "aria-describedby", describedBy || null);
  control.classList.toggle("blank", !text);
  control.classList.toggle("changed", Boolean(changed));
  control.classList.toggle("carried", Boolean(carried));
  control.classList.toggle("supplied", Boolean(supplied) && !text);
}
