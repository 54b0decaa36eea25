// Messages under the toolbar: one for each topic.

import { button, byId, h } from "./dom.js";
import { say } from "./setup.js";

const noticeByTopic = new Map();

export function clearNotice(topic) {
  noticeByTopic.get(topic)?.remove();
  noticeByTopic.delete(topic);
}

export function notify(topic, message, { actions = [], level = "warning", lasting = false } = {}) {
  clearNotice(topic);
  const close = !lasting && button("×", () => clearNotice(topic), { class: "quiet", "aria-label": say("dismiss") });
  const notice = h("div", { class: `notice ${level}`, "data-topic": topic }, h("p", {}, message), actions, close);
  noticeByTopic.set(topic, notice);
  byId("journal-notices").append(notice);
}

export function notifyFailure({ status, message }) {
  const actions = status === 401 ? [h("a", { href: location.pathname, target: "_blank" }, say("logIn"))] : [];
  notify([409, 422].includes(status) ? "refusal" : "connection", message, { actions, level: "error" });
}
