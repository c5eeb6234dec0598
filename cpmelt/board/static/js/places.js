// The panel while pieces are held: the cheapest places, and a date to type.

import { button, h } from "./dom.js";
import { placeName, putBack, putDown } from "./holding.js";
import { sentence, tell } from "./notices.js";

const MOST_PLACES = 10;
// It outlasts the panel, which is drawn again as more places are judged.
const input = h("input", { type: "date", required: true });

/** @param {Held} held @param {Plan} plan */
export function places(held, plan) {
  const priced = held.offers.filter((offer) => offer.cost !== null);
  const served = new Set(priced.filter((o) => o.furnace !== null).map((offer) => offer.period));
  const ranked = priced
    .filter((offer) => offer.furnace !== null || !served.has(offer.period))
    .sort((a, b) => (a.cost ?? 0) - (b.cost ?? 0) || a.period - b.period);
  const items = ranked.slice(0, MOST_PLACES).map((offer) => {
    const name = h("span", {}, placeName(offer), h("small", {}, sentence(offer.reason)));
    return h(
      "li",
      {},
      button([name, h("strong", {}, offer.label)], () => putDown(offer)),
    );
  });
  const none = held.isComplete ? "No place takes it as the plan stands." : "Looking…";
  const cancel = button("Put back", putBack, { class: "quiet" });
  return [
    h("div.title", {}, h("h2", {}, `Move ${held.title}`), cancel),
    h("p.hint", {}, "Each place shows what it adds to the cost, or what forbids it."),
    h("h3", {}, "Cheapest places"),
    items.length > 0 ? h("ul.list", {}, items) : h("p", {}, none),
    held.isComplete && typedDate(plan),
  ];
}

/** @param {Plan} plan */
function typedDate(plan) {
  /** @param {Event} event */
  const onsubmit = (event) => {
    event.preventDefault();
    const days = (/** @type {Period} */ period) =>
      (Date.parse(input.value) - Date.parse(period.firstDay)) / 864e5;
    const length = plan.words.period === "week" ? 7 : 1;
    const found = plan.periods.find((period) => days(period) >= 0 && days(period) < length);
    if (found) putDown({ period: found.number, furnace: null, heat: null });
    else tell(`The board has no ${plan.words.period} with that date.`);
  };
  const label = h("label", {}, "Or type a date", input);
  return h("form.inline", { onsubmit }, label, h("button", {}, "Move there"));
}
