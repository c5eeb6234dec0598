// The line that says what was done, and the box that says what was refused.

import { Refused } from "./api.js";
import { button, byId, capital, fill, h } from "./dom.js";

const SHOWN_MS = 6000;
let fading = 0;

/** @param {string} text */
export function tell(text) {
  clearTimeout(fading);
  dismiss();
  fill(byId("status"), text && h("p", {}, text));
  fading = setTimeout(() => fill(byId("status")), SHOWN_MS);
}

export function dismiss() {
  fill(byId("alert"));
}

/** @param {unknown} error */
export function complain(error) {
  if (!(error instanceof Refused)) throw error;
  fill(byId("status"));
  fill(byId("alert"), h("div", {}, saidList(error.faults), button("Dismiss", dismiss)));
}

/** @param {Said[]} messages */
export function saidList(messages) {
  const items = messages.map((message) => h("li", {}, sentence(message.text)));
  return items.length > 0 && h("ul.said", {}, items);
}

/** A message may start with a file's name or an id, whose spelling must stay. @param {string} text */
export function sentence(text) {
  return /^[a-z]+ /.test(text) ? capital(text) : text;
}
