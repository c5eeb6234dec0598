// The tables of the reports.

import { h } from "./dom.js";

/** @param {Table | null} view */
export function table(view) {
  if (!view) return null;
  /** @param {"th" | "td"} tag @param {string[]} texts */
  const row = (tag, texts) =>
    h(
      "tr",
      {},
      texts.map((text, at) => h(text ? tag : "td", { class: view.numbers[at] && "number" }, text)),
    );
  const rows = view.rows.map((texts) => row("td", texts));
  const parts = [h("thead", {}, row("th", view.header)), h("tbody", {}, rows)];
  const scrolling = { tabindex: 0, role: "group", "aria-label": view.title };
  return [h("h3", {}, view.title), h("div.scrolls", scrolling, h("table", {}, parts))];
}
