"""The quick run. `python -m tests.days` makes a long one."""

from collections import Counter

import pytest

from tests.days.__main__ import played

SEEDS = range(10)


def test_nothing_is_lost_made_twice_or_put_into_the_past():
    counts, kinds = Counter(), set()
    for seed in SEEDS:
        planner, failure = played(seed)
        assert not failure, f"python -m tests.days --show --seed {seed}\n{failure}"
        counts += planner.counts
        kinds |= {planner.works.unit, planner.works.lists, bool(planner.works.scrap)}
    assert kinds == {"day", "week", "open", "unshipped", "all", True, False}
    assert counts["(jobs compared)"] > 5 * counts["(jobs the folder could not know)"]


@pytest.mark.parametrize(
    ("name", "fault", "symptom"),
    [
        ("cpmelt.api.opening.brought_up_to_date", lambda saved: saved, "running"),
        ("cpmelt.orders.splitting.Splitting.look", lambda *_, **__: None, "made twice"),
    ],
)
def test_it_finds_a_fault(monkeypatch, name, fault, symptom):
    monkeypatch.setattr(name, fault)
    assert any(symptom in played(seed)[1] for seed in reversed(SEEDS))


@pytest.mark.parametrize(
    "seed",
    [
        pytest.param(100151, id="an outage parts like pieces of a day that has begun"),
        pytest.param(100223, id="a denied box is one more than its line needs"),
        pytest.param(200051, id="a denied box holds more than the book showed"),
        pytest.param(200062, id="a split hides which melt was poured"),
        pytest.param(200649, id="all that left the export is said to be missed"),
        pytest.param(300467, id="a fall fits a melt of either furnace"),
        pytest.param(300930, id="a line split off is like a promise"),
        pytest.param(301736, id="a renumbered line is like a promise"),
        pytest.param(400227, id="the melt that seems still to come is the one that has gone"),
        pytest.param(401481, id="the heat of a piece that seems cancelled has gone"),
        pytest.param(500586, id="a lagging export splits off as much as was poured"),
    ],
)
def test_a_rare_day(seed):
    assert not played(seed)[1]
