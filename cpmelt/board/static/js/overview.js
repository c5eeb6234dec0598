// The panel while nothing is picked: what needs a look, and where the cost and the load are.

import { button, capital, count, h } from "./dom.js";
import { reveal } from "./grid.js";
import { KEYS } from "./keyboard.js";
import { saidList } from "./notices.js";
import { indexOf, isOpen } from "./store.js";
import { table } from "./tables.js";

const MOST_LATE = 6;

/** @param {Plan} plan */
export function overview(plan) {
  const broken = plan.broken.map((text) => ({ text, answers: [] }));
  const advice = "Improve mends it. Until then, nothing can be moved or printed.";
  const keys = KEYS.map(([key, does]) => h("li", {}, h("kbd", {}, key), ` ${does}`));
  const notices = h("summary", {}, count(plan.notices.length, "notice"), " about the files");
  return [
    broken.length > 0 &&
      h("div.fault", {}, h("h2", {}, "The plan breaks a rule"), saidList(broken), advice),
    h("h2", {}, "At a glance"),
    h("p.hint", {}, `Click any ${plan.words.piece} or melt to see why. Drag it to move it.`),
    latest(plan),
    fullness(plan),
    plan.remarks.length > 0 && [h("h3", {}, "Good to know"), saidList(plan.remarks)],
    table(plan.costs),
    plan.notices.length > 0 && h("details", {}, notices, saidList(plan.notices)),
    plan.columns &&
      h("details", {}, h("summary", {}, "How the export was read"), table(plan.columns)),
    h(
      "details",
      {},
      h("summary", {}, "Mouse and keys"),
      h("p", {}, `With Shift, a drag takes the whole line. With Ctrl, one ${plan.words.piece}.`),
      h("ul.keys", {}, keys),
    ),
  ];
}

/** @param {Plan} plan */
function latest(plan) {
  const { spots, lines } = indexOf(plan);
  const late = spots.filter((spot) => spot.group.late && isOpen(spot)).map((spot) => spot.group);
  const worst = late.sort((a, b) => (b.late ?? 0) - (a.late ?? 0)).slice(0, MOST_LATE);
  const items = worst.map((group) => {
    const who = h("span", {}, group.names, h("small", {}, lines.get(group.line)?.customer));
    const label = [who, h("strong", {}, `${count(group.late ?? 0, plan.words.period)} late`)];
    return h(
      "li",
      {},
      button(label, () => reveal({ id: group.ids[0] ?? "", isMelt: false })),
    );
  });
  return items.length > 0 && [h("h3", {}, "Most late"), h("ul.list", {}, items)];
}

/** @param {Plan} plan */
function fullness(plan) {
  const items = plan.fullness.map(({ name, share, hint }) =>
    h(
      "li",
      {},
      h("span", {}, capital(name)),
      h("strong", {}, `${Math.round(100 * share)}%`),
      h("span.fill", { "--load": share, "--waste": 0 }),
      h("small", {}, hint),
    ),
  );
  return items.length > 0 && [h("h3", {}, "How full the shop is"), h("ul.uses", {}, items)];
}
