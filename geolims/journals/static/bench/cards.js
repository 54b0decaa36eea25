// The specimens' cards, grouped by urgency. A card that is being typed in is neither redrawn nor moved.

import { arrange, button, byId, h } from "../journals/dom.js";
import { countdown, fullTime, now } from "./clock.js";
import { isTypedIn, restoreDraft } from "./entry.js";
import { say } from "./setup.js";

const MARKS = { problem: "⚠", overdue: "▲", due: "●", next: "○" };
const headings = Object.fromEntries(Object.keys(MARKS).map((state) => [state, h("h2", { "data-state": state })]));
const tiles = new Map();

export const board = { cards: new Map(), free: [], onlyMine: false };

export const cardOf = (element) => [...board.cards.values()].find((card) => card.element.contains(element));

export const formsOf = (card) => [...card.element.querySelectorAll("form")];

export function stateOf({ due, overdue }) {
  if (due === null) return "problem";
  if (overdue < now()) return "overdue";
  return due <= now() ? "due" : "next";
}

const isInUse = (card) => !card.isOutdated && formsOf(card).some((form) => form.sending || isTypedIn(form));

export function takeCards({ cards, free }) {
  const old = board.cards;
  board.free = free;
  board.cards = new Map(cards.map((fresh) => [fresh.id, updated(old.get(fresh.id), fresh)]));
  for (const [id, card] of old) if (!board.cards.has(id) && isInUse(card)) board.cards.set(id, card);
}

function updated(card, fresh) {
  const isSame = card?.html === fresh.html && !card.isOutdated;
  if (card && (isSame || isInUse(card))) return Object.assign(card, { mine: fresh.mine });
  const element = h("div", { html: fresh.html }).firstElementChild;
  const made = { ...fresh, element };
  for (const form of formsOf(made)) {
    restoreDraft(form);
    if (!isTypedIn(form)) continue;
    form.closest("details")?.setAttribute("open", "");
    if (form.closest(".folded") || form.elements.paper.value) unfold(made);
  }
  const hadFocus = card?.element.contains(document.activeElement);
  card?.element.replaceWith(element);
  // Not a box: this may now be another action than the one that the user was about to type for.
  if (hadFocus) element.focus({ preventScroll: true });
  return made;
}

/** Opens or closes the rarer actions. They stay open while they hold something typed, which would count unseen. */
export function unfold({ element }) {
  const holdsTyping = [...element.querySelectorAll(".folded [name]")].some((box) => box.value);
  const open = holdsTyping || !element.classList.contains("unfolded");
  element.classList.toggle("unfolded", open);
  element.querySelector(".unfold").setAttribute("aria-expanded", open);
}

export function focusCard({ element }) {
  const first = element.querySelector("form")?.querySelector("label:not(.folded) [name], button");
  (first ?? element).focus({ preventScroll: true });
  element.scrollIntoView({ block: "nearest" });
}

/** Returns the cards in the board's order: what is due by apparatus, as one walks the bench; the rest by time. */
export function visibleCards() {
  const cards = [...board.cards.values()].filter((card) => card.mine || !board.onlyMine || isInUse(card));
  return Object.keys(MARKS).flatMap((state) => {
    const group = cards.filter((card) => card.group === state);
    return state === "next" ? group.sort((a, b) => a.due - b.due) : group;
  });
}

function setText(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

export function drawCards(onTile) {
  for (const card of board.cards.values()) {
    card.element.dataset.state = stateOf(card);
    if (!card.group || !isInUse(card)) card.group = stateOf(card);
    for (const time of card.element.querySelectorAll("time")) {
      setText(time, countdown(Number(time.dataset.at)));
      time.title ||= fullTime(Number(time.dataset.at));
    }
  }
  const visible = visibleCards();
  const elements = Object.entries(headings).flatMap(([state, heading]) => {
    const group = visible.filter((card) => card.group === state).map((card) => card.element);
    setText(heading, `${MARKS[state]} ${say(state)}: ${group.length}`);
    return group.length ? [heading, ...group] : [];
  });
  arrangeAroundFocus(byId("bench-cards"), elements);
  byId("bench-empty").hidden = board.cards.size > 0;
  byId("bench-none-mine").hidden = visible.length > 0 || !board.cards.size;
  drawApparatus(onTile);
}

/** Puts elements in order. Moving one takes the focus out of it, so the others move round the one that has it. */
function arrangeAroundFocus(parent, elements) {
  const fixed = elements.findIndex((element) => element.contains(document.activeElement));
  const isInOrder = elements.every((element, index) => parent.children[index] === element);
  if (fixed >= 0 && !isInOrder) {
    elements[fixed].before(...elements.slice(0, fixed));
    elements[fixed].after(...elements.slice(fixed + 1));
  }
  arrange(parent, elements);
}

function drawApparatus(onTile) {
  const held = new Map([...board.cards.values()].filter((card) => card.occupies).map((card) => [card.apparatus, card]));
  const numbers = [...new Set([...held.keys(), ...board.free])];
  numbers.sort((a, b) => a.localeCompare(b, undefined, { numeric: true }));
  const tile = (number) => {
    if (!tiles.has(number)) tiles.set(number, button("", () => onTile(number)));
    const [element, card] = [tiles.get(number), held.get(number)];
    const state = card ? stateOf(card) : "free";
    setText(element, card ? `${MARKS[state]} ${number}` : `${number} ${say("free")}`);
    Object.assign(element, { disabled: !card, title: card ? `${card.name}: ${say(state)}` : "", tabIndex: -1 });
    element.dataset.state = state;
    return element;
  };
  arrange(byId("bench-apparatus"), numbers.map(tile));
  setText(byId("bench-occupancy"), say("occupancy", { occupied: held.size, free: numbers.length - held.size }));
}
