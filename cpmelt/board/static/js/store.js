// What the page shows. Each part draws itself from this, whenever it changes.

export const page = {
  board: /** @type {Board} */ (/** @type {unknown} */ (null)),
  /** The job's choice that is shown in place of the folder's plan. */
  proposal: /** @type {(Proposal & {job: string, choice: number}) | null} */ (null),
  picked: /** @type {Picked | null} */ (null),
  held: /** @type {Held | null} */ (null),
  showsHistory: false,
};

/** @type {(() => void)[]} */
const listeners = [];

/** @param {(() => void)[]} more */
export function onChange(...more) {
  listeners.push(...more);
}

/** @param {Partial<typeof page>} changed */
export function change(changed) {
  Object.assign(page, changed);
  if (page.proposal?.job !== page.board.job?.id) page.proposal = null;
  if (page.held?.state !== page.board.state || page.board.job) page.held = null;
  if (page.picked && !spotOf(page.picked.id)) page.picked = null;
  for (const listener of listeners) listener();
}

export function shownPlan() {
  return page.proposal?.plan ?? page.board.plan;
}

/** A search works from the plan as it stands, so that plan has to wait. */
export function canChange() {
  return Boolean(page.board.plan) && !page.board.job;
}

/** @type {WeakMap<Plan, {spots: Spot[], byId: Map<string, Spot>, lines: Map<string, Line>}>} */
const indexes = new WeakMap();

/** @param {Plan} plan */
export function indexOf(plan) {
  let index = indexes.get(plan);
  if (!index) {
    const spots = plan.periods.flatMap(spotsIn);
    const byId = new Map(spots.flatMap((spot) => spot.group.ids.map((id) => [id, spot])));
    index = { spots, byId, lines: new Map(plan.lines) };
    indexes.set(plan, index);
  }
  return index;
}

/** @param {Period} period @returns {Spot[]} */
function spotsIn(period) {
  return period.lanes.flatMap((lane) =>
    lane.cells.flatMap((melt) =>
      "groups" in melt ? melt.groups.map((group) => ({ period, lane, melt, group })) : [],
    ),
  );
}

/** @param {string} id */
export function spotOf(id) {
  const plan = shownPlan();
  return plan ? indexOf(plan).byId.get(id) : undefined;
}

/** @param {Spot} spot */
export function isOpen(spot) {
  return !spot.period.isHistory && !spot.melt.isPoured;
}
