"""Every number that was chosen by measurement. None of them can make a plan or a bound wrong."""

from dataclasses import dataclass

from heuristics.problem import Problem
from heuristics.problem.ingot import total_mass


def has_small_pieces(problem: Problem) -> bool:
    """From five to a heat, counts say most of what matters, and the split into melts little."""
    return problem.shop.mean_heat.most * len(problem.ingots) >= 5 * (
        total_mass(problem.ingots) or 1
    )


# Pricing

PRICING_TOLERANCE = 1e-7
"""A reduced cost above minus this is the LP's rounding."""
COLUMNS_A_BUCKET = 3
"""More than one saves rounds; many more only slow the LP."""
COLUMNS_A_PIECE_TYPE, MOST_WAVES = 0.3, 12
"""A round prices again, without the ingots just used, until it has this many columns."""
CELLS_A_PIECE, MOST_FIRST_CELLS, MOST_TABLE_CELLS = 30, 3_000, 4_000_000
"""The knapsack table starts coarse, since the search behind it is exact. The last caps memory."""
CHEAP_TABLE_CELLS = 600_000
"""Tables of this size in all take less time than the rest of a round."""
FIRST_PRICING_NODES, MOST_PRICING_NODES = 2_000, 500_000
MOST_NODES_OF_MANY_PIECES, MANY_PIECES = 32_000, 30
"""For one grade and bucket. Early rounds need good columns, and only the last a proof.
Where a melt can hold many pieces, a longer search seldom ends either."""
NODES_A_LISTED_COLUMN = 30
"""Listing columns meets many that it later drops for cheaper ones."""

# The master problem

FIRST_SHORTAGE_COST = 200.0
"""For an unpoured ingot, in scaled costs: two empty heats. It rises while the LP still pays it."""
KEPT_COLUMNS_A_PIECE_TYPE, KEPT_COLUMNS_A_CHAINED_ROW = 5, 2
"""The LP is cut back to this when it has three times as many."""
ROUNDS_BETWEEN_CUTS, ROUNDS_BETWEEN_TRIMS, STALLED_ROUNDS = 2, 10, 10
"""Cuts come before pricing has converged, since they change which columns are wanted."""

LONG_DURATION = 8
"""A resource that is used for so many periods has all its rows from the start, in flow form."""

# Cuts

FUTILE_ROUNDS, FUTILE_SHARE, UNHURRIED_CUTS_SHARE = 4, 0.03, 0.15
"""Cutting stops when so many rounds close so little of the gap, after so much of its time."""
WORTHWHILE_EXCESS = 0.03
"""A cut that is broken by less moves the bound by next to nothing."""
MOST_HEAT_SIZES = 4
"""Of more furnaces, the heat cuts are made for so many sizes, spread from the largest down."""
USUAL_PLATE_ROWS = 6
"""CP-SAT gets the plate rows most often broken at once, since each refusal restarts it."""
ROUNDS_BEFORE_ROUNDING = 9
"""The other cuts do most of their good in these, and a neighbourhood gets no more."""
ROUNDING_TRIES_A_PIECE_TYPE, MOST_DIVISOR, LEAST_ROUNDING_EXCESS = 25, 8, 0.05
"""Each such cut slows the pricing, so a weak one is left out."""
MOST_PIECES_ROUNDED = 6
"""In a grade's usual melt. With more, the cuts gain less than the tree does in their time."""

# Branch and price

LEAF_SECONDS, LEAF_COLUMNS = 1.0, 2_000
"""For a node whose counts are all whole."""
FATHOMING_SECONDS, FATHOMING_SHARE, FATHOMING_RETREAT, FATHOMING_ADVANCE = 0.4, 0.75, 0.8, 1.1
"""For listing a node's columns in place of splitting it. Most that close at all take 0.1 s."""
STRONG_BRANCHES = (4, 10), (2, 2)
"""Counts tried before and new ones to try at a node: near the root, where it matters, and below."""
EARLY_NODES = 12
NODES_BETWEEN_TRIMS = 20
"""The branches of other nodes only slow the LP, but a new LP loses its basis."""
FRUITLESS_NODES = 12
"""Where many plans tie, no split lifts the bound. After so many, the tree gets less time."""
NODES_A_PROVER = 12
"""With so many open nodes each, the provers' shares are about equally hard."""

# The proof

