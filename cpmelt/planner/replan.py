"""Planning a changed book again, around its history and its kept weeks."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from decimal import Decimal

from cpmelt.forecast.outlook import Outlook
from cpmelt.methods import Effort
from cpmelt.orders.balance import balance, changed_fields, changes
from cpmelt.orders.changes import Changes, Entry
from cpmelt.orders.dossier import Dossier
from cpmelt.orders.lines import plan_with_ingots
from cpmelt.orders.matching import Match
from cpmelt.planner.deadlines import fortune, with_deadlines
from cpmelt.planner.kept_weeks import Replanner
from cpmelt.planner.moves import Move, made_later, moves
from heuristics.frozen import check_frozen
from heuristics.problem import Budget, Ingot, Plan, Problem, Result, measure
from heuristics.problem.amounts import from_millionths
from heuristics.problem.figures import total_cost
from heuristics.problem.result import OnProgress

REPLAN_SECONDS = 8.0
# The share of the time for finding out what the kept weeks cost.
_PRICING = 0.35


@dataclass(frozen=True)
class Relief:
    """A plan was found that keeps less: it `saves` so much, and the `late` ingots are less late.

    With `filling`, nothing in the kept weeks moves. `moves` counts the ingots that change week.
    """

    filling: bool
    saves: Decimal
    late: tuple[Ingot, ...]
    moves: int


@dataclass(frozen=True)
class Replan:
    """The new plan and what changed.

    `open_weeks` is the solve of the weeks after the kept ones: its objective counts the moves, and
    its bound holds for those weeks. `broken_weeks` says why a kept week could not stay as it was.
    """

    result: Result
    open_weeks: Result
    moved: tuple[Move, ...]
    new: tuple[Move, ...]
    cancelled: tuple[Move, ...]
    changed: tuple[Ingot, ...]
    broken_weeks: Mapping[int, tuple[str, ...]]
    reliefs: tuple[Relief, ...]
    not_made_again: tuple[Ingot, ...]
    dossier: Dossier

    @property
    def balance(self) -> tuple[Entry, ...]:
        return (self.dossier.changes or Changes()).balance


def replan(
    problem: Problem,
    found: Match,
    history: Plan,
    keep: int,
    fill_kept: bool,
    method: str,
    effort: Effort,
    budget: Budget,
    outlook: Outlook | None = None,
    on_progress: OnProgress | None = None,
) -> Replan:
    """Plan the open ingots of `problem`, holding `keep` weeks from its first."""
    check_frozen(problem)
    started, old, promises = budget.elapsed, found.plan.ahead, _promises(found)
    changed = tuple(changed_fields(found))
    fresh = problem.by_id.keys() - old.week_of().keys() | {ingot.id for ingot in changed}
    pressed = with_deadlines(problem, promises, fortune(problem, old))
    replanner = Replanner(pressed, old, fresh, promises, method, effort, outlook)
    share = budget.at_most((1 - _PRICING * bool(keep)) * budget.remaining)
    around = replanner.plan(keep, fill_kept, share, on_progress=on_progress)
    ahead = plan_with_ingots(around.plan, problem.by_id)
    reliefs = tuple(_reliefs(problem, replanner, ahead, fill_kept, budget))
    plan = replace(ahead, weeks=history.weeks + ahead.weeks, history_until=history.history_until)
    result = Result.of(problem, plan, f"replan ({method})", budget.elapsed - started)
    before, now = found.plan.week_of(), ahead.week_of()
    open_weeks = _at_true_prices(around.solved.result, problem, promises)
    later = Plan(tuple(week for week in ahead.weeks if week.number > ahead.kept_until))
    waiting = around.solved.waiting(open_weeks.problem, later)
    return Replan(
        result=replace(result, interrupted=budget.cancelled),
        open_weeks=open_weeks,
        moved=tuple(m for m in moves(found.plan, ahead) if m.before and m.after),
        new=tuple(Move(i, None, now[i.id]) for i in found.new),
        cancelled=tuple(Move(i, before.get(i.id), None) for i in found.cancelled),
        changed=changed,
        broken_weeks=around.broken,
        reliefs=reliefs,
        not_made_again=tuple(found.not_made_again),
        dossier=replace(_carried_on(found, plan, promises), waiting=waiting),
    )


def _promises(found: Match) -> dict[str, int]:
    """The promises for open pieces. One that is made for a scrapped piece inherits its promise."""
    promised = found.dossier.promises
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


def _carried_on(found: Match, plan: Plan, promises: Mapping[str, int]) -> Dossier:
    dossier, ids = found.dossier, {ingot.id for ingot in plan.ingots}
    return replace(
        dossier,
        promises=promises,
        written_off=frozenset(pour.ingot.id for _, _, pour in plan.pours() if pour.failed),
        notes={id_: notes for id_, notes in dossier.notes.items() if id_ in ids},
        changes=Changes(balance(found, plan), changes(found, plan)),
    )


def _reliefs(
    problem: Problem, replanner: Replanner, plan: Plan, fill_kept: bool, budget: Budget
) -> Iterator[Relief]:
    """If anything is later than it must be, plan with the kept weeks filled, and with none."""
    first, last = problem.first_week, plan.kept_until
    if last < first or not any(
        week.number > max(p.ingot.due, problem.release(p.ingot), first)
        for week, _, p in plan.pours()
    ):
        return
    with_moves = replace(replanner.problem, previous_weeks=replanner.old.week_of())

    def objective(candidate: Plan) -> Decimal:
        weeks = plan_with_ingots(candidate, with_moves.by_id).weeks
        return from_millionths(total_cost(with_moves, weeks))

    best = plan
    for filling in (True, False)[fill_kept:]:
        if budget.cancelled:
            return
        share = budget.at_most(budget.remaining / (1 + filling))
        other = replanner.plan((last - first + 1) * filling, filling, share, best).plan
        other = plan_with_ingots(other, problem.by_id)
        late = made_later(problem.ingots, other, plan)
        # A gain in the later weeks alone would come from the extra time, not from keeping less.
        weeks = [week for m in moves(plan, other) for week in (m.before, m.after) if week]
        if late and min(weeks) <= last and objective(other) < objective(best):
            saves = measure(problem, plan.weeks).cost - measure(problem, other.weeks).cost
            shifted = sum(bool(m.before and m.after) for m in moves(replanner.old, other))
            yield Relief(filling, saves, late, shifted)
            best = other
