"""A promise outranks a kept melt, also one that only its being kept excuses."""

from dataclasses import replace

import pytest

import cpmelt
from tests.shops import FOUNDRY, ingot

QUICK = {"time_limit": 2, "repeatable": True}


@pytest.mark.parametrize(("heats", "staying"), [(2, 1), (3, 2)])
def test_as_few_melts_over_the_allowance_give_way_as_can_be(heats, staying):
    odd = [ingot(grade, 20, grade=grade, due=2, release=2) for grade in "XY"]
    old = cpmelt.plan(odd, shop=replace(FOUNDRY, heats_per_week=heats), max_waste=0, **QUICK)
    promised = cpmelt.quote(odd, old, [ingot("new", 130)], **QUICK).schedule
    assert promised.result.plan.period_of() == {"new": 1, "X": 2, "Y": 2}
    done = cpmelt.replan(odd, promised, 2, keep=1, not_poured=["new"], **QUICK)
    weeks = done.schedule.result.plan.ahead.period_of()
    assert (weeks["new"], [weeks["X"], weeks["Y"]].count(2)) == (2, staying)
    assert ("a promise needs the room" in str(done)) == (staying < 2)
