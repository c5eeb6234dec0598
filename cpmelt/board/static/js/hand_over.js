// The heat sheets and the workbook.

import { download, get } from "./api.js";
import { openDialog, select } from "./dialog.js";
import { byId, fill, h } from "./dom.js";
import { page } from "./store.js";

const KEEP_FILE_MS = 60_000;

export async function saveWorkbook() {
  const href = URL.createObjectURL(await download("plan.xlsx"));
  h("a", { href, download: `${page.board.name} ${page.board.today}.xlsx` }).click();
  setTimeout(() => URL.revokeObjectURL(href), KEEP_FILE_MS);
}

/** @param {Plan} plan */
export async function printSheets(plan) {
  /** @type {Sheet[]} */
  const sheets = await get("sheets");
  const periods = plan.periods.filter(({ number }) => sheets.some((s) => s.period === number));
  /** @param {string} label @param {string} name */
  const choice = (label, name) => {
    /** @type {[string, string][]} */
    const options = periods.map(({ number, title, date }) => [`${number}`, `${title}, ${date}`]);
    return h("label.field", {}, label, select({ name }, options));
  };
  const body = h("div.fields", {}, choice("From", "first"), choice("To", "last"));
  openDialog("Print heat sheets", body, {
    Print: ({ first, last }) => {
      const [from, to] = [Number(first), Math.max(Number(first), Number(last))];
      const wanted = sheets.filter(({ period }) => from <= period && period <= to);
      fill(byId("sheets"), wanted.map(sheetPage));
      addEventListener("afterprint", () => fill(byId("sheets")), { once: true });
      setTimeout(print);
    },
  });
}

/** An empty text is a box to write in, and null is no cell. @param {Sheet} sheet */
function sheetPage({ title, issued, header, describing, meltBoxes, blocks }) {
  /** @param {string | null} text */
  const box = (text) => h(text === null ? "td" : "td.box");
  /** @param {(string | null)[]} row */
  const cells = (row) => row.map((text, at) => (at < describing ? h("td", {}, text) : box(text)));
  const melts = blocks.map(({ heading, rows }) =>
    h(
      "tbody",
      {},
      h("tr", {}, h("th", { colspan: describing }, heading), meltBoxes.map(box)),
      rows.map((row) => h("tr", {}, cells(row))),
    ),
  );
  const names = h(
    "tr",
    {},
    header.map((name) => h("th", {}, name)),
  );
  const top = h("div", {}, h("h2", {}, title), h("p", {}, issued));
  return h("article", {}, top, h("table", {}, h("thead", {}, names), melts));
}
