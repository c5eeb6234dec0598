"""The shop as the weeks pass. It alone knows the orders that are still to come."""

from dataclasses import dataclass, replace

from cpmelt.orders.moves import moves
from cpmelt.orders.situation import Situation
from heuristics.problem import Ingot, InputError, Plan, Problem, Result, Week
from heuristics.problem.ingot import order_week, some_ids

MOST_WEEKS = 520


@dataclass(frozen=True)
class Monday:
    """All that a policy is told: the open orders, last week's plan, and what has been ordered.

    After the last order, the book `is_closed`. `folder` is what the policy kept last week.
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
    """`problem` has the orders from week 1 on, each released when it came. `past` has the rest."""

    problem: Problem
    past: tuple[Ingot, ...]
    last_week: int

    @classmethod
    def of(cls, rules: Problem, book: tuple[Ingot, ...]) -> "World":
        """The orders of `book`, which all say when they came, in the shop and prices of `rules`."""
        played = [ingot for ingot in book if order_week(ingot) >= 1]
        if not played:
            raise InputError("every order came before week 1, so there is nothing to play")
        if (last := max(map(order_week, played))) > MOST_WEEKS:
            raise InputError(
                f"the last order came in week {last:,}; at most {MOST_WEEKS} are played"
            )
        if early := [i for i in played if i.frozen and i.frozen < order_week(i)]:
            raise InputError(f"{some_ids(early, 5)}: frozen to a week before it was ordered")
        ingots = tuple(replace(i, release=max(i.release, order_week(i))) for i in played)
        return cls(replace(rules, ingots=ingots), tuple(i for i in book if order_week(i) < 1), last)

    @property
    def weeks(self) -> range:
        """The Mondays, of which the last has no new order and plans all that is left."""
        return range(1, self.last_week + 2)


class Play:
    """One policy's way through the world."""

    def __init__(self, world: World) -> None:
        self.world = world
        self.poured: list[Week] = []
        self.moves = 0
        self._plan: Plan | None = None
        self._folder: Situation | None = None

    def monday(self, week: int) -> Monday:
        world, done = self.world, {ingot.id for each in self.poured for ingot in each.ingots}
        arrived = [ingot for ingot in world.problem.ingots if order_week(ingot) <= week]
        still_open = tuple(ingot for ingot in arrived if ingot.id not in done)
        problem = replace(world.problem, ingots=still_open, first_week=week)
        ordered = (*world.past, *arrived)
        return Monday(problem, self._plan, ordered, week > world.last_week, self._folder)

    def follow(self, decision: Decision, week: int) -> None:
        """Pour the plan's `week`, or all of it once no more orders come."""
        plan, self._folder = decision.plan, decision.folder
        self.moves += sum(bool(move.before) for move in moves(self._plan or Plan(), plan))
        last = week if week <= self.world.last_week else plan.last_week
        self.poured += [each for each in plan.weeks if each.number <= last]
        self._plan = Plan(tuple(each for each in plan.weeks if each.number > last))

    def result(self, name: str, seconds: float) -> Result:
        """Each Monday's plan kept the allowance for its own book, which the whole cannot show."""
        problem = replace(self.world.problem, max_waste=None)
        return Result.of(problem, Plan(tuple(self.poured)), name, seconds)
