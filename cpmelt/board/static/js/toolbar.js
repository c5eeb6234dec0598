// The tasks along the top.

import { button, byId, fill, h } from "./dom.js";
import { act } from "./folder.js";
import { quote, tryOutage, tryPrices } from "./forms.js";
import { printSheets, saveWorkbook } from "./hand_over.js";
import { chooseExport } from "./intake.js";
import { complain } from "./notices.js";
import { editShop } from "./shop_editor.js";
import { canChange, page } from "./store.js";

const isIdle = () => page.board.stage !== "new" && !page.board.job;
const canHandOver = () => Boolean(page.board.plan) && !page.proposal;
const canUndo = () => isIdle() && page.board.undo !== null;
const canRedo = () => isIdle() && page.board.redo !== null;

export function stepBack() {
  if (canUndo()) act("undo", {}, `Took back ${page.board.undo}.`);
}

export function stepOn() {
  if (canRedo()) act("redo", {}, `Made again ${page.board.redo}.`);
}

/** @type {[HTMLButtonElement, () => boolean][]} */
const tools = [];

/** @param {string} label @param {() => boolean} isOn @param {(plan: Plan, forms: Forms) => unknown} task */
function tool(label, isOn, task) {
  const element = button(label, async () => {
    const { plan, forms } = page.board;
    try {
      await task(/** @type {Plan} */ (plan), /** @type {Forms} */ (forms));
    } catch (error) {
      complain(error);
    }
  });
  tools.push([element, isOn]);
  return element;
}

const load = tool("Load export", isIdle, chooseExport);
const [undo, redo] = [tool("Undo", canUndo, stepBack), tool("Redo", canRedo, stepOn)];
const groups = [
  [load, tool("Improve", canChange, () => act("improve")), tool("Quote", canChange, quote)],
  [
    h("span", {}, "Try"),
    tool("Outage", canChange, tryOutage),
    tool("Prices", canChange, tryPrices),
    tool("Shop", isIdle, editShop),
    tool("Trade-offs", canChange, () => act("trade-offs")),
  ],
  [undo, redo],
  [tool("Heat sheets", canHandOver, printSheets), tool("Workbook", canHandOver, saveWorkbook)],
];

export function drawToolbar() {
  const [nav, { name }] = [byId("tools"), page.board];
  if (!nav.firstChild)
    fill(
      nav,
      groups.map((group) => h("div", {}, group)),
    );
  for (const [element, isOn] of tools) element.disabled = !isOn();
  load.className = "main";
  undo.title = page.board.undo ? `Take back ${page.board.undo}` : "";
  redo.title = page.board.redo ? `Make again ${page.board.redo}` : "";
  byId("name").textContent = name;
  document.title = `${name} · cpmelt`;
}