ROOT_CUT_ROUNDS = 100
ROOT_SHARES = 0.7, 0.35
"""Of the time that is left. The second is for small pieces, where the compact model does better."""
MOST_REFINEMENTS = 3
"""Each doubles the single periods beyond the plan's. A shop that needs more is nearly shut."""
FRUITLESS_BURDEN = 12.0
"""How many times a second counts when a technique gains nothing."""
FIRST_ENUMERATION_COLUMNS, FIRST_ENUMERATION_SECONDS, MOST_ENUMERATION_COLUMNS = 1_500, 0.3, 30_000
PROOF_VARIETY, SEARCH_VARIETY = 0.001, 0.02
"""The share of the gap that each near copy adds to a column's place in a list."""
ENUMERATION_OVERSAMPLING = 3
"""A grade lists more than its share, since the cheapest columns are not spread evenly."""
FEW_PIECE_TYPE_BUCKETS = 14_000
MOST_PIECE_TYPE_BUCKETS = 500_000
PIECE_TYPE_BUCKETS_A_SECOND = 6_000
"""The first is about 550 forge ingots. Beyond the others, memory or time is too short for an LP."""


HURRIED_PLANS_SHARE = 4.0


def hurried_seconds(ingots: int, *, are_small: bool) -> float:
    """With less time, the plan is further from the best than the tree could lift the bound."""
    return max(0.025 * ingots, 0 if are_small else (ingots / 100) ** 2)


def plans_share(is_alone: bool, stalled_seconds: float, idle_seconds: float) -> float:
    """The time that a prover gives to plans for each second of proving."""
    if is_alone:
        return 1.0 if idle_seconds < 1.0 or stalled_seconds > 2.0 else 0.3
    return 0.0 if stalled_seconds < 4.0 else 1.0


# Annealing

COOLINGS = (0.06, 0.01, 0.0), (0.03, 0.004, 0.15), (0.015, 0.002, 0.0), (0.003, 0.0003, 0.5)
"""Hot, cold and concavity, in the cost of an empty heat. The last is for pure bin packing."""
COOLING_OF_LARGE_PIECES = 0.13, 0.015
"""It comes first where a heat has few pieces, since each move then changes the cost by more.
A book of many ingots does not settle again from such a heat."""
COOLINGS_BY_LATENESS = (0.5, 0.02), (0.02, 0.001)
"""In the cost of a usual late period, where that is far from the usual share of an empty heat."""
COOLING_BY_DURATION = 0.15, 0.01
"""In the cost of being late for as long as a resource is usually used."""
MOST_SPARE_STOCK = 40
"""Of a piece type, in one anneal. The kernel looks through them for a free one."""
QUENCH_SHARE = 0.04
PENALISED_HEAT, LENIENT_SHARE = 0.63, 0.88
"""Of a penalised anneal: its heat against the usual, and the share in which penalties may fade."""
PENALISED_SECONDS_AN_INGOT, PENALISED_GROWTH, MOST_PENALISED_SHARE = 0.0015, 1.5, 0.75
"""For the first. Each later one is longer, since a long one beats the best of a few short ones."""
REPAIR_HEAT, REPAIR_SECONDS_AN_INGOT, REPAIRED_SHARES = 0.4, (4e-4, 9e-4), (0.4, 1.0)
"""A cool penalised anneal, of this share of the ingots."""
QUICK_SHARE, LONG_SHARE = 0.08, 0.55
"""The most of the time that is left for the quick anneal, and for the long one."""
OPERATORS_SECONDS_AN_INGOT = 0.003
"""In less, no other operator gains what a slower cooling does."""
LATER_ANNEAL_SECONDS, MOST_ANNEAL_GROWTH = 0.3, 10.0
"""Short ones find out which cooling suits the book."""
WINDOW_INGOTS, FEWEST_PERIODS_FOR_WINDOWS = (80, 240), 14
"""Heating a long plan as a whole undoes more than a short anneal can mend."""
CONTENDING_PERIODS = 4
"""A window lies around the dearest of so many periods."""
FEW_INGOTS = 70
"""In a book of this size the proof is the quickest way to the best plan too."""
MANY_INGOTS, MANY_SMALL_PIECES, STARVED_SECONDS_AN_INGOT = 1_000, 2_500, 0.004
"""With less time, annealing is far from done, so one anneal of the whole book gets all of it."""


def opening_anneal_seconds(ingots: int) -> tuple[float, float]:
    """Many books are solved by the quick one. A long plan gains most from one slow cooling."""
    return 1e-3 * ingots, 0.3 * (ingots / 100) ** 2


