// The panel for a search: its progress, and then what it proposes.

import { get, post } from "./api.js";
import { button, fill, h, svg } from "./dom.js";
import { act } from "./folder.js";
import { askAbout, isAtHand } from "./intake.js";
import { complain, saidList } from "./notices.js";
import { change, page } from "./store.js";
import { table } from "./tables.js";

const FOLLOW_MS = 250;
const DOING = {
  export: "Planning the export",
  improve: "Improving the plan",
  try: "Trying your change",
  record: "Planning it again",
  quote: "Looking for a date",
  "trade-offs": "Trading waste against lateness",
};
const live = h("div.live");
let followed = "";

/** Whichever tab has started it. */
export async function followJob() {
  let { job } = page.board;
  if (!job || job.id === followed) return;
  followed = job.id;
  change({ picked: null });
  try {
    while (!job.isDone) {
      drawLive(job);
      await new Promise((resolve) => setTimeout(resolve, FOLLOW_MS));
      /** @type {Job | null} */
      const now = await get("job");
      if (now?.id !== job.id || page.board.job?.id !== job.id) return;
      job = now;
    }
    if (job.choices.length > 0) await show(job, 0);
    else change({ board: { ...page.board, job } });
    if (job.faults.length > 0 && job.kind === "export" && isAtHand()) askAbout(job.faults);
  } catch (error) {
    if (page.board.job?.id === job.id) complain(error);
  }
}

/** @param {Job} job @param {number} choice */
async function show(job, choice) {
  /** @type {Proposal} */
  const proposal = await post("job/show", { job: job.id, choice });
  if (page.board.job?.id !== job.id) return;
  const board = { ...page.board, job };
  change({ board, picked: null, proposal: { ...proposal, job: job.id, choice } });
}

/** @param {Job} job */
function drawLive({ cost, costs, seconds }) {
  const [least, most] = [Math.min(...costs), Math.max(...costs)];
  const points = costs.map((each, at) => {
    const height = (each - least) / (most - least || 1);
    return `${(100 * at) / (costs.length - 1 || 1)},${38 - 36 * height}`;
  });
  const shape = { viewBox: "0 0 100 40", preserveAspectRatio: "none", "aria-hidden": "true" };
  fill(
    live,
    cost && h("p", {}, "Lowest cost so far", h("strong", {}, cost)),
    costs.length > 1 && svg("svg", shape, svg("polyline", { points: points.join(" ") })),
    h("p.hint", {}, `${seconds} s. What has been poured is left out.`),
  );
}

/** @param {Job} job */
export function jobPanel(job) {
  const leave = () => act("job/leave", { job: job.id }, "Nothing has been changed.");
  if (job.isDone && job.choices.length === 0) {
    const reasons = saidList(job.faults) || h("p", {}, "No plan was found.");
    const heading = h("h2", {}, "Nothing has been changed");
    return [h("div.fault", {}, heading, reasons), h("div.actions", {}, button("Close", leave))];
  }
  if (page.proposal) return proposalPanel(job, page.proposal, leave);
  const stop = () => post("job/stop", { job: job.id }).catch(complain);
  return [
    h("h2", {}, DOING[job.kind]),
    h("progress", { "aria-label": DOING[job.kind] }),
    live,
    h("div.actions", {}, button("Stop", stop, { class: "main", "data-first": true })),
    h("p.hint", {}, "Stop gives the best so far. Nothing is saved until you take it."),
  ];
}

/** @param {Job} job @param {Proposal & {choice: number}} proposal @param {() => void} leave */
function proposalPanel(job, proposal, leave) {
  /** @param {number} choice @param {string} label @param {string} done */
  const take = (choice, label, done) =>
    button(label, () => act("job/take", { job: job.id, choice }, done), {
      class: "main",
      "data-first": choice === proposal.choice,
    });
  const isQuote = job.kind === "quote";
  const cards = job.choices.map(({ title, remarks }, choice) => {
    const settings = { "aria-pressed": `${choice === proposal.choice}` };
    return h(
      "li",
      {},
      button(title, () => show(job, choice).catch(complain), settings),
      saidList(remarks),
      isQuote && take(choice, "Promise", `Promised. ${title}.`),
    );
  });
  const [only] = isQuote || job.choices.length > 1 ? [] : job.choices;
  const isNoNews = proposal.isSame && job.kind === "improve";
  const several = isQuote ? "Dates for this order" : "Choose a plan";
  const open = only?.remarks.filter((remark) => remark.answers.length > 0) ?? [];
  const reread = job.kind === "export" && isAtHand();
  return [
    h("h2", {}, isNoNews ? "No better plan was found" : (only?.title ?? several)),
    h(
      "div.actions",
      {},
      !isQuote && !isNoNews && take(proposal.choice, "Take", "The proposal is now the plan."),
      button(isNoNews ? "Close" : "Leave", leave, { "data-first": isNoNews }),
      reread && button("Date and columns", () => askAbout(open), { class: "quiet" }),
    ),
    !only && h("ul.choices", {}, cards),
    proposal.verdict && h("p", {}, proposal.verdict),
    table(proposal.balance),
    saidList([...(only?.remarks ?? []), ...proposal.plan.remarks]),
    table(proposal.changes),
    proposal.moreChanges > 0 && h("p.hint", {}, `And ${proposal.moreChanges} more on the board.`),
  ];
}
