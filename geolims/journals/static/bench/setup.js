// What the server put in the page, and what this browser remembers for the user.

export const setup = JSON.parse(document.getElementById("bench-setup").textContent);

export const say = (key, values = {}) => setup.words[key].replace(/\{(\w+)\}/g, (_, name) => values[name]);

const stored = (name) => `geolims:bench:${setup.user}:${name}`;

/** A null value forgets. A browser that forbids storage still works, until the page is left. */
export function remember(name, value) {
  try {
    if (value === null) localStorage.removeItem(stored(name));
    else localStorage.setItem(stored(name), JSON.stringify(value));
  } catch {
    // Storage is forbidden or full, so the value lasts only as long as the page.
  }
}

export function recall(name) {
  try {
    return JSON.parse(localStorage.getItem(stored(name)));
  } catch {
    return null;
  }
}
