from dataclasses import replace
from datetime import date, timedelta
from pathlib import Path

import pytest

import cpmelt
from tests.folder.conftest import START, THREE_WEEKS


def test_the_places_are_listed_and_nothing_is_saved(desk):
    before = desk.plan
    assert "+10" in desk.run("move f D").out
    table = cpmelt.places("f", "D").table.dropna(subset="furnace").set_index("week")
    assert (table.loc[5, "cost"], table.loc[2, "rule"].iloc[0]) == (10, "time")
    assert desk.plan == before


def test_a_move_is_pinned_until_it_is_unpinned(desk):
    assert desk.run(f"move f D --to {START + timedelta(30)}").status == 0
    assert (desk.run("update f").status, desk.weeks["D"]) == (0, 5)
    assert desk.run("mark f --unpin D").status == desk.run("update f").status == 0
    assert desk.weeks["D"] == 4


def test_a_melt_is_moved_by_its_place(desk):
    assert cpmelt.move("f", "week 2 heat 1", 3).schedule.result.plan.period_of()["B"] == 3


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("move f D --to 2", "D is not released"),
        ("move f A --to 2", "the plates of type"),
        ("move f B --to 3 --heat 1", "this melt is G3"),
        ("move f B --to 3 --furnace X", "--furnace must be one of"),
        ("move f Z --to 3", "no such ingot"),
        ("move f B --heat 2", "need --to"),
        ("mark f", "say either"),
        ("mark f --not-poured D", "planned for week 4"),
        ("redo f", "nothing to redo"),
    ],
)
def test_what_cannot_be_done_says_why_and_changes_nothing(desk, command, cause):
    before, done = desk.plan, desk.run(command)
    assert done.status
    assert cause in " ".join(done.err.split())
    assert desk.plan == before


def test_a_poured_melt_cannot_be_moved_and_a_scrapped_piece_is_planned_again(desk):
    assert desk.run(f"mark f --poured A/1 --on {START}").status == 0
    assert "its melt is poured" in desk.run("move f A/1 --to 5").err
    again = cpmelt.mark("f", scrapped="A/1", on=START).schedule.result.plan
    outcomes = [p.outcome or "" for _, _, p in again.pours() if p.ingot.line == "A"]
    assert sorted(outcomes) == ["", "", "scrapped"]
    assert desk.update(7, "A,130,100,G1,1,1,1", *THREE_WEEKS[1:]).status == 0
    assert (desk.balance["Cancelled"], desk.balance["New"], desk.balance["Open now"]) == (0, 0, 4)


def test_redo_follows_undo_until_another_change(desk):
    for command in "move f D --to 5", "move f D --to 6", "undo f", "undo f", "redo f":
        assert desk.run(command).status == 0
    assert desk.weeks["D"] == 5
    assert desk.run("move f C --to 4").status == 0
    assert "nothing to redo" in desk.run("redo f").err


def test_a_dry_run_saves_nothing_until_it_is_taken(desk):
    before, more = desk.plan, "N,130,72,G9,5,1,1"
    assert desk.update(0, *THREE_WEEKS, more, flags="--dry-run").status == 0
    first, second = (cpmelt.update("f", "export.csv", on=START, dry_run=True) for _ in range(2))
    assert desk.plan == before
    first.take()
    assert "N" in desk.weeks
    with pytest.raises(cpmelt.InputError, match="has changed since"):
        second.take()


def test_a_dry_run_of_yesterday_is_refused_for_its_day(desk):
    proposal = cpmelt.update("f", on=START, dry_run=True).proposal
    yesterday = date.today() - timedelta(days=1)
    with pytest.raises(cpmelt.InputError, match=f"worked out on {yesterday}, not today"):
        replace(proposal, made=yesterday).take()


def test_an_option_of_the_frontier_is_saved_around_a_pin(desk):
    assert desk.update(0, *THREE_WEEKS, "N,60,72,G3,5,1,5").status == 0
    assert desk.run("move f D --to 6").status == 0
    assert desk.run("frontier f --keep 2 --out options.json --repeatable").status == 0
    found = set()
    for option in 1, 2:
        assert desk.run(f"pick f options.json {option} --save").status == 0
        assert (desk.weeks["D"], desk.weeks["B"]) == (6, 2)
        found.add(desk.weeks["C"])
    assert {5} < found
    assert Path("f/plan.xlsx").exists()
