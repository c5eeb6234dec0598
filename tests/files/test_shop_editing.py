"""What the board writes into a shop file is valid, and stands where a planner would put it."""

import tomllib
from datetime import date

import pytest

from cpmelt.files.shop.editing import with_options, with_outage

DAY = date(2027, 3, 10)
NEXT = "\n# The melting\n[furnace]\nheats = 6\n"


@pytest.mark.parametrize(
    "text",
    [
        "",
        "# no newline",
        "[furnace]\nheats = 6",
        "[[outages]]\nweek = 3\nheats = 0",
        "[[outages]]\nweek = 3\nheats = 0  # relining",
        "[[outages]]\nweek = 3\nheats = 0\n" + NEXT,
        "[[outages]]\nweek = 3\n[outages.furnaces]\nArc = 0\n" + NEXT,
        "[[outages]]\nweek = 3\nheats = 0\n[furnace]\nheats = 6\n[[outages]]\nweek = 4\nheats = 1",
        "outages = []",
        "outages = []\n" + NEXT,
        "outages = [\n  { week = 3, heats = 0 },  # relining\n]\n" + NEXT,
    ],
)
@pytest.mark.parametrize(
    ("furnace", "left"), [("", {"heats": 2}), ("Big arc", {"furnaces": {"Big arc": 2}})]
)
def test_an_outage_is_added_and_nothing_else_changes(text, furnace, left):
    before, after = tomllib.loads(text), with_outage(text, "week", DAY, DAY, furnace, 2)
    outages = [*before.get("outages", []), {"week": DAY, **left}]
    assert tomllib.loads(after) == before | {"outages": outages}
    assert (after.count("#"), NEXT in after) == (text.count("#"), NEXT in text)


@pytest.mark.parametrize(
    "text",
    [
        "[furnace]\nheats = 6",
        "[prices]\nlate = 5",
        "[prices]\n" + NEXT,
        "[prices]\nlate = 5  # by the week\n" + NEXT,
        "[prices]\nwaste = 1\n# late = 5\n" + NEXT,
        "prices = { late = 5 }\n" + NEXT,
        "prices.late = 5\n" + NEXT,
        "prices.late = 5\nprices.stock = 1\n" + NEXT,
    ],
)
def test_a_price_goes_into_its_own_table(text):
    before, after = tomllib.loads(text), with_options(text, {"waste_cost": "3", "early_cost": "2"})
    prices = before.get("prices", {}) | {"waste": 3, "early": 2}
    assert tomllib.loads(after) == before | {"prices": prices}
    assert (after.count("#"), NEXT in after) == (text.count("#"), NEXT in text)


def test_a_key_of_another_kind_is_named(faults):
    assert "written [prices]" in faults(with_options, "prices = 3", {"waste_cost": ""})[0]
    assert "[[outages]]" in faults(with_outage, "[outages]", "week", DAY, DAY, "", 0)[0]
