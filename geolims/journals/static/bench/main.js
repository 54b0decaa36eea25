// The bench board: keeps up with the server, and records what is typed.

import { button, byId, h } from "../journals/dom.js";
import { board, cardOf, drawCards, focusCard, formsOf, visibleCards, stateOf, takeCards, unfold } from "./cards.js";
import { clockTime, now } from "./clock.js";
import { boxesOf, clearEntry, isTypedIn, keepDraft, note, requestOf, typedText } from "./entry.js";
import { fetchJson, takeTokenAndTime } from "./server.js";
import { recall, remember, say, setup } from "./setup.js";
import { allowSound, beep, hasComeDue } from "./sound.js";

const [TICK_MS, REFRESH_MS] = [250, 10_000];
const DOUBLE_PRESS_MS = 700;
const STAY_AT_APPARATUS_MS = 60_000;
const [root, sound] = [byId("bench-cards"), byId("bench-sound")];
const pageTitle = document.title;
let asOf = 0;
let recordedAt = -Infinity;

function takeState(state) {
  takeTokenAndTime(state);
  if (state.as_of < asOf && asOf - state.as_of < 2 * REFRESH_MS) return; // overtaken by a later answer
  asOf = state.as_of;
  takeCards(state);
  draw();
}

const isDue = (card) => ["overdue", "due"].includes(stateOf(card));

function draw() {
  drawCards((number) => focusMostUrgent((card) => card.occupies && card.apparatus === number));
  byId("bench-clock").textContent = clockTime(now());
  const due = visibleCards().filter(isDue).length;
  document.title = due ? `(${due}) ${pageTitle}` : pageTitle;
  if (hasComeDue(visibleCards()) && sound.checked) beep();
}

function showConnection({ status }) {
  const problem = status === 401 ? say("loggedOut") : say("stale", { time: clockTime(asOf) });
  byId("bench-connection").textContent = [200, 409, 422].includes(status) ? "" : problem;
}

async function refresh() {
  const answer = await fetchJson(setup.state_url);
  showConnection(answer);
  if (!answer.state) return;
  takeState(answer.state);
  for (const form of [...board.cards.values()].flatMap(formsOf)) if (form.pending) await send(form);
}

async function send(form) {
  if (form.sending) return;
  const card = cardOf(form);
  const what = [`${card.apparatus} ${card.name}`, form.dataset.title, typedText(form)].filter(Boolean).join(" · ");
  const request = requestOf(form);
  form.pending = true;
  keepDraft(form);
  setSending(form, true);
  const answer = await fetchJson(form.getAttribute("action"), request);
  setSending(form, false);
  showConnection(answer);
  if (answer.state) return settle(card, form, answer, what);
  if (answer.status !== 422) return note(form, say(answer.status === 403 ? "forbidden" : "waiting"));
  Object.assign(form, { pending: false, request: answer.doubtful ? request : null });
  keepDraft(form);
  note(form, answer.message, ...(answer.doubtful ? answersToDoubt(form, answer.likely) : []));
}

/** Returns buttons that record a likely value, or the typed one. A second Enter can do neither. */
function answersToDoubt(form, likely) {
  const answer = (label, amend) => {
    const resend = () => {
      amend();
      send(form);
    };
    return [" ", button(label, resend, { class: "btn" })];
  };
  const offers = Object.entries(likely).flatMap(([name, value]) =>
    answer(say("takeLikely", { value }), () => {
      form.elements[`value:${name}`].value = value;
      form.request.values[name] = value;
    }),
  );
  return [...offers, ...answer(say("confirm"), () => (form.request.confirmed = true))];
}

function setSending(form, sending) {
  form.sending = sending;
  form.setAttribute("aria-busy", sending);
  for (const box of boxesOf(form)) box.readOnly = sending;
}

/** Clears the form of an action that is over, whether recorded now or done by someone else, and moves on. */
function settle(card, form, { status, message, state }, what) {
  const isHere = card.element.contains(document.activeElement) || document.activeElement === document.body;
  clearEntry(form);
  card.isOutdated = true; // what is typed for its other actions comes back from their drafts
  takeState(state);
  recordedAt = performance.now();
  if (status !== 200) return reportLost(`${say("notRecorded", { what })} ${message}`);
  const same = board.cards.get(card.id);
  byId("bench-status").textContent = `✓ ${say("recorded", { what })}${same ? "" : `. ${say("finished")}`}`;
  const next = same?.due && same.due - now() < STAY_AT_APPARATUS_MS ? same : (visibleCards().find(isDue) ?? same);
  if (isHere && next) focusCard(next);
}

function reportLost(text) {
  const line = h("p", {}, text, " ", button("×", () => line.remove(), { class: "btn", "aria-label": say("dismiss") }));
  byId("bench-lost").append(line);
}

/** Focuses the most urgent of the cards that match, and returns whether there was one. */
function focusMostUrgent(matches) {
  const [card] = [...board.cards.values()].filter(matches).sort((a, b) => b.occupies - a.occupies || a.due - b.due);
  if (!card) return false;
  if (!card.mine) chooseWhose("all");
  focusCard(card);
  return true;
}

function chooseWhose(value) {
  document.querySelector(`[name=whose][value=${value}]`).checked = true;
  board.onlyMine = value === "mine";
  draw();
}

function followAddress() {
  const query = new URLSearchParams(location.search);
  const name = ["apparatus", "journal"].find((each) => query.has(each));
  if (name && !focusMostUrgent((card) => String(card[name]) === query.get(name))) {
    reportLost(say("nothingThere", { name: query.get(name) }));
  }
}

root.addEventListener("submit", (event) => {
  event.preventDefault();
  // The second half of a double press would land on the next action, which may need no value.
  if (isTypedIn(event.target) || performance.now() - recordedAt > DOUBLE_PRESS_MS) send(event.target);
});
root.addEventListener("keydown", (event) => {
  const { target } = event;
  if (event.key === "Enter" && event.repeat) return event.preventDefault();
  if (!target.form || target.form.sending) return;
  if (event.key === "Escape") return clearEntry(target.form);
  if (event.key !== "Enter" || !target.name) return;
  event.preventDefault();
  if (target.required && !target.value.trim()) return;
  const boxes = boxesOf(target.form).filter((box) => box.name !== "paper");
  const next = target.name !== "paper" && boxes[boxes.indexOf(target) + 1];
  if (!next) return target.form.requestSubmit();
  next.focus();
  next.select?.();
});
root.addEventListener("input", ({ target: { form } }) => {
  Object.assign(form, { request: null, pending: false });
  note(form);
  keepDraft(form);
});
root.addEventListener("click", ({ target }) => target.matches(".unfold") && unfold(cardOf(target)));

document.querySelector(".switch").addEventListener("change", ({ target }) => {
  remember("whose", target.value);
  chooseWhose(target.value);
});
sound.checked = Boolean(recall("sound"));
sound.addEventListener("change", () => {
  remember("sound", sound.checked);
  allowSound();
  if (sound.checked) beep();
});
for (const type of ["click", "keydown"]) document.addEventListener(type, () => sound.checked && allowSound());
document.addEventListener("visibilitychange", () => document.hidden || refresh());
addEventListener("online", refresh);

takeState(setup.state);
chooseWhose(recall("whose") === "mine" ? "mine" : "all");
followAddress();
refresh(); // the page took time to load, and the clock is behind by as much
setInterval(draw, TICK_MS);
setInterval(refresh, REFRESH_MS);
