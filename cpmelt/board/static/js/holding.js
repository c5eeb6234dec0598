// Picking pieces up, showing what each place would cost, and putting them down.

import { post } from "./api.js";
import { all, byId, count, h, icon } from "./dom.js";
import { act } from "./folder.js";
import { elementOf, rowOf } from "./grid.js";
import { complain, sentence, tell } from "./notices.js";
import { placeKey } from "./period.js";
import { canChange, change, indexOf, isOpen, page, spotOf } from "./store.js";

const PERIODS_AT_ONCE = 16;
/** @type {WeakMap<Element, Offer>} */
const offers = new WeakMap();
/** @type {{held: Held | null, offers: number}} */
let drawn = { held: null, offers: 0 };

/** @param {Picked} picked @param {"one" | "line" | "as shown"} extent @returns {Load | null} */
export function loadOf({ id, isMelt }, extent = "as shown") {
  const [spot, plan] = [spotOf(id), page.board.plan];
  if (!spot || !plan || !canChange() || !isOpen(spot)) return null;
  const { group, melt, period } = spot;
  if (isMelt) {
    const ids = melt.groups.flatMap((each) => each.ids);
    return { ids, title: `the ${melt.grade} melt of ${period.title.toLowerCase()}` };
  }
  if (extent === "one") return loadOfPieces(group.ids.slice(-1));
  if (extent === "as shown") return { ids: group.ids, title: group.names };
  const ofLine = indexOf(plan).spots.filter((each) => each.group.line === group.line);
  const ids = ofLine.filter(isOpen).flatMap((each) => each.group.ids);
  return { ids, title: `all of ${group.line}` };
}

/** @param {string[]} ids @returns {Load} */
export function loadOfPieces(ids) {
  const { piece, pieces } = page.board.plan?.words ?? { piece: "piece", pieces: "pieces" };
  return { ids, title: ids.length > 3 ? count(ids.length, piece, pieces) : ids.join(", ") };
}

/** The rows in view are asked for first. @param {Load} load @param {() => void} [onFirstOffers] */
export async function pickUp(load, onFirstOffers) {
  const view = byId("plan").getBoundingClientRect();
  const rows = all(byId("periods"), ".period:not(.history)").map((row) => {
    const { top, bottom } = row.getBoundingClientRect();
    const distance = Math.max(0, view.top - bottom, top - view.bottom);
    return { number: Number(row.dataset.period), distance };
  });
  const periods = rows.sort((a, b) => a.distance - b.distance).map((row) => row.number);
  let size = rows.filter((row) => row.distance === 0).length || 1;
  /** @type {Held} */
  const held = { ...load, state: page.board.state, offers: [], isComplete: false };
  change({ held });
  try {
    while (page.held === held && !held.isComplete) {
      const isFirst = held.offers.length === 0;
      const asked = { state: held.state, ids: held.ids, periods: periods.splice(0, size) };
      held.offers.push(...(await post("places", asked)));
      [held.isComplete, size] = [periods.length === 0, PERIODS_AT_ONCE];
      change({});
      if (isFirst && page.held === held) onFirstOffers?.();
    }
    await lookAgain(held);
  } catch (error) {
    if (page.held !== held) return;
    putBack();
    complain(error);
  }
}

/** At the periods that the quick look has left open. @param {Held} held */
async function lookAgain(held) {
  const open = held.offers.filter((o) => o.furnace === null && o.cost === null && !o.isBarred);
  for (const { period } of open) {
    if (page.held !== held) return;
    const asked = { state: held.state, ids: held.ids, periods: [period], again: true };
    held.offers.push((await post("places", asked))[0]);
    change({});
  }
}

export function putBack() {
  const id = page.held?.ids[0];
  change({ held: null });
  if (id !== undefined) focusOn(id);
}

/** @param {string} id */
function focusOn(id) {
  const isMelt = Boolean(page.picked?.isMelt);
  if (document.activeElement === document.body) elementOf({ id, isMelt })?.focus();
}

/** A place whose offer has not come yet is judged by the server. @param {Target} target */
export async function putDown(target) {
  if (!page.held) return;
  const { ids, state, title } = page.held;
  const offer = page.held.offers.findLast((each) => placeKey(each) === placeKey(target));
  if (offer?.isBarred) return tell(`Not there: ${offer.reason}.`);
  change({ held: null });
  const { period, furnace, heat } = target;
  const when = `${page.board.plan?.words.period} ${period}`;
  await act("move", { state, ids, period, furnace, heat }, `Moved ${title} to ${when}.`);
  const [id] = ids;
  if (id === undefined) return;
  change({ picked: { id, isMelt: Boolean(page.picked?.isMelt) } });
  focusOn(id);
}

/** @param {Element} place @returns {Target} */
export function targetOf(place) {
  const [period, furnace, heat] = JSON.parse(place.getAttribute("data-place") ?? "");
  return { period, furnace, heat };
}

/** @param {Element | null | undefined} place */
export function offerAt(place) {
  return place ? offers.get(place.querySelector(":scope > .offer") ?? place) : undefined;
}

/** @param {Target} target */
export function placeName({ period, furnace, heat }) {
  const title = page.board.plan?.periods.find((each) => each.number === period)?.title;
  const where = furnace === null ? "best place" : heat ? `heat ${heat}` : "new melt";
  return `${title}, ${furnace ? `${furnace} ` : ""}${where}`;
}

export function drawOffers() {
  const { held } = page;
  if (held !== drawn.held) {
    for (const old of all(byId("periods"), ".offer")) old.remove();
    for (const old of all(byId("periods"), ".lifted")) old.classList.remove("lifted");
    byId("plan").classList.toggle("holding", Boolean(held));
    drawn = { held, offers: 0 };
  }
  if (!held) return;
  for (const id of held.ids) elementOf({ id, isMelt: false })?.classList.add("lifted");
  for (const offer of held.offers.slice(drawn.offers)) {
    const row = rowOf(offer.period);
    const places = row ? all(row, "[data-place]") : [];
    const place = places.find((each) => each.dataset.place === placeKey(offer));
    const [old, next] = [place?.querySelector(".offer"), badge(offer)];
    place?.append(next);
    if (old === document.activeElement) next.focus();
    old?.remove();
  }
  drawn.offers = held.offers.length;
}

/** @param {Offer} offer */
function badge(offer) {
  const { cost, isBarred, label, reason } = offer;
  const kind = isBarred ? "barred" : cost === null ? "unsure" : cost < 0 ? "saves" : "costs";
  const settings = {
    type: "button",
    tabindex: -1,
    title: sentence(reason),
    "aria-label": [`${placeName(offer)}: ${label}`, reason].filter(Boolean).join(", "),
    onclick: () => putDown(offer),
  };
  const element = h(
    `button.offer.${kind}`,
    settings,
    h("span", {}, isBarred && icon("barred"), label),
  );
  offers.set(element, offer);
  return element;
}
