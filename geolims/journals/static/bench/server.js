import { setClock } from "./clock.js";

const LONGEST_WAIT_MS = 20_000;
let csrfToken;

export function takeTokenAndTime(state) {
  csrfToken = state.csrf_token;
  setClock(state.now);
}

/**
 * Gets a URL, or posts `body` to it.
 * Resolves to the answer with its `status`: 0 when none came, and 401 when the login has expired.
 */
export async function fetchJson(url, body) {
  const headers = { "Content-Type": "application/json", "X-CSRFToken": csrfToken };
  const post = body && { method: "POST", headers, body: JSON.stringify(body) };
  try {
    const response = await fetch(url, { redirect: "manual", signal: AbortSignal.timeout(LONGEST_WAIT_MS), ...post });
    if (response.type === "opaqueredirect") return { status: 401 };
    const answer = response.headers.get("Content-Type") === "application/json" ? await response.json() : {};
    return { ...answer, status: response.status };
  } catch {
    return { status: 0 };
  }
}
