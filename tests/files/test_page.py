from dataclasses import replace
from html.parser import HTMLParser

from cpmelt.reports.page import plan_page
from heuristics.problem import Ingot, Plan, Problem, Result, Shop
from heuristics.problem.plan import Charge
from heuristics.problem.plates import pourable_period
from tests.situations import situation_of


class Page(HTMLParser):
    def __init__(self, result, start=None):
        super().__init__()
        self.tags, self.texts = [], []
        self.feed(plan_page(situation_of(result, start)))
        self.text = " ".join(self.texts)

    def handle_starttag(self, tag, attrs):
        self.tags.append((tag, dict(attrs)))

    def handle_data(self, data):
        self.texts.append(data)


def test_the_page_tells_the_whole_plan_in_order(result, start):
    text = Page(result, start).text
    parts = [
        "Cost 231.5",
        "below 200, so a better plan would save at most 31.5 (13.7%)",  # 13.607%, rounded up
        "heats 1+2 combined",
        "30 t, waste 95 t Over the allowance: frozen ingot",
        "outage: 2 of 4 type 3 plates left",
        "Plates",
        "A2 <script>alert(1)</script> week 0 1 (2027-01-04) 1 2.5 37.5",
        "Substitutions",
        "S1 NA F01",
        "no melt of its grade",
    ]
    places = [text.index(part) for part in parts]
    assert places == sorted(places)


def test_the_page_claims_only_what_is_proven(result):
    assert "No plan can" not in Page(replace(result, bound=None)).text
    assert "proven to be the best" not in Page(result).text
    assert "proven to be the best" in Page(replace(result, bound=result.objective)).text


def test_users_text_is_never_markup_and_nothing_is_fetched(result):
    page = Page(result)
    assert "<script>alert(1)</script>" in page.texts
    assert "script" not in {tag for tag, _ in page.tags}
    assert not any({"src", "href"} & attributes.keys() for _, attributes in page.tags)


def test_the_page_grows_with_the_plan_not_with_its_weeks_or_heats():
    shop = Shop(200, 10, 20)
    ingots = (Ingot("A", 15, "F", 1), Ingot("B", 15, "F", 90_000, release=90_000))
    weeks = tuple(pourable_period(shop, i.due, [Charge("F", [i])]) for i in ingots)
    page = Page(Result.of(Problem(ingots, shop), Plan(weeks), "thesis", 0))
    assert {"Weeks 2 to 89999", "heats 2 to 200"} <= set(page.texts)
    assert len(page.tags) < 250


def test_an_empty_plan_has_totals_and_no_chart():
    page = Page(Result.of(Problem(()), Plan(), "thesis", 0))
    assert "Cost 0" in page.text
    assert "Heats by week" not in page.text
