// What is special about a piece. Each mark has a shape and words, so that none rests on colour.

import { count, h, icon } from "./dom.js";

/**
 * @param {Group} group @param {Period} period @param {Words} words
 * @returns {{name: string, text: string, figure?: number}[]}
 */
export function marksOf(group, period, words) {
  const { late, promised, was, outcome } = group;
  const failed = outcome && outcome !== "poured";
  const marks = [
    late && { name: "late", text: `${count(late, words.period)} late`, figure: late },
    group.isPinned && { name: "pinned", text: "pinned" },
    promised && { name: "promised", text: `promised for ${words.period} ${promised}` },
    group.isStock && { name: "stock", text: "for stock" },
    group.isFrozen && { name: "kept", text: "frozen by the book" },
    period.isKept && !group.isFrozen && { name: "kept", text: "kept" },
    outcome && {
      name: failed ? "failed" : "poured",
      text: group.isAssumed ? "assumed poured" : outcome,
    },
    was && { name: "moved", text: `moved from ${words.period} ${was}`, figure: was },
    group.isNew && { name: "new", text: "new" },
  ];
  return marks.filter((mark) => typeof mark === "object");
}

/** @param {boolean} isProposal */
export function legend(isProposal) {
  const names = { late: "Late", kept: "Kept", pinned: "Pinned", promised: "Promised" };
  const more = isProposal ? { moved: "Moved from", new: "New" } : { poured: "Poured" };
  const items = Object.entries({ ...names, stock: "Stock", ...more });
  return h(
    "ul.legend",
    { "aria-label": "Marks" },
    items.map(([name, text]) => h("li", {}, icon(name), text)),
  );
}
