import json
import socket
import subprocess
import sys
import time
from datetime import timedelta

import psutil
import pytest

import cpmelt
from cpmelt.board.app import board_app
from cpmelt.board.desk import Desk
from cpmelt.files.limits import MAX_FILE_BYTES
from tests.board.conftest import HEADER, LINES, START, WEEKS, Client, export, saved, weeks
from tests.shops import book_path


def routes():
    mount = board_app(Desk(None), "token", 1)._app.routes[0]
    return [(min(route.methods), route.path[1:]) for route in mount.routes]


def text_of(answer):
    return " ".join(fault["text"] for fault in answer["faults"])


def test_it_listens_on_loopback_alone(client):
    port = int(client.host.rpartition(":")[2])
    own = [each for each in psutil.Process().net_connections() if each.status == "LISTEN"]
    assert [each.laddr.ip for each in own if each.laddr.port == port] == ["127.0.0.1"]


def test_every_route_needs_the_token_and_its_own_host_and_origin(client):
    foreign = "board.invalid:" + client.host.rpartition(":")[2]
    assert len(routes()) > 40
    for method, path in routes():
        refused = [
            client.raw(method, f"/{path}"),
            client.raw(method, f"{client.base[:-2]}/{path}"),
            client.raw(method, path, Host=foreign, Origin=f"http://{foreign}"),
            client.raw(method, path, Origin=f"http://{foreign}"),
            client.raw(method, path, Origin="null"),
        ]
        assert {each.status for each in refused} == {403}, path
    page = client.raw("GET", "", Origin=f"http://{client.host}")
    assert page.status == 200
    assert "default-src 'none'" in page.headers["Content-Security-Policy"]


def test_no_request_names_a_path(client, folder):
    for path in "js/../../server.py", "js/%2e%2e/%2e%2e/server.py", "shop.toml", "js/types.d.ts":
        assert client.raw("GET", path).status == 404
    upload, before = client.upload(b"id", "../../x.csv"), set(folder.parent.rglob("*"))
    for name in "shop", "stock", "past_orders":
        answers = {name: str(folder / "shop.toml")}
        refusal = client.post("export", 422, upload=upload, on=str(START), answers=answers)
        assert text_of(refusal) == f"{name} cannot be chosen here"
    assert "no longer at hand" in text_of(
        client.post("stock", 422, upload=str(folder / "plan.xlsx"))
    )
    assert set(folder.parent.rglob("*")) == before


def test_an_upload_over_the_limit_is_refused_before_it_is_sent(client):
    head = f"POST {client.base}api/uploads HTTP/1.1\r\nHost: {client.host}\r\n"
    host, _, port = client.host.rpartition(":")
    with socket.create_connection((host, int(port)), 30) as connection:
        connection.sendall(f"{head}Content-Length: {MAX_FILE_BYTES + 1}\r\n\r\n".encode())
        answer = connection.makefile().read()
    assert answer.startswith("HTTP/1.1 413")
    assert "over the limit" in answer


@pytest.mark.parametrize("odd", [None, -1, 10**30, 1.5, "", "\ud800", [[]], {"a": {}}, ["nobody"]])
def test_an_odd_request_gets_a_reason_and_changes_nothing(client, folder, odd):
    names = "ids period periods furnace heat id pin shop start upload on answers order due job"
    body = dict.fromkeys([*names.split(), "choice", "choices", "outage", "example", "unpin"], odd)
    searches = "api/improve", "api/trade-offs", "api/try"
    for method, path in routes():
        if method == "POST" and path not in (*searches, "api/undo", "api/uploads"):
            for text in json.dumps({"state": client.state, **body}), json.dumps(odd), "{":
                assert client.raw(method, path, text).status in (200, 409, 422), (path, text)
    assert weeks(folder) == WEEKS


def test_a_second_tab_is_told_that_it_is_behind(client, folder):
    other = Client(client.address)
    other.get("board")
    client.post("move", ids=["D"], period=5)
    for path, body in {"move": {"ids": ["D"], "period": 6}, "undo": {}, "improve": {}}.items():
        assert "has changed since" in text_of(other.post(path, 409, **body))
    assert weeks(folder)["D"] == 5


