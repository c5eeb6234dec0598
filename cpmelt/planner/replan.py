"""Planning a changed book again, around its history and its kept weeks."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from cpmelt.forecast.outlook import outlook_of
from cpmelt.options.option import whole_option
from cpmelt.orders.balance import balance, changed_fields, changes
from cpmelt.orders.changes import Changes, Entry
from cpmelt.orders.history import closed, on_record
from cpmelt.orders.lines import plan_with_ingots
from cpmelt.orders.matching import Match, match
from cpmelt.orders.promises import dropped
from cpmelt.orders.situation import Situation
from cpmelt.planner.deadlines import fortune, with_deadlines
from cpmelt.planner.kept_weeks import Replanner
from cpmelt.planner.moves import Move, moves
from cpmelt.planner.reliefs import Relief, reliefs_for
from cpmelt.planner.remarks import of_broken_weeks, of_lost_pieces, of_reliefs
from heuristics.frozen import check_frozen
from heuristics.problem import Ingot, Plan, Problem, Result
from heuristics.problem.limits import MAX_WEEK
from heuristics.problem.plan import Outcome

REPLAN_SECONDS = 8.0
KEEP = 2
# The share of the time for finding out what the kept weeks cost.
_PRICING = 0.35


@dataclass(frozen=True)
class Replan:
    """The new plan and what changed.

    `open_weeks` is the solve of the weeks after the kept ones: its objective counts the moves, and
    its bound holds for those weeks. `broken_weeks` says why a kept week could not stay as it was.
    """

    situation: Situation
    open_weeks: Result
    moved: tuple[Move, ...]
    new: tuple[Move, ...]
    cancelled: tuple[Move, ...]
    changed: tuple[Ingot, ...]
    broken_weeks: Mapping[int, tuple[str, ...]]
    reliefs: tuple[Relief, ...]
    not_made_again: tuple[Ingot, ...]

    @property
    def result(self) -> Result:
        return self.situation.result

    @property
    def dossier(self) -> Situation:
        """The released name."""
        return self.situation

    @property
    def balance(self) -> tuple[Entry, ...]:
        return (self.situation.changes or Changes()).balance


def replan(situation: Situation, first_week: int) -> Replan:
    """Plan today's book from `first_week` on. The plan's earlier weeks become history."""
    options, saved = situation.options, situation.plan
    said: dict[Outcome, Sequence[str]] = {
        "scrapped": options.scrapped or (),
        "not poured": options.not_poured or (),
    }
    situation = replace(situation, plan=closed(saved, first_week, said))
    found = match(dropped(situation, options.drop_promise or ()), saved.history_until)
    problem = found.situation.problem_of(found.ingots)
    keep = whole_option(
        "keep", KEEP if options.keep is None else options.keep, 0, MAX_WEEK - first_week
    )
    fill_kept, method, effort = bool(options.fill_kept), options.method or "horizon", options.effort
    outlook = outlook_of(problem, situation.record, first_week, 0 if fill_kept else keep)
    shop_then, returned = situation.origin.shop or situation.shop, {i.id for i in found.returned}
    history = on_record(found.plan.history, shop_then, returned)
    budget, on_progress = options.budget(REPLAN_SECONDS), options.on_progress
    check_frozen(problem)
    started, old, promises = budget.elapsed, found.plan.ahead, _promises(found)
    changed = tuple(changed_fields(found))
    fresh = problem.by_id.keys() - old.week_of().keys() | {ingot.id for ingot in changed}
    pressed = with_deadlines(problem, promises, fortune(problem, old))
    replanner = Replanner(pressed, old, fresh, promises, method, effort, outlook)
    share = budget.at_most((1 - _PRICING * bool(keep)) * budget.remaining)
    around = replanner.plan(keep, fill_kept, share, on_progress=on_progress)
    ahead = plan_with_ingots(around.plan, problem.by_id)
    reliefs = tuple(reliefs_for(problem, replanner, ahead, fill_kept, budget))
    plan = replace(ahead, weeks=history.weeks + ahead.weeks, history_until=history.history_until)
    result = Result.of(problem, plan, f"replan ({method})", budget.elapsed - started)
    before, now = found.plan.week_of(), ahead.week_of()
    open_weeks = _at_true_prices(around.solved.result, problem, promises)
    later = Plan(tuple(week for week in ahead.weeks if week.number > ahead.kept_until))
    waiting = around.solved.waiting(open_weeks.problem, later)
    remarks = (
        *of_lost_pieces(found.not_made_again),
        *of_broken_weeks(around.broken),
        *of_reliefs(plan, reliefs, situation.money),
    )
    after = _carried_on(found, replace(result, interrupted=budget.cancelled), promises, remarks)
    return Replan(
        situation=replace(after, waiting=waiting),
        open_weeks=open_weeks,
        moved=tuple(m for m in moves(found.plan, ahead) if m.before and m.after),
        new=tuple(Move(i, None, now[i.id]) for i in found.new),
        cancelled=tuple(Move(i, before.get(i.id), None) for i in found.cancelled),
        changed=changed,
        broken_weeks=around.broken,
        reliefs=reliefs,
        not_made_again=tuple(found.not_made_again),
    )


def _promises(found: Match) -> dict[str, int]:
    """The promises for open pieces. One that is made for a scrapped piece inherits its promise."""
    promised = found.situation.promises
    heirs = ((ingot.id, found.replaced.get(ingot.id, ingot).id) for ingot in found.ingots)
    return {id_: promised[old] for id_, old in heirs if old in promised}


def _at_true_prices(solved: Result, problem: Problem, promises: Mapping[str, int]) -> Result:
    """Without the price that held the promises. The bound stays only if it left nothing out."""
    ingots = tuple(problem.by_id[ingot.id] for ingot in solved.problem.ingots)
    true = replace(solved.problem, ingots=ingots, costs=problem.costs)
    plan = plan_with_ingots(solved.plan, true.by_id)
    result = Result.of(true, plan, solved.method, solved.seconds) if promises else solved
    alike = solved.problem.costs == problem.costs and result.objective == solved.objective
    return replace(result, bound=solved.bound) if alike else result


def _carried_on(
    found: Match, result: Result, promises: Mapping[str, int], remarks: tuple[str, ...]
) -> Situation:
    situation, plan = found.situation, result.plan
    ids = {ingot.id for ingot in plan.ingots}
    return replace(
        situation.with_result(result),
        promises=promises,
        written_off=frozenset(pour.ingot.id for _, _, pour in plan.pours() if pour.failed),
        notes={id_: notes for id_, notes in situation.notes.items() if id_ in ids},
        changes=Changes(balance(found, plan), changes(found, plan), remarks),
    )
