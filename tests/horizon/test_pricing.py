"""What pricing proves about a bucket's melts when its search gives up."""

from random import Random

import numpy as np
import pytest

from cpmelt import Budget, PlateType, Problem, Shop
from cpmelt.horizon import tuning
from cpmelt.horizon.column_generation.pricing import Pricer
from cpmelt.horizon.formulation.buckets import Bucket
from cpmelt.horizon.formulation.rows import Rows, shop_rows
from cpmelt.horizon.formulation.subproblem import Subproblem
from cpmelt.instance.tables import Instance
from tests.shops import ingot

PLATES = (
    PlateType("A", 3, 4, (1, 2), open_runners=True),
    PlateType("B", 2, 2, (2, 3), open_runners=True),
    PlateType("C", 9, 1, (4, 4)),
)


def least_reduced_cost(ingots, duals, toll, nodes, monkeypatch):
    """With the same `toll` on every row of plates."""
    monkeypatch.setattr(tuning, "FIRST_PRICING_NODES", nodes)
    problem = Problem(ingots, Shop(3, 8, 20, plates=PLATES))
    instance = Instance(problem)
    subproblem = Subproblem(instance, problem.pieces, [Bucket.of_period(1)])
    rows = Rows(subproblem, [row for row in shop_rows(subproblem) if row.open_plate is not None])
    demand_duals = np.array([duals[lot[0].id] for lot in subproblem.piece_types], float)
    prices = rows.prices(demand_duals, np.full(len(rows), float(toll)))
    return min(0, Pricer(subproblem, Budget(5)).best(prices).least[0, 0])


def test_one_ingot_that_just_earns_its_plates_is_proven_to_gain_nothing(monkeypatch):
    ingots = [ingot("dear", 1, 1), *(ingot(str(n), 2 + n / 10, 4) for n in range(8))]
    duals = {each.id: 20 * (each.id == "dear") for each in ingots}
    assert least_reduced_cost(ingots, duals, 20, 1, monkeypatch) == pytest.approx(0, abs=1e-6)


@pytest.mark.parametrize("seed", range(60))
def test_a_search_that_gives_up_claims_no_more_than_a_whole_one(seed, monkeypatch):
    random = Random(seed)
    ingots = [ingot(str(n), 1 + n / 4, random.choice((1, 1, 2, 3, 4))) for n in range(11)]
    duals = {each.id: random.choice((0, 0, random.uniform(-5, 12))) for each in ingots}
    toll = random.uniform(1, 8)
    starved, whole = (least_reduced_cost(ingots, duals, toll, n, monkeypatch) for n in (0, 10**7))
    assert starved <= whole + 1e-6
