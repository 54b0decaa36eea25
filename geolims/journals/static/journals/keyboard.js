// Enter goes on to the next thing to type; arrows move as in a spreadsheet.

import { focusOn } from "./dom.js";
import { places } from "./places.js";
import { setup } from "./setup.js";

const isEditable = (control) =>
  !control.disabled && !control.readOnly && control.offsetParent && !control.closest("details:not([open])");

// Enter stops at a carried number, such as the pressure: it changes too often to be passed unseen.
// So does the lab number on a tray.
const isFilledForUser = (control) =>
  control.matches(".carried:not(.number), .supplied") && !(setup.tray && control.dataset.column === setup.tray.column);

export const firstToType = (controls) =>
  controls.find((each) => isEditable(each) && !isFilledForUser(each)) ?? controls[0];

export function useKeyboard(root) {
  root.addEventListener("keydown", (event) => {
    const place = places.get(event.target);
    if (!place || event.isComposing || event.altKey || event.ctrlKey || event.metaKey) return;
    if (event.target.tagName === "TEXTAREA" && !(place.grid && event.key === "Enter" && !event.shiftKey)) return;
    if (event.key === "Enter") {
      event.preventDefault();
      const next = nextControl(root, event.target, event.shiftKey);
      if (next) focusOn(next);
    } else if (place.grid && !event.shiftKey && leavesCell(event)) {
      event.preventDefault();
      const next = neighbour(place, event.target, event.key);
      if (next) focusOn(next);
    }
  });
}

function nextControl(root, control, backward) {
  const all = [...root.querySelectorAll("input:not(.observed), select, textarea")];
  if (backward) return all.slice(0, all.indexOf(control)).findLast(isEditable);
  const rest = all.slice(all.indexOf(control) + 1);
  // Saved rows of a tray are come back to for their blanks.
  if (setup.tray && places.get(control).row.base) {
    const isWanted = (each) => !places.get(each).row.base || (!each.value && !isFilledForUser(each));
    return rest.find((each) => isEditable(each) && isWanted(each));
  }
  // A new row is never passed by, even if every cell of it is carried.
  const freshRow = rest.find(isEditable)?.closest("tr.fresh");
  if (freshRow && !freshRow.contains(control)) return firstToType(rest.filter((each) => freshRow.contains(each)));
  return rest.find((each) => isEditable(each) && !isFilledForUser(each));
}

/** Whether an arrow leaves the cell. Left and right first move the caret to the end, unless all is selected. */
function leavesCell({ key, target }) {
  if (key === "ArrowUp" || key === "ArrowDown") return true;
  if (key !== "ArrowLeft" && key !== "ArrowRight") return false;
  if (target.tagName === "SELECT") return true;
  const [atStart, atEnd] = [target.selectionStart === 0, target.selectionEnd === target.value.length];
  const isCaret = target.selectionStart === target.selectionEnd;
  return (atStart && atEnd) || (isCaret && (key === "ArrowLeft" ? atStart : atEnd));
}

function neighbour({ grid, row }, control, key) {
  const { controls } = grid.views.get(row);
  const line = ["ArrowUp", "ArrowDown"].includes(key)
    ? grid.visibleViews.map((view) => view.controls[controls.indexOf(control)])
    : controls;
  const at = line.indexOf(control);
  const isBackward = ["ArrowUp", "ArrowLeft"].includes(key);
  return isBackward ? line.slice(0, at).findLast(isEditable) : line.slice(at + 1).find(isEditable);
}
