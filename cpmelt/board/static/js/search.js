// Finding an order or a customer. Enter goes from one find to the next.

import { all, byId } from "./dom.js";
import { reveal } from "./grid.js";
import { indexOf, shownPlan } from "./store.js";

const query = /** @type {HTMLInputElement} */ (byId("query"));
/** @type {string[]} */
let finds = [];
let position = 0;

/** Case and accents do not count. @param {string} text */
function plain(text) {
  return text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();
}

export function drawFinds() {
  const [plan, wanted] = [shownPlan(), plain(query.value.trim())];
  byId("finder").hidden = !plan;
  if (!plan || (!wanted && !byId("found").textContent)) return;
  const { spots, lines } = indexOf(plan);
  /** @param {Spot} spot */
  const matches = ({ group }) => {
    const line = lines.get(group.line);
    return plain([group.line, ...group.ids, line?.customer, line?.part].join("\n")).includes(
      wanted,
    );
  };
  finds = wanted ? spots.filter(matches).flatMap((spot) => spot.group.ids.slice(0, 1)) : [];
  const found = new Set(finds);
  for (const chip of all(byId("periods"), ".chip"))
    chip.classList.toggle("found", found.has(chip.dataset.id ?? ""));
  byId("found").textContent = wanted && `${finds.length || "None"} found`;
}

/** @param {number} next */
function goTo(next) {
  position = (next + finds.length) % finds.length || 0;
  const id = finds[position];
  if (id !== undefined) reveal({ id, isMelt: false });
}

export function listenToSearch() {
  query.addEventListener("input", () => {
    drawFinds();
    goTo(0);
  });
  query.addEventListener("keydown", (event) => {
    if (event.key === "Enter") goTo(position + (event.shiftKey ? -1 : 1));
  });
}