# Large-neighbourhood search, for frontiers


@dataclass(frozen=True)
class Depth:
    """How much one neighbourhood gets."""

    melts: float
    columns: int
    seconds: float
    cut_rounds: int
    time_share: float
    growth: float


DEPTHS = (
    Depth(melts=8, columns=250, seconds=0.15, cut_rounds=3, time_share=2, growth=1.03),
    Depth(melts=22, columns=600, seconds=0.6, cut_rounds=6, time_share=1, growth=1.05),
)
"""Many small exact ones pay best. A size grows while it is solved in vain."""
SHRINKING = 0.85
"""Of a size that was not solved in its time."""
SPARE_PERIODS, CONTENDING_MELTS = 12, 30
"""More periods only slow the LP. The focus is drawn from so many melts, by their cost."""
CLOSING_SHIFTS = 0, 0, 0, 0, 0, -1, -1, 1
"""Under an allowance, a few steps try the closing periods a period earlier or later."""

# Recombination

PARENTS_A_CHILD, RECENT_PARENTS, MOST_PARENTS = 3, 9, 24
"""So many come before each child, fill the gaps of a rounding, and lend their melts."""
GUIDED_SECONDS_AN_INGOT = 7e-4
"""The placing of a rough plan's melts reads no clock, and it still needs an anneal."""
CROSSING_NOISE = 4.0
"""In scaled costs. Without it, every child of the same parents would be the same."""
DATING_SECONDS_AN_INGOT, DATING_COOLING, CHILD_COOLING = 1.5e-4, (2.0, 0.5), (1.0, 0.2)
"""Hot and cold, against the usual cold: for finding the melts' periods, and then for a child."""
PARENT_SECONDS_AN_INGOT, PARENT_HEATS = 8e-4, (0.5, 1.0)
"""Many short anneals beat a few long ones. Each starts so many times as hot as usual."""
ROUNDED_PARENTS, ROUNDED_HEAT = 0.8, 0.4
"""This share starts from the LP, and so much cooler that its melts survive."""

# The compact model

MOST_BOUND_VARIABLES = 8_000
"""Beyond this, a few seconds do not get far past the first LP."""
FIRST_COMPACT_BOUND_SECONDS = 1.5
"""CP-SAT's cuts at the root give most of the bound. Each later try is twice as long."""

# The final descent

PIECES_SEARCHED_IN_DOUBT = 4_000
"""Where the kernel doubts that the closing periods still are such, Python reads the whole plan."""

# Orders still to come

CLOSED_SHARE = 0.6
"""Of the time, for the plan and the bound of the known orders alone."""
OUTLOOK_SECONDS_AN_INGOT, LEAST_OUTLOOK_SECONDS = 5e-3, 0.08
"""The time for the expected cost of the periods in view."""
OUTLOOK_COOLINGS = (1.3, 0.3), (1.3, 0.3), (0.15, 0.1)
"""Against the usual cooling. The last finds the plain postponements in a plan of small pieces."""
LEAST_NET_SAVING = 1e-3
"""Less is rounding, and the first period of the plan for the known orders then stands."""

# Sharing out the time

MAIN_OPERATOR_SHARE = 3.0
"""An operator that suits the book has so many times the share of another."""
MOST_WORKERS, FEWEST_INGOTS_FOR_WORKERS, FEWEST_SECONDS_FOR_WORKERS = 32, 20, 1.5
"""A worker takes half a second to load, and each hears of every gain."""
SECONDS_FOR_A_THREAD, MOST_INGOTS_FOR_A_THREAD = (0.3, 4.0), 2_000
"""In a longer search or a larger book, too much of the work is Python's."""
MOST_FAVOUR = 4
"""The operator that pays best gets this much more time than one that does not pay."""
IMPROVER_MEMORY_SECONDS, NEIGHBOURHOOD_MEMORY_SECONDS = 3.0, 0.7
HOPELESS_SECONDS_AN_INGOT = 0.05
"""Where the proof can do no more, the search ends after so long with no gain."""
START_SHARE, MOST_START_SECONDS = 0.05, 1.0
"""The first anneal undoes most of the start, so its periods get little time."""
RESERVE_SECONDS_AN_INGOT = 1.2e-4
"""Kept back for stopping the workers, breaking ties, the final descent and the audit."""
