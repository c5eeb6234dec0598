// Moving with the mouse, a pen or a finger.

import { around, byId, fill, h } from "./dom.js";
import { pickedBy } from "./grid.js";
import { loadOf, offerAt, pickUp, putBack, putDown, targetOf } from "./holding.js";
import { sentence } from "./notices.js";
import { change, page } from "./store.js";

const SLACK = 5;
const EDGE = 28;
const SCROLL_STEP = 14;

/** It starts a drag if the pointer moves before it is lifted. @param {PointerEvent} down @param {Load} load */
export function mayDrag(down, load, onStart = () => {}) {
  if (down.button !== 0) return;
  const ended = new AbortController();
  let [pointer, hasBegun] = [down, false];
  /** @param {"pointermove" | "pointerup" | "pointercancel"} type @param {(event: PointerEvent) => void} listener */
  const on = (type, listener) => addEventListener(type, listener, { signal: ended.signal });
  on("pointermove", (event) => {
    pointer = event;
    if (hasBegun || Math.hypot(event.x - down.x, event.y - down.y) < SLACK) return;
    hasBegun = true;
    onStart();
    pickUp(load);
    follow(load, () => pointer, ended.signal);
  });
  on("pointerup", (event) => {
    ended.abort();
    if (hasBegun) release(placeUnder(event));
  });
  on("pointercancel", () => {
    ended.abort();
    if (hasBegun) putBack();
  });
}

/** @param {PointerEvent} pointer */
function placeUnder({ x, y }) {
  const place = around(document.elementFromPoint(x, y), "[data-place]");
  const isHome = place?.querySelector(".lifted");
  return isHome || around(place, ".history") ? null : place;
}

/** @param {HTMLElement | null} place */
function release(place) {
  // The click that ends a drag is no click on what lies beneath.
  const swallow = (/** @type {Event} */ event) => event.stopPropagation();
  addEventListener("click", swallow, { capture: true });
  setTimeout(() => removeEventListener("click", swallow, { capture: true }));
  if (place) putDown(targetOf(place));
  if (page.held) putBack();
}

/** @param {Load} load @param {() => PointerEvent} pointer @param {AbortSignal} ended */
function follow(load, pointer, ended) {
  const [verdict, plan] = [h("p"), byId("plan")];
  const ghost = h("div.ghost", { "aria-hidden": "true" }, h("strong", {}, load.title), verdict);
  document.body.append(ghost);
  /** @type {HTMLElement | null} */
  let over = null;
  const frame = () => {
    over?.classList.remove("over");
    if (ended.aborted || !page.held) return ghost.remove();
    const { x, y } = pointer();
    over = placeUnder(pointer());
    over?.classList.add("over");
    const offer = offerAt(over);
    fill(verdict, offer && [offer.label, sentence(offer.reason)].filter(Boolean).join(" · "));
    ghost.style.translate = `${x + 14}px ${y + 14}px`;
    const [top, bottom] = [byId("above").getBoundingClientRect().bottom, innerHeight];
    if (x < plan.getBoundingClientRect().right)
      plan.scrollTop += SCROLL_STEP * (Number(y > bottom - EDGE) - Number(y < top));
    requestAnimationFrame(frame);
  };
  frame();
}

export function listenToPointer() {
  const periods = byId("periods");
  periods.addEventListener("pointerdown", (event) => {
    const picked = pickedBy(around(event.target, "button"));
    const extent = event.shiftKey ? "line" : event.ctrlKey || event.altKey ? "one" : "as shown";
    const load = picked && !page.held && loadOf(picked, extent);
    if (load) mayDrag(event, load, () => change({ picked }));
  });
  periods.addEventListener("click", (event) => {
    const picked = pickedBy(around(event.target, "button"));
    if (picked && !page.held) change({ picked });
  });
}
