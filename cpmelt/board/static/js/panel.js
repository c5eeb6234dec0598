// The panel beside the plan. It is drawn again only if its subject changes, so that focus stays.

import { details } from "./details.js";
import { all, byId, fill, h } from "./dom.js";
import { jobPanel } from "./job.js";
import { overview } from "./overview.js";
import { places } from "./places.js";
import { page, shownPlan } from "./store.js";

let drawn = "";
let drawnJob = "";

export function drawPanel() {
  const [panel, plan, { board, held, picked, proposal }] = [byId("panel"), shownPlan(), page];
  const job = board.job ? `${board.job.id} ${board.job.isDone} ${Boolean(proposal)}` : "";
  const holding = held && [held.ids, held.offers.length];
  const subject = JSON.stringify([board.state, job, proposal?.choice, picked, holding]);
  panel.hidden = !plan && !board.job;
  panel.classList.toggle("wide", Boolean(proposal));
  if (subject === drawn) return;
  const focused = all(panel, ":focus")[0];
  if (held && plan) fill(panel, places(held, plan));
  else {
    const about = plan && picked && h("div.about", {}, details(picked, plan));
    fill(panel, about, board.job ? jobPanel(board.job) : !about && plan && overview(plan));
  }
  panel.scrollTop = 0;
  const first = job !== drawnJob && all(panel, "[data-first]")[0];
  const alike = all(panel, "button").find((each) => each.textContent === focused?.textContent);
  const next = first || (focused?.isConnected ? focused : focused && (alike ?? panel));
  if (!document.querySelector("dialog[open]")) next?.focus();
  [drawn, drawnJob] = [subject, job];
}
