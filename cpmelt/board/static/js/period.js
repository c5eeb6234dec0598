// One row of the board: a week or day, with its melts.

import { capital, h, icon } from "./dom.js";
import { marksOf } from "./marks.js";

/** @param {Period} period @param {Plan} plan @param {Map<string, Line>} lines */
export function periodRow(period, plan, lines) {
  const { number, isKept, isHistory } = period;
  const head = h(
    "div.when",
    { "data-place": placeKey({ period: number, furnace: null, heat: null }) },
    h("h2", {}, period.title),
    h("p", {}, period.date),
    h("p", {}, period.load),
    isKept && h("p.tag", {}, icon("kept"), "Kept"),
    isHistory && h("p.tag", {}, icon("poured"), period.isAssumed ? "Assumed" : "History"),
    period.note && h("p.tag", {}, capital(period.note)),
  );
  const lanes = period.lanes.map((lane, position) => {
    const idle = lane.cells.filter((cell) => "idle" in cell);
    const free = idle.find((cell) => cell.idle === "not lit") ?? idle[0];
    const cells = lane.cells.map((cell) =>
      "idle" in cell
        ? idleCell(cell, cell === free && { period: number, furnace: lane.furnace, heat: null })
        : meltCell(cell, lane, period, plan.words, lines),
    );
    const heats = plan.furnaces[position]?.heats;
    const name = lane.furnace && h("p.furnace", {}, lane.furnace);
    return h("div.lane", { "--heats": heats }, name, h("div.heats", {}, cells));
  });
  const row = h("div.period", { "data-period": number }, head, h("div.lanes", {}, lanes));
  row.classList.toggle("kept", isKept);
  row.classList.toggle("history", isHistory);
  return row;
}

/** @param {Target} target */
export function placeKey({ period, furnace, heat }) {
  return JSON.stringify([period, furnace, heat]);
}

/** @param {Idle} cell @param {Target | false} target */
function idleCell(cell, target) {
  const settings = { "--span": cell.heats.length, "data-place": target && placeKey(target) };
  const kind = cell.idle === "not lit" ? "" : "closed";
  return h(`div.cell.idle.${kind}`, settings, h("p", {}, capital(cell.idle)));
}

/**
 * @param {Melt} melt @param {Lane} lane @param {Period} period @param {Words} words
 * @param {Map<string, Line>} lines
 */
function meltCell(melt, lane, period, words, lines) {
  const waste = melt.waste && `${melt.waste} waste`;
  const label = [period.title, melt.name, melt.grade, melt.load, waste].filter(Boolean).join(", ");
  const head = h(
    "button.melt-head",
    { type: "button", tabindex: -1, "data-melt": melt.groups[0]?.ids[0], "aria-label": label },
    h("strong", {}, melt.grade),
    h("span.load", {}, melt.load),
    h("span.fill", { "--load": melt.fill[0], "--waste": melt.fill[1] }),
    waste && h("span.waste", {}, waste, melt.isOver && ", over the allowance"),
  );
  const target = { period: period.number, furnace: lane.furnace, heat: melt.heats[0] ?? null };
  const chips = melt.groups.map((group) => chip(group, period, words, lines.get(group.line)));
  return h(
    `div.cell.melt.${melt.isPoured ? "done" : ""}`,
    { "--span": melt.heats.length, "--hue": melt.hue, "data-place": placeKey(target) },
    head,
    h("div.chips", {}, chips),
  );
}

/** @param {Group} group @param {Period} period @param {Words} words @param {Line} [line] */
function chip(group, period, words, line) {
  const marks = marksOf(group, period, words);
  const said = [
    ...[group.names, line?.customer, line?.part, line?.what, group.holds],
    group.ships && `ships ${group.ships}`,
    ...marks.map((mark) => mark.text),
  ];
  const label = said.filter(Boolean).join(", ");
  return h(
    `button.chip.${marks.map((mark) => mark.name).join(".")}`,
    { type: "button", tabindex: -1, "data-id": group.ids[0], "aria-label": label, title: label },
    h("span.name", {}, group.line),
    group.ids.length > 1 && h("span.times", {}, `×${group.ids.length}`),
    marks.map(({ name, figure }) => h("span.mark", {}, icon(name), figure ? `${figure}` : "")),
  );
}
