"""The board outlives a bug in a request, a search or a chore, and says where the details are."""

import threading

from cpmelt.board import chores
from cpmelt.board.desk import Desk
from cpmelt.planner import by_hand
from cpmelt.planner.replanner import Replanner
from tests.board.conftest import WEEKS, weeks


def fail(*_, **__):
    raise KeyError("bug")


def test_a_request_that_fails_gets_a_message(client, folder, monkeypatch, mishaps):
    monkeypatch.setattr(by_hand, "moved", fail)
    first, again = (client.post("move", 500, ids=["D"], period=5)["faults"] for _ in range(2))
    assert f"The plan in {folder} is unchanged. The details are in " in first[0]["text"]
    assert (again, weeks(folder)) == (first, WEEKS)
    client.post("pin", pin=["D"])


def test_a_search_that_fails_gets_a_message(client, monkeypatch, mishaps):
    monkeypatch.setattr(Replanner, "plan", fail)
    client.post("try", choices={"waste_cost": "3"})
    [fault] = client.finished_job()["faults"]
    assert "(KeyError: 'bug'). Nothing has been changed. The details are in " in fault["text"]


def test_a_chore_that_fails_does_not_end_the_others(folder, monkeypatch, mishaps):
    reached = threading.Event()
    monkeypatch.setattr(chores, "_REST_SECONDS", 0)
    monkeypatch.setattr(chores, "show_latest", fail)
    monkeypatch.setattr(chores, "solve", lambda *_, **__: reached.set() or fail())
    with Desk(folder) as desk:
        desk.change(desk.folder().state, lambda own: (by_hand.pinned(own, ["D"], []), "a pin"))
        desk.chores._proof.tries_left = 1
        with desk.chores.paused():
            pass
        assert reached.wait(60)
    assert "The board goes on" in mishaps()
