export const byId = (id) => document.getElementById(id);

/** Makes an element. Strings among the children stay text; `html` is only for markup that the server has escaped. */
export function h(tag, attributes = {}, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (name === "html") element.innerHTML = value;
    else if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else setAttribute(element, name, value);
  }
  element.append(...children.flat().filter(Boolean));
  return element;
}

export function setAttribute(element, name, value) {
  if (value === false || value == null) element.removeAttribute(name);
  else element.setAttribute(name, value === true ? "" : value);
}

export const button = (label, onclick, attributes = {}) =>
  h("button", { type: "button", onclick, ...attributes }, label);

/** Like replaceChildren, but an element that stays is not moved, so it keeps the focus. */
export function arrange(parent, children) {
  const wanted = new Set(children);
  for (const child of [...parent.children]) if (!wanted.has(child)) child.remove();
  let next = parent.firstElementChild;
  for (const child of children) {
    if (child === next) next = next.nextElementSibling;
    else parent.insertBefore(child, next);
  }
}

export function unfoldAround(element) {
  for (let fold = element.closest("details"); fold; fold = fold.parentElement.closest("details")) fold.open = true;
}

export function focusOn(element) {
  unfoldAround(element);
  element.focus({ preventScroll: true });
  element.scrollIntoView({ block: "nearest", inline: "nearest" });
  if (element.tagName === "INPUT") element.select();
}

/** Runs `change`, and scrolls back to the cell being typed if notes above it have pushed it out of sight. */
export function keepingFocusInSight(change) {
  const control = document.activeElement;
  const before = control.getBoundingClientRect();
  change();
  const wasInSight = before.bottom > 0 && before.top < innerHeight;
  if (wasInSight && control.matches(".row [data-column]") && control.getBoundingClientRect().top !== before.top) {
    control.scrollIntoView({ block: "nearest", inline: "nearest" });
  }
}

let lastId = 0;
export const newId = () => `journal-${++lastId}`;
