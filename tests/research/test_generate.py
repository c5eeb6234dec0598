import pytest

from cpmelt import InputError, Problem
from cpmelt.research.generate import generate
from heuristics.frozen import check_frozen


def test_a_seed_fixes_the_book():
    assert generate(50, seed=1) == generate(50, seed=1) != generate(50, seed=2)


def test_the_options_shape_the_book():
    book = generate(600, load=1.2, grades=7, arrivals=0.5, frozen=0.1)
    assert (len(book), len({i.grade for i in book})) == (600, 7)
    assert sum(float(i.weight) for i in book) / (870 * max(i.due for i in book)) == pytest.approx(
        1.2, rel=0.05
    )
    assert sum(i.release > 1 for i in book) == pytest.approx(300, rel=0.2)
    assert sum(i.frozen is not None for i in book) == 60
    check_frozen(Problem(book))


@pytest.mark.parametrize("mixed", [False, True])
def test_rolls_share_grades_only_when_mixed(mixed):
    book = generate(200, mixed=mixed)
    rolls, others = (
        {i.grade for i in book if (i.diameter < 50) == small} for small in (True, False)
    )
    assert bool(rolls & others) == mixed


@pytest.mark.parametrize("options", [{"size": -1}, {"load": 0}, {"grades": 0}, {"frozen": 2}])
def test_bad_options_are_named(options):
    with pytest.raises(InputError, match=next(iter(options))):
        generate(**options)
