import csv
import json
from datetime import date
from pathlib import Path

import pytest

import cpmelt
from tests.shops import FORGE, ingot

KINDS = ["json", "csv", "xlsx"]
SHUTDOWN = "[[outages]]\nweek = 2027-03-10\nheats = 0\n"


@pytest.mark.parametrize("kind", KINDS)
def test_the_plans_own_shop_is_used_and_another_is_reported(run, three, kind):
    Path("shop.toml").write_text(run("example shop").out + SHUTDOWN)
    run(f"plan 1.csv --shop shop.toml --start 2027-03-01 --out p.{kind}")
    done = run(f"quote 1.csv p.{kind} --weight 130 --diameter 100 --grade G4")
    assert ("Promise week 3" in done.out, done.err) == (True, "")
    Path("other.toml").write_text(run("example shop").out.replace("count = 4", "count = 3"))
    notice = run(f"check 1.csv p.{kind} --shop other.toml").err
    assert "plate type 3 has count 3, not 4; the outage of week 2 is gone" in notice


def test_an_outage_with_a_date_needs_a_start_and_may_be_over(run):
    Path("shop.toml").write_text(run("example shop").out + SHUTDOWN)
    assert (
        "key week: the outage on 2027-03-10 needs a start"
        in run("plan book.csv --shop shop.toml").err
    )
    assert run("plan book.csv --shop shop.toml --start 2027-04-05").status == 0
    shop = cpmelt.Shop(
        6, 125, 145, plates=FORGE.plates, outages=[cpmelt.Outage(date(2027, 3, 3), 0)]
    )
    assert cpmelt.plan([ingot("a", 130)], shop=shop, start="2027-03-01").tardiness == 1


@pytest.mark.parametrize("kind", KINDS)
def test_reading_options_are_remembered_where_they_fit(run, pours, kind):
    text = "Nr;Brutto;diameter;grade;due;Kunde\nA;1,250;60;G;04/03/2027;Müller\n"
    Path("erp.csv").write_bytes(text.encode("cp1252"))
    options = "--column id=Nr --column weight=Brutto --decimal comma --date-order dmy"
    run(f"plan erp.csv {options} --encoding cp1252 --start 2027-03-01 --out p.{kind}")
    assert run(f"check erp.csv p.{kind} --out a.json").err == ""
    Path("utf8.csv").write_text(text.replace("Nr", "id").replace("Brutto", "weight"))
    assert "without the plan's columns" in run(f"check utf8.csv p.{kind} --out b.json").err
    for read in (pours("a.json")["A"], pours("b.json")["A"]):
        assert (read["weight"], read["due_date"]) == (1.25, "2027-03-04")
        assert read["extra"] == {"Kunde": "Müller"}


@pytest.mark.parametrize("kind", KINDS)
def test_a_proof_lasts_while_nothing_changes(run, book, three, kind):
    run(f"check 1.csv 1.json --out p.{kind}")
    assert "proven to be the best" in run(f"check 1.csv p.{kind}").out
    assert "optimal" in run(f"compare 1.csv p.{kind} thesis").out
    Path("shop.toml").write_text(run("example shop").out.replace("count = 4", "count = 5"))
    book("2.csv", *three[:2], three[2].replace("03-12", "03-19"))
    for change in ("1.csv p.{} --late-cost 9", "1.csv p.{} --shop shop.toml", "2.csv p.{}"):
        done = run(f"check {change.format(kind)}")
        assert (done.status, "proven" in done.out) == (0, False)


def test_a_proof_that_was_typed_in_is_not_believed(run, three):
    plan = json.loads(Path("1.json").read_text())
    plan["weeks"][1]["week"] = 3
    plan["proof"]["bound"] = plan["bound"] = "10"
    Path("1.json").write_text(json.dumps(plan))
    assert "proven" not in run("check 1.csv 1.json").out


@pytest.mark.parametrize("key", ["shop", "reading", "promises", "unlisted", "changes", "proof"])
@pytest.mark.parametrize("value", [7, {"x": [1]}, [[]]])
def test_a_damaged_record_is_refused(run, three, key, value):
    Path("1.json").write_text(json.dumps({**json.loads(Path("1.json").read_text()), key: value}))
    done = run("check 1.csv 1.json")
    assert (done.status, f"1.json, {key}" in done.err) == (2, True)


def test_a_long_record_outlives_deleted_rows_and_a_damaged_one_is_refused(run, book):
    outages = "".join(f"[[outages]]\nweek = {n * n + 50}\nheats = {n % 6}\n" for n in range(300))
    Path("shop.toml").write_text(run("example shop").out + outages)
    run(f"plan {book('1.csv', 'R,20,44,G,1,12')} --shop shop.toml --out p.csv")
    header, *rows = csv.reader(Path("p.csv").read_text().splitlines())
    assert len({row[-1] for row in rows}) > 1
    for kept, said in ((rows[:3:-1], ""), (rows[:1], "record of its shop and promises is damaged")):
        with open("cut.csv", "w", newline="") as file:
            csv.writer(file).writerows([header, *kept])
        done = run("check 1.csv cut.csv --shop shop.toml")
        assert (said in done.err, "differs" in done.err, done.status) == (
            True,
            False,
            1 + bool(said),
        )


def test_alternatives_start_from_the_first_open_week(run, book, pours, three):
    book("2.csv", three[2], "D,100,100,G3,2027-03-01")
    run("replan 2.csv 1.json --from-week 2 --book-lists open --out 2.json")
    table = cpmelt.compare("2.csv", ["2.json", "horizon", "thesis"]).table
    # D is overdue and wastes 25 t, or 20 t beside C. Week 1 would spare it a late week.
    assert table["cost"].to_dict() == {"2.json": 55, "horizon": 30, "thesis": 30}
    for scope in ("", "--week 2"):
        run(f"frontier 2.csv --plan 2.json {scope} --out f.json")
        run("pick 2.csv f.json 1 --out picked.json")
        picked = {id_: pour["week"] for id_, pour in pours("picked.json").items()}
        assert (picked["A"], picked["B"], min(picked["C"], picked["D"])) == (1, 1, 2)
    assert "--week must be from 2" in run("frontier 2.csv --plan 2.json --week 1").err
    assert "before week 2, the first open week" in run("explain 2.csv 2.json D").out
    assert "Promise week 2" in run("quote 2.csv 2.json --weight 20 --diameter 44 --grade X").out
