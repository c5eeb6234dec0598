// The figures that are always in view.

import { byId, fill, h } from "./dom.js";
import { page, shownPlan } from "./store.js";

export function drawTotals() {
  const totals = shownPlan()?.totals ?? [];
  const tiles = totals.map(({ name, value, hint }, position) => {
    const before = page.proposal?.before[position];
    const was = before && before !== value && h("span.was", {}, ` from ${before}`);
    return h("div", {}, h("dt", {}, name), h("dd.value", {}, value, was), h("dd.hint", {}, hint));
  });
  byId("totals").hidden = tiles.length === 0;
  fill(byId("totals"), h("dl", {}, tiles));
}
