// The board from the keyboard. It is one stop for Tab, and the arrows move within it.

import { all, around, byId } from "./dom.js";
import { elementOf, pickedBy } from "./grid.js";
import { loadOf, offerAt, pickUp, putBack } from "./holding.js";
import { tell } from "./notices.js";
import { change, page, spotOf } from "./store.js";
import { stepBack, stepOn } from "./toolbar.js";

export const KEYS = [
  ["Arrows", "go from place to place"],
  ["Enter", "shows why, or puts down"],
  ["M", "picks up; Shift+M takes the line"],
  ["Esc", "puts back"],
  ["/", "finds"],
  ["Ctrl+Z", "undoes; Ctrl+Y redoes"],
];

/** @param {ParentNode} within */
function stops(within) {
  return all(within, page.held ? ".offer" : ".melt-head, .chip");
}

/** @param {HTMLElement} [stop] */
export function keepOneTabStop(stop) {
  const periods = byId("periods");
  const [old] = all(periods, "[tabindex='0']");
  const next = stop ?? old ?? all(periods, ".melt-head")[0];
  if (old) old.tabIndex = -1;
  if (next) next.tabIndex = 0;
}

/** In the next row that has any, the stop that is nearest across. @param {HTMLElement} from @param {boolean} isDown */
function inNextRow(from, isDown) {
  const across = (/** @type {Element} */ stop) => stop.getBoundingClientRect().left;
  let row = /** @type {Element | null} */ (around(from, ".period"));
  while (row) {
    row = isDown ? row.nextElementSibling : row.previousElementSibling;
    const distance = (/** @type {Element} */ stop) => Math.abs(across(stop) - across(from));
    const [nearest] = row ? stops(row).sort((a, b) => distance(a) - distance(b)) : [];
    if (nearest) return nearest;
  }
  return undefined;
}

/** @param {HTMLElement} from @param {string} key */
function neighbour(from, key) {
  if (key === "ArrowUp" || key === "ArrowDown") return inNextRow(from, key === "ArrowDown");
  const each = stops(byId("periods"));
  const at = each.indexOf(from);
  /** @type {Record<string, number>} */
  const places = { ArrowLeft: at - 1, ArrowRight: at + 1, Home: 0, End: each.length - 1 };
  return each[places[key] ?? -1];
}

/** The keys then go on from the row that it came from. @param {Load} load */
export function pickUpByKey(load) {
  tell(`Holding ${load.title}. Choose a place, or press Esc.`);
  pickUp(load, () => {
    const home = spotOf(load.ids[0] ?? "")?.period.number ?? 0;
    const each = stops(byId("periods"));
    (each.find((stop) => (offerAt(stop)?.period ?? 0) >= home) ?? each.at(-1))?.focus();
  });
}

/** @param {KeyboardEvent} event */
function onTheBoard(event) {
  const from = around(event.target, "button");
  if (!from || event.ctrlKey || event.metaKey || event.altKey) return;
  const [picked, next] = [pickedBy(from), neighbour(from, event.key)];
  if (next || event.key.startsWith("Arrow")) event.preventDefault();
  next?.focus();
  const load = picked && loadOf(picked, event.shiftKey ? "line" : "as shown");
  if (event.key.toLowerCase() !== "m" || !load) return;
  change({ picked });
  pickUpByKey(load);
}

/** @param {KeyboardEvent} event */
function anywhere(event) {
  if (document.querySelector("dialog[open]")) return;
  const [key, { picked }] = [event.key.toLowerCase(), page];
  if (key === "escape" && page.held) return putBack();
  if (key === "escape" && picked) {
    change({ picked: null });
    return elementOf(picked)?.focus();
  }
  if (around(event.target, "input:not([type=checkbox]), textarea, select")) return;
  const isCommand = event.ctrlKey || event.metaKey;
  if (key === "/" && !isCommand) byId("query").focus();
  else if (isCommand && key === "z" && !event.shiftKey) stepBack();
  else if (isCommand && (key === "y" || key === "z")) stepOn();
  else return;
  event.preventDefault();
}

export function listenToKeys() {
  const periods = byId("periods");
  periods.addEventListener("keydown", onTheBoard);
  periods.addEventListener("focusin", ({ target }) =>
    keepOneTabStop(around(target, "button") ?? undefined),
  );
  addEventListener("keydown", anywhere);
}
