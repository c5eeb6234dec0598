import subprocess
import sys
from decimal import Decimal

import pytest

from heuristics import Budget, Costs, InputError, MixLimit, Outage, PlateType, Problem, Shop
from tests.shops import FORGE, ROOT, ingot


@pytest.mark.parametrize(
    ("build", "cause"),
    [
        (lambda: ingot("a", 0), "weight must be above 0"),
        (lambda: ingot("a", "nan"), "finite"),
        (lambda: ingot("a", "1.0001"), "three decimal places"),
        (lambda: ingot(" ", 1), "id must be text"),
        (lambda: ingot("a", 1, due=1.5), "due must be a whole number"),
        (lambda: ingot("a", 1, release=3, frozen=2), "before its release, 3"),
        (lambda: Costs(late=-1), "late cost must be 0 or more"),
        (lambda: Shop(6, 150, 145), "min_heat 150 is above"),
        (lambda: Shop(6, 1, 2, outages=[Outage(2, heats=7)]), "leaves 7 heats"),
        (
            lambda: Shop(6, 1, 2, plates=FORGE.plates, outages=[Outage(2, plates={"4": 1})]),
            "type 4",
        ),
        (lambda: PlateType("x", 1, 1, (9, 8)), "diameters must rise"),
        (lambda: MixLimit("x", max_ingots=1), "needs diameters"),
        (lambda: Problem([ingot("a", 1), ingot("a", 2)]), "ingot a is in the book 2 times"),
        (lambda: Problem([ingot("gap", 30, 50)]), "ingot gap: no plate takes diameter 50"),
        (lambda: Problem([ingot("big", "290.001", 130)]), "ingot big: weight 290.001 t is over"),
        (lambda: Problem([ingot("roll", 146, 44)]), "ingot roll: no plate .* bears 146 t"),
    ],
)
def test_bad_data_is_refused_with_its_cause(build, cause):
    with pytest.raises(InputError, match=cause):
        build()


def test_floats_become_the_decimals_that_they_print_as():
    assert ingot("a", 72.501).weight == Decimal("72.501")


def test_the_end_of_a_range_fits_both_types():
    names = [FORGE.plates[t].name for t in FORGE.plate_types_for(ingot("a", 60, 78))]
    assert names == ["1", "2A", "2B"]


def test_a_repeatable_budget_counts_work_and_its_parts_end_with_it():
    whole = Budget(10, repeatable=True)
    part = whole.at_most(3)
    part.spend(4)
    assert (part.expired, whole.remaining) == (True, 6)
    other = whole.at_most(3)
    part.cancel()
    assert not other.expired
    whole.cancel()
    assert other.expired


def test_the_library_plans_with_no_installed_package():
    program = "from heuristics import *\nbook = [Ingot('a', 100, 'A', 1, 60)]\n"
    program += "print(search(Problem(book)).objective)"
    done = subprocess.run(
        [sys.executable, "-S", "-c", program], cwd=ROOT, capture_output=True, text=True
    )
    assert done.stdout == "25\n", done.stderr
