// A beep when a short interval runs out.

import { stateOf } from "./cards.js";

let audio;

/** Switches the audio on. Browsers allow that only after the user has touched the page. */
export function allowSound() {
  audio ??= new AudioContext();
  audio.resume();
}

export function beep() {
  if (!audio) return;
  const [tone, volume] = [new OscillatorNode(audio, { frequency: 880 }), new GainNode(audio, { gain: 0.2 })];
  tone.connect(volume).connect(audio.destination);
  tone.start();
  tone.stop(audio.currentTime + 0.35);
}

/** Whether a short interval has run out since the last call. */
export function hasComeDue(cards) {
  const come = cards.filter((card) => card.short && card.wasWaiting && stateOf(card) !== "next");
  for (const card of cards) card.wasWaiting = stateOf(card) === "next";
  return come.length > 0;
}
