// `edited`: the sheet's values changed. `redraw`: only how it looks did. `likely`: a suggestion was taken.

const bus = new EventTarget();

export const on = (name, listener) => bus.addEventListener(name, listener);
export const edited = () => bus.dispatchEvent(new Event("edited"));
export const redraw = () => bus.dispatchEvent(new Event("redraw"));
export const tookLikely = (finding) => bus.dispatchEvent(new CustomEvent("likely", { detail: finding }));
