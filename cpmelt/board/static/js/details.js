// The panel for a piece or a melt: what it is, why it is so, and what can be done with it.

import { post } from "./api.js";
import { button, capital, count, fill, h, icon } from "./dom.js";
import { mayDrag } from "./dragging.js";
import { act, send } from "./folder.js";
import { loadOf, loadOfPieces } from "./holding.js";
import { pickUpByKey } from "./keyboard.js";
import { marksOf } from "./marks.js";
import { complain, saidList, tell } from "./notices.js";
import { canChange, change, indexOf, isOpen, page, spotOf } from "./store.js";

/** @param {Picked} picked @param {Plan} plan */
export function details(picked, plan) {
  const spot = spotOf(picked.id);
  if (!spot) return null;
  const close = button("Close", () => change({ picked: null }), { class: "quiet" });
  const title = picked.isMelt ? `${spot.melt.name}: ${spot.melt.grade}` : spot.group.names;
  const about = picked.isMelt ? aboutMelt : aboutPieces;
  return [h("div.title", {}, h("h2", {}, title), close), about(picked, spot, plan)];
}

/** @param {[string, Child][]} pairs */
function facts(pairs) {
  const known = pairs.filter(([, value]) => value);
  return h(
    "dl.facts",
    {},
    known.map(([name, value]) => [h("dt", {}, name), h("dd", {}, value)]),
  );
}

/** @param {Period} period */
function when({ title, date }) {
  return [title, date].filter(Boolean).join(", ");
}

/** @param {Picked} picked @param {Spot} spot @returns {Child} */
function aboutMelt(picked, spot) {
  const { melt, period } = spot;
  const ids = melt.groups.flatMap((group) => group.ids);
  return [
    facts([
      ["When", when(period)],
      ["Load", melt.load],
      ["Holds", melt.holds],
      ["Waste", melt.waste || "None"],
    ]),
    actions(spot, () => loadOf(picked) ?? { ids, title: melt.name }, null),
    Boolean(melt.waste) && isOpen(spot) && why("Why it is short", picked.id, true),
  ];
}

/** @param {Picked} picked @param {Spot} spot @param {Plan} plan @returns {Child} */
function aboutPieces(picked, spot, plan) {
  const { group, melt, period } = spot;
  const line = indexOf(plan).lines.get(group.line);
  const marks = marksOf(group, period, plan.words);
  const boxes = group.ids.map((value) => h("input", { type: "checkbox", checked: true, value }));
  const ticked = () => loadOfPieces(boxes.filter((box) => box.checked).map((box) => box.value));
  const whole = loadOf(picked, "line");
  const which = boxes.map((box, at) =>
    h("label", {}, box, box.value, h("small", {}, group.plates?.[at])),
  );
  return [
    facts([
      ["Customer", line?.customer],
      ["Part", line?.part],
      ["Each", line?.what],
      ["Holds", group.holds],
      ["Scrapped", Boolean(group.scrapped) && count(group.scrapped ?? 0, "casting")],
      [group.ships ? "Ship by" : "Due", line?.due],
      ["Ships", group.ships],
      ["Whole line", line?.ships !== group.ships && line?.ships && `Ships ${line.ships}`],
      ["Pour", `${when(period)}, ${melt.name}`],
      ["Plate", [...new Set(group.plates)].join(", ")],
      ["It is", marks.length > 0 && marks.map((mark) => h("p", {}, icon(mark.name), mark.text))],
    ]),
    boxes.length > 1 &&
      canChange() &&
      h("fieldset.which", {}, h("legend", {}, capital(plan.words.pieces)), which),
    actions(spot, ticked, whole && whole.ids.length > group.ids.length ? whole : null),
    group.holds && canChange() && scrapCastings(group),
    Boolean(group.late) && isOpen(spot) && why("Why it is late", group.ids.at(-1) ?? "", false),
  ];
}

/** Of the line, since its boxes are alike. @param {Group} group */
function scrapCastings({ line }) {
  const castings = h("input", { type: "number", min: 1, value: "1", required: true });
  /** @param {SubmitEvent} event */
  const onsubmit = (event) => {
    event.preventDefault();
    act("record", { answers: { scrapped: [`${line}=${castings.value}`] } });
  };
  const field = h("label.field", {}, "Castings of this line", castings);
  return h("form.actions", { onsubmit }, field, h("button", {}, "Scrap them"));
}

/** @param {Spot} spot @param {() => Load} load @param {Load | null} line */
function actions(spot, load, line) {
  if (!canChange()) return null;
  /** @param {string} label @param {(load: Load) => unknown} action */
  const task = (label, action) => button(label, () => load().ids.length > 0 && action(load()));
  /** @param {string} label @param {() => Load} what */
  const handle = (label, what) =>
    button(label, () => what().ids.length > 0 && pickUpByKey(what()), {
      class: "handle",
      onpointerdown: (/** @type {PointerEvent} */ event) => mayDrag(event, what()),
    });
  const isPinned = load().ids.every((id) => spotOf(id)?.group.isPinned);
  const [pin, pinned] = isPinned ? ["unpin", "Unpinned"] : ["pin", "Pinned"];
  /** @param {string} label @param {string} outcome */
  const record = (label, outcome) =>
    task(label, ({ ids, title }) => {
      const done = outcome === "poured" ? `Recorded the pour of ${title}.` : "";
      const sent = send("record", { answers: { [outcome]: ids } });
      sent.then(() => tell(page.board.job ? "" : done), complain);
    });
  return [
    isOpen(spot) &&
      h(
        "div.actions",
        {},
        handle("Move", load),
        line && handle("Move the whole line", () => line),
        task(capital(pin), ({ ids, title }) => act("pin", { [pin]: ids }, `${pinned} ${title}.`)),
      ),
    h("h3", {}, "What happened"),
    h(
      "div.actions",
      {},
      (isOpen(spot) || spot.group.isAssumed) && record("Poured", "poured"),
      record("Scrapped", "scrapped"),
      record("Missed", "not_poured"),
    ),
  ];
}

/** The server knows the reasons of the folder's plan alone. @param {string} title @param {string} id @param {boolean} ofMelt */
function why(title, id, ofMelt) {
  if (page.proposal) return null;
  const reasons = h("div", { "aria-live": "polite" }, h("p.hint", {}, "Looking…"));
  post("why", { state: page.board.state, id, ofMelt }).then(
    (said) => fill(reasons, saidList(said) || h("p", {}, "Nothing stands in its way.")),
    (error) => fill(reasons, saidList(error.faults)),
  );
  return [h("h3", {}, title), reasons];
}
