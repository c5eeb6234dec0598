from random import Random

import pytest

from cpmelt import Budget, InputError, NoPlanError, solve
from cpmelt.planner.by_hand import moved
from cpmelt.planner.places import Hand, periods_on_offer
from tests.shops import random_problem, seeds
from tests.situations import situation_of


@pytest.mark.parametrize("seed", seeds(range(30), 30))
def test_a_place_costs_what_was_offered_and_a_barred_one_is_refused(seed):
    random = Random(seed)
    try:
        situation = situation_of(before := solve(random_problem(seed, 8), "thesis"))
    except (InputError, NoPlanError):
        pytest.skip("this book has no plan")
    melts = [melt for period in before.plan.periods for melt in period.melts]
    for melt in random.sample(melts, min(2, len(melts))):
        ids = [i.id for i in random.sample(melt.ingots, random.randint(1, len(melt.ingots)))]
        hand = Hand(situation, ids)
        for number in periods_on_offer(situation)[:5]:
            for offer in hand.offers(number, Budget(30)):
                if offer.cost is None:
                    with pytest.raises(NoPlanError, match="cannot go to"):
                        moved(situation, ids, offer.target)
                    continue
                after = moved(situation, ids, offer.target).result
                assert after.audit.ok
                assert after.figures.cost - before.figures.cost == offer.cost
                assert after.plan.period_of() == before.plan.period_of() | dict.fromkeys(
                    ids, number
                )