def test_a_proposal_is_not_taken_over_a_later_change(client, folder):
    client.post("try", choices={"waste_cost": "3"})
    job = client.finished_job()
    cpmelt.move(folder, "D", 5)
    client.post("job/take", 409, job=job["id"], choice=0)
    assert (weeks(folder)["D"], saved(folder).problem.costs.waste) == (5, 1)


def test_what_the_board_remembers_is_what_a_new_one_reads(client, serve, folder):
    for path, body in [
        ("move", {"ids": ["E/1"], "period": 2}),
        ("pin", {"pin": ["C"], "unpin": ["E/1"]}),
        ("record", {"answers": {"poured": ["A/1"]}}),
        ("move", {"ids": ["D"], "period": 6, "furnace": ""}),
        ("undo", {}),
    ]:
        remembered, read = client.post(path, **body), serve(folder).get("board")
        for key in "periods", "lines", "costs", "remarks":
            assert remembered["plan"][key] == read["plan"][key]


def test_the_workbook_follows_a_move_once_the_hands_rest(client, folder):
    old = (folder / "plan.xlsx").read_bytes()
    client.post("move", ids=["D"], period=5)
    for _ in range(600):
        if (folder / "plan.xlsx").read_bytes() == old:
            time.sleep(0.05)
    assert cpmelt.check(export(folder, *LINES), folder / "plan.xlsx").result.plan.period_of() == (
        WEEKS | {"D": 5}
    )
    client.post("move", ids=["D"], period=6)


@pytest.mark.parametrize(
    ("header", "line", "label"),
    [
        (HEADER, f"F,25,44,G4,03/04/{START.year + 1},1,1,", "Day first"),
        (f"{HEADER},status", "F,25,44,G4,4,1,1,,Q7", "Q7 is held"),
    ],
)
def test_a_question_about_an_export_offers_an_answer_that_settles_it(client, header, line, label):
    upload = client.upload("\n".join([header, *LINES, line]).encode())
    asked = {"upload": upload, "on": str(START + timedelta(days=1))}
    client.post("export", **asked)
    [question] = client.finished_job()["faults"]
    [answer] = [each for each in question["answers"] if each["label"] == label]
    assert "--" not in question["text"]
    value = {answer["key"]: answer["value"]} if answer["key"] else answer["value"]
    client.post("export", **asked, answers={answer["name"]: value})
    assert client.finished_job()["faults"] == []


def test_a_kill_in_mid_solve_loses_no_change_and_leaves_no_worker(folder):
    # A search as short as an update's would start no process.
    script = (
        "import runpy; from cpmelt.horizon import tuning;"
        "tuning.SECONDS_FOR_A_THREAD = 0, 0; runpy.run_module('cpmelt', run_name='__main__')"
    )
    command = [sys.executable, "-c", script, "board", str(folder), "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            client = Client(process.stdout.readline().split()[-1])
            client.get("board")
            client.post("move", ids=["D"], period=5)
            upload = client.upload(book_path("300a").read_bytes())
            client.post("export", upload=upload, on=str(START), answers={"yes": True})
            server = psutil.Process(process.pid)
            while not client.get("job")["cost"] or (
                psutil.cpu_count() > 1 and not server.children()
            ):
                assert not client.get("job")["isDone"]
                time.sleep(0.05)
            workers = server.children(recursive=True)
        finally:
            process.kill()
    _, alive = psutil.wait_procs(workers, 3)
    assert [each for each in alive if each.status() != psutil.STATUS_ZOMBIE] == []
    assert weeks(folder) == WEEKS | {"D": 5}
    cpmelt.move(folder, "D", 6)


def test_a_port_that_is_taken_or_a_file_for_a_folder_is_named(run, client):
    port = client.host.rpartition(":")[2]
    assert f"port {port} cannot be used" in run(f"board f --port {port} --no-browser").err
    assert "book.csv: this is a file" in run("board book.csv --no-browser").err
