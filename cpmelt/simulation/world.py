"""The shop as the periods pass. It alone knows the orders that are still to come."""

from dataclasses import dataclass, replace

from cpmelt.orders.moves import moves
from cpmelt.orders.situation import Situation
from heuristics.problem import Ingot, InputError, Period, Plan, Problem, Result
from heuristics.problem.ingot import order_period, some_ids
from heuristics.problem.remainder import after

MOST_PERIODS = 520


@dataclass(frozen=True)
class Monday:
    """All that a policy is told: the open orders, last period's plan, and what has been ordered.

    After the last order, the book `is_closed`. `folder` is what the policy kept last period.
    """

    problem: Problem
    previous: Plan | None
    ordered: tuple[Ingot, ...]
    is_closed: bool
    folder: Situation | None = None


@dataclass(frozen=True)
class Decision:
    plan: Plan
    folder: Situation | None = None


@dataclass(frozen=True)
class World:
    """`problem` has the orders from period 1 on, each released as it came. `past` has the rest."""

    problem: Problem
    past: tuple[Ingot, ...]
    last_period: int

    @classmethod
    def of(cls, rules: Problem, book: tuple[Ingot, ...]) -> "World":
        """The orders of `book`, which all say when they came, in the shop and prices of `rules`."""
        words = rules.shop.words
        played = [ingot for ingot in book if order_period(ingot) >= 1]
        if not played:
            raise InputError(
                f"every order came before {words.period} 1, so there is nothing to play"
            )
        if (last := max(map(order_period, played))) > MOST_PERIODS:
            raise InputError(
                f"the last order came {words.during} {last:,}; at most {MOST_PERIODS} are played"
            )
        if early := [i for i in played if i.frozen and i.frozen < order_period(i)]:
            raise InputError(
                f"{some_ids(early, 5)}: frozen to a {words.period} before it was ordered"
            )
        ingots = tuple(replace(i, release=max(i.release, order_period(i))) for i in played)
        return cls(
            replace(rules, ingots=ingots), tuple(i for i in book if order_period(i) < 1), last
        )

    @property
    def periods(self) -> range:
        """The Mondays, of which the last has no new order and plans all that is left."""
        return range(1, self.last_period + 2)


class Play:
    """One policy's way through the world."""

    def __init__(self, world: World) -> None:
        self.world = world
        self.poured: list[Period] = []
        self.moves = 0
        self._plan: Plan | None = None
        self._folder: Situation | None = None

    def monday(self, period: int) -> Monday:
        world, done = self.world, {ingot.id for each in self.poured for ingot in each.ingots}
        arrived = [ingot for ingot in world.problem.ingots if order_period(ingot) <= period]
        still_open = tuple(ingot for ingot in arrived if ingot.id not in done)
        problem = after(replace(world.problem, ingots=still_open), self.poured, period)
        ordered = (*world.past, *arrived)
        return Monday(problem, self._plan, ordered, period > world.last_period, self._folder)

    def follow(self, decision: Decision, period: int) -> None:
        """Pour the plan's `period`, or all of it once no more orders come."""
        plan, self._folder = decision.plan, decision.folder
        self.moves += sum(bool(move.before) for move in moves(self._plan or Plan(), plan))
        last = period if period <= self.world.last_period else plan.last_period
        self.poured += [each for each in plan.periods if each.number <= last]
        self._plan = Plan(tuple(each for each in plan.periods if each.number > last))

    def result(self, name: str, seconds: float) -> Result:
        """Each Monday's plan kept the allowance for its own book, which the whole cannot show."""
        problem = replace(self.world.problem, max_waste=None)
        return Result.of(problem, Plan(tuple(self.poured)), name, seconds)
