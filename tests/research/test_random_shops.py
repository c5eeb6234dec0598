import pytest

from cpmelt import Effort, InputError, Problem, read_problem, solve
from cpmelt.files import book_csv
from cpmelt.files.shop.writer import shop_toml
from cpmelt.research.random_shops import random_shop


@pytest.mark.parametrize("seed", range(25))
def test_a_random_shop_is_read_back_and_can_pour_its_book(seed, tmp_path):
    shop, ingots = random_shop(60, seed=seed)
    (tmp_path / "shop.toml").write_bytes(shop_toml(shop, "Synthetic."))
    (tmp_path / "book.csv").write_bytes(book_csv(ingots))
    problem = read_problem(tmp_path / "book.csv", shop=tmp_path / "shop.toml")
    assert (problem.shop, problem.ingots) == (shop, Problem(ingots, shop).ingots)
    assert solve(problem, "weekly", Effort(0)).figures.ingots == 60


def test_the_shops_cover_the_promised_range():
    made = [random_shop(40, seed=seed) for seed in range(150)]
    assert {shop.heats_per_week for shop, _ in made} == set(range(5, 31))
    assert {len(shop.plates) for shop, _ in made} == set(range(2, 13))
    assert {len(shop.limits) for shop, _ in made} == {0, 1, 2}
    pieces = [shop.max_heat * 40 / sum(i.weight for i in ingots) for shop, ingots in made]
    assert min(pieces) < 3 < 40 < max(pieces)
    assert any(ingot.alt_grades for _, ingots in made for ingot in ingots)


def test_one_seed_gives_one_shop():
    assert random_shop(seed=4) == random_shop(seed=4) != random_shop(seed=5)


def test_a_load_of_nothing_is_refused():
    with pytest.raises(InputError, match="load"):
        random_shop(load=0)
