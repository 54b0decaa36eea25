// A keyboard scanner types a label's address and presses Enter. Keys are read by their place, so the layout does not
// matter. While they could be such an address they are held back from the page, and given to it if they turn out
// not to be.
(() => {
  const SCAN_URL = document.querySelector("script[src*='labels/scanner']")?.dataset.url ?? "/q/";
  const [PAUSE_MS, SUFFIX_MS, MESSAGE_MS] = [150, 400, 8000];
  const SIGNS = { Semicolon: ":", Slash: "/", Period: ".", Minus: "-", NumpadSubtract: "-", NumpadDivide: "/" };
  const MODIFIERS = ["Shift", "CapsLock", "NumLock"];
  const ADDRESS = /^https?:\/\/\S+$/;
  const LABEL = /\/q\/[sa]\/[\d-]+\/$/;
  let run = null; // the keys since an "h"
  let number = ""; // what is typed outside any field
  let timer;
  let scannedAt = -Infinity;

  const latin = ({ code, key }) => SIGNS[code] ?? (/^(?:Key|Digit)(.)$/.exec(code)?.[1] ?? key).toLowerCase();
  const mayBeAddress = (text) => ADDRESS.test(text) || ["http://", "https://"].some((each) => each.startsWith(text));
  const isField = (element) => element.matches("input, textarea, select");
  const takesText = (element) => typeof element.selectionStart === "number";

  function swallow(event) {
    event.preventDefault();
    event.stopImmediatePropagation();
  }

  /** Gives the held keys to the field: a person is typing, or the scanner is a slow one. */
  function release() {
    clearTimeout(timer);
    if (!run) return;
    const { held, field } = run;
    Object.assign(run, { held: "", isSlow: true });
    if (held && field === document.activeElement) document.execCommand("insertText", false, held);
  }

  function abandon() {
    release();
    run = null;
  }

  function finish() {
    const { text, field, value } = run;
    clearTimeout(timer);
    run = null;
    scannedAt = performance.now();
    if (isField(field) && field.value !== value) {
      field.value = value;
      for (const type of ["input", "change"]) field.dispatchEvent(new Event(type, { bubbles: true }));
    }
    open(text);
  }

  /** Goes to what a code names. It asks the server first, so that an unknown code does not cost the page. */
  async function open(code) {
    const url = `${SCAN_URL}?${new URLSearchParams({ code })}`;
    const asked = fetch(url, { headers: { Accept: "application/json" } });
    const answer = await asked.then((response) => response.json()).catch(() => ({ url }));
    if (answer.url) location.assign(answer.url);
    else tell(answer.message);
  }

  function tell(message) {
    document.getElementById("scan-message")?.remove();
    const note = document.createElement("p");
    Object.assign(note, { id: "scan-message", className: "errornote", role: "alert" });
    note.textContent = message;
    note.style.cssText = "position: fixed; inset: auto 1em 1em; z-index: 1000; overflow-wrap: anywhere";
    document.body.append(note);
    setTimeout(() => note.remove(), MESSAGE_MS);
  }

  function onSuffix(event) {
    const typed = number;
    number = "";
    if (run && (LABEL.test(run.text) || (!run.isSlow && ADDRESS.test(run.text)))) finish();
    abandon();
    if (performance.now() - scannedAt < SUFFIX_MS) return swallow(event); // some scanners send two
    const [labNumber] = /\d{2,}-\d+$/.exec(typed) ?? [];
    if (!labNumber || event.key !== "Enter" || isField(event.target)) return;
    swallow(event);
    open(labNumber);
  }

  function onCharacter(event) {
    const [letter, field] = [latin(event), event.target];
    number = isField(field) ? "" : (number + letter).slice(-20);
    if (run && !mayBeAddress(run.text + letter)) abandon();
    if (!run && letter === "h" && field.type !== "password") run = { text: "", held: "", field, value: field.value };
    if (!run) return;
    run.text += letter;
    // A list or a date cannot be given keys later, so it gets the first few at once, and `finish` undoes them.
    const canWait = takesText(field) || run.text.length > 2;
    if (canWait && !run.isSlow) {
      swallow(event);
      run.held += event.key;
    }
    clearTimeout(timer);
    timer = setTimeout(() => (!run.isSlow && LABEL.test(run.text) ? finish() : release()), PAUSE_MS);
  }

  function onKey(event) {
    if (!event.key || MODIFIERS.includes(event.key)) return;
    if (event.key === "Enter" || event.key === "Tab") return onSuffix(event);
    if (event.key.length > 1 || event.ctrlKey || event.altKey || event.metaKey || event.isComposing) return abandon();
    onCharacter(event);
  }

  addEventListener("keydown", onKey, true);
  addEventListener("pointerdown", abandon, true);
})();
