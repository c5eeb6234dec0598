// Editing the shop file, with each fault shown on the line of its key.

import { get, post } from "./api.js";
import { openDialog } from "./dialog.js";
import { button, fill, h } from "./dom.js";
import { send } from "./folder.js";
import { chooseList } from "./intake.js";
import { sentence, tell } from "./notices.js";
import { page } from "./store.js";

const PAUSE_MS = 250;

/** @param {() => string} start the first day, which a new folder has not stored yet */
export function shopEditor(start) {
  const text = h("textarea", { "aria-label": "Shop file", spellcheck: "false", wrap: "off" });
  const lines = h("div.lines", { "aria-hidden": "true" });
  const verdict = h("div.verdict", { role: "status" });
  let pause = 0;

  /** @param {Finding[]} faults */
  const drawLines = (faults) => {
    const rows = text.value.split("\n").map((line, at) => {
      const own = faults.filter((fault) => fault.line === at + 1).map(withoutLine);
      const said = own.length > 0 && h("em", {}, own.join("; "));
      return h(said ? "p.wrong" : "p", {}, h("span", {}, line), said);
    });
    fill(lines, rows);
  };
  /** @param {Finding} finding */
  const item = (finding) => {
    const goThere = () => {
      const before = text.value.split("\n").slice(0, (finding.line ?? 1) - 1);
      const at = before.reduce((sum, line) => sum + line.length + 1, 0);
      text.focus();
      text.setSelectionRange(at, at);
      lines.children[before.length]?.scrollIntoView({ block: "center" });
    };
    const link =
      finding.line !== null && button(`Line ${finding.line}`, goThere, { class: "quiet" });
    return h("li", {}, link, sentence(withoutLine(finding)));
  };
  const check = async () => {
    const shop = text.value;
    /** @type {{faults: Finding[], notices: Finding[]}} */
    const { faults, notices } = await post("shop/check", { shop, start: start() }).catch(
      (error) => ({
        faults: [{ text: error.message, line: null }],
        notices: [],
      }),
    );
    if (shop !== text.value) return;
    drawLines(faults);
    const items = [...faults, ...notices].map(item);
    verdict.classList.toggle("fault", faults.length > 0);
    fill(verdict, faults.length === 0 && "The shop is in order.", h("ul.said", {}, items));
  };
  const changed = () => {
    drawLines([]);
    clearTimeout(pause);
    pause = setTimeout(check, PAUSE_MS);
  };
  text.addEventListener("input", changed);
  return {
    element: [h("div.editor", {}, h("div", {}, lines, text)), verdict],
    text: () => text.value,
    /** @param {string} shop */
    show(shop) {
      text.value = shop;
      text.setSelectionRange(0, 0);
      changed();
    },
  };
}

/** @param {Finding} finding */
function withoutLine({ text }) {
  return text.replace(/^line \d+(, key [^:]+)?[:,] /, "");
}

/** A change that is made elsewhere meanwhile is not overwritten, since the `state` is today's. */
export async function editShop() {
  const { state, plan, today } = page.board;
  /** @type {Shops} */
  const shops = await get("shops");
  const editor = shopEditor(() => today);
  editor.show(shops.own);
  const apply = async () => {
    await send(plan ? "try" : "shop", { state, shop: editor.text() });
    if (!plan) tell("The shop is saved.");
  };
  const actions = { [plan ? "Try it" : "Save"]: apply };
  const lists = /** @type {const} */ (["parts", "stock"]).map((name) => {
    const choose = () => {
      form.closest("dialog")?.close();
      chooseList(name);
    };
    return button(`Load a ${name} list instead`, choose, { class: "quiet" });
  });
  const form = openDialog("The shop", [editor.element, lists], actions, { isWide: true });
}
