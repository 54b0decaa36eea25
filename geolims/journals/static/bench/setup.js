// What the server put in the page, and what this browser remembers for the user.

export const setup = JSON.parse(document.getElementById("bench-setup").textContent);

export const say = (key, values = {}) => setup.words[key].replace(/\{(\w+)\}/g, (_, name) => values[name]);

const storageKey = (name) => `geolims:bench:${setup.user}:${name}`;

/** Stores a value in this browser, for this user. A null value removes it. */
export function remember(name, value) {
  try {
    if (value === null) localStorage.removeItem(storageKey(name));
    else localStorage.setItem(storageKey(name), JSON.stringify(value));
  } catch {
    // Storage is forbidden or full, so the value lasts only as long as the page.
  }
}

export function recall(name) {
  try {
    return JSON.parse(localStorage.getItem(storageKey(name)));
  } catch {
    return null;
  }
}
