// The rows of the plan. A row is drawn again only if it has changed.

import { all, button, byId, fill, h } from "./dom.js";
import { legend } from "./marks.js";
import { saidList } from "./notices.js";
import { periodRow } from "./period.js";
import { change, indexOf, page, shownPlan, spotOf } from "./store.js";

const MOST_HEATS_ABREAST = 8;
/** @type {Map<string, HTMLElement>} */
let rows = new Map();
/** @type {{plan: Plan | null, showsHistory: boolean}} */
let drawn = { plan: null, showsHistory: false };

export function drawGrid() {
  const plan = shownPlan();
  byId("plan").hidden = !plan;
  if (plan && (plan !== drawn.plan || page.showsHistory !== drawn.showsHistory)) {
    const focused = pickedBy(document.activeElement);
    drawAbove(plan);
    drawRows(plan);
    if (focused && document.activeElement === document.body) elementOf(focused)?.focus();
  }
  drawn = { plan, showsHistory: page.showsHistory };
  for (const element of all(byId("periods"), ".picked")) element.classList.remove("picked");
  if (page.picked) elementOf(page.picked)?.classList.add("picked");
}

/** @param {Plan} plan */
function drawAbove(plan) {
  const heats = plan.furnaces.reduce((sum, furnace) => sum + furnace.heats, 0);
  const isStacked = heats > MOST_HEATS_ABREAST;
  const most = Math.max(...plan.furnaces.map((furnace) => furnace.heats));
  byId("plan").classList.toggle("stacked", isStacked);
  byId("plan").classList.toggle("proposed", Boolean(page.proposal));
  byId("plan").style.setProperty("--most-heats", `${Math.min(most, MOST_HEATS_ABREAST)}`);
  const toggle = () => {
    change({ showsHistory: !page.showsHistory });
    byId("history").focus();
  };
  const history = button(page.showsHistory ? "Hide history" : "Show history", toggle, {
    id: "history",
    class: "quiet",
  });
  const named = plan.furnaces.map(({ name, heats }) => h("p", { "--heats": heats }, name));
  fill(
    byId("above"),
    plan.day.length > 0 && h("div.day", {}, saidList(plan.day)),
    h(
      "div.key",
      {},
      page.proposal && h("p.flag", {}, "Proposal: not saved yet"),
      plan.periods.some((period) => !period.isInSight) && history,
      legend(Boolean(page.proposal)),
    ),
    !isStacked && plan.furnaces[0]?.name && h("div.furnaces", {}, named),
  );
}

/** @param {Plan} plan */
function drawRows(plan) {
  const [parent, old, { lines }] = [byId("periods"), rows, indexOf(plan)];
  const shown = plan.periods.filter((period) => page.showsHistory || period.isInSight);
  rows = new Map(
    shown.map((period) => {
      const key = JSON.stringify(period, (name, value) =>
        name === "line" ? [value, lines.get(value)] : value,
      );
      return [key, old.get(key) ?? periodRow(period, plan, lines)];
    }),
  );
  for (const [key, row] of old) if (!rows.has(key)) row.remove();
  let next = parent.firstElementChild;
  for (const row of rows.values()) {
    if (row === next) next = row.nextElementSibling;
    else parent.insertBefore(row, next);
  }
}

/** @param {Element | null} element @returns {Picked | null} */
export function pickedBy(element) {
  const { id, melt } = element instanceof HTMLElement ? element.dataset : {};
  const first = id ?? melt;
  return first === undefined ? null : { id: first, isMelt: id === undefined };
}

/** @param {Picked} picked */
export function elementOf({ id, isMelt }) {
  const spot = spotOf(id);
  const row = spot && rowOf(spot.period.number);
  if (!row) return undefined;
  const [key, group] = isMelt ? ["melt", spot.melt.groups[0]] : ["id", spot.group];
  return all(row, `[data-${key}]`).find((element) => element.dataset[key] === group?.ids[0]);
}

/** @param {number} number @returns {HTMLElement | null} */
export function rowOf(number) {
  return byId("periods").querySelector(`:scope > [data-period="${number}"]`);
}

/** Pick it, and bring it into view. @param {Picked} picked */
export function reveal(picked) {
  const isHidden = spotOf(picked.id)?.period.isInSight === false;
  change({ picked, showsHistory: page.showsHistory || isHidden });
  elementOf(picked)?.scrollIntoView({ block: "center" });
}
