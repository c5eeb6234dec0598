import http.client
import json
import shutil
import threading
import time
from datetime import timedelta
from urllib.parse import urlsplit

import pytest

import cpmelt
from cpmelt.board.server import Server
from cpmelt.examples.files import next_monday
from tests.browser import PATIENCE_MS, chromium

START = next_monday() + timedelta(days=7)
HEADER = "id,weight,diameter,grade,due,quantity,release,customer"
# The two tanks pour two large ingots a week, so B is late. C and E share a heat.
LINES = (
    "A,130,100,G1,1,2,1,North",
    "B,130,100,G2,1,1,2,Müller",
    "C,65,72,G3,3,1,3,South",
    "E,30,44,G3,3,2,1,South",
    "D,100,100,G4,4,1,4,East",
)
WEEKS = {"A/1": 1, "A/2": 1, "B": 2, "C": 3, "E/1": 3, "E/2": 3, "D": 4}


def export(folder, *lines, header=HEADER):
    path = folder.parent / "export.csv"
    path.write_text("\n".join([header, *lines, ""]), encoding="utf-8")
    return path


@pytest.fixture(scope="session")
def planned(tmp_path_factory):
    folder = tmp_path_factory.mktemp("planned") / "shop"
    cpmelt.init(folder, start=START)
    shop = folder / "shop.toml"
    shop.write_text(shop.read_text().replace("# forecast = ", "forecast = false  # "))
    cpmelt.update(folder, export(folder, *LINES), on=START, repeatable=True)
    assert weeks(folder) == WEEKS
    return folder


@pytest.fixture
def folder(planned, tmp_path):
    return shutil.copytree(planned, tmp_path / "shop")


def saved(folder):
    return cpmelt.check(folder).result


def weeks(folder):
    return saved(folder).plan.ahead.period_of()


class Client:
    """A tab, as the server sees it."""

    def __init__(self, address):
        self.address, parts = address, urlsplit(address)
        self.host, self.base, self.state = parts.netloc, parts.path, None

    def raw(self, method, path, body=None, **headers):
        connection = http.client.HTTPConnection(self.host, timeout=60)
        connection.request(method, path if path[:1] == "/" else self.base + path, body, headers)
        response = connection.getresponse()
        response.data = response.read()
        connection.close()
        return response

    def _json(self, response, status):
        assert response.status == status, response.data
        found = json.loads(response.data)
        if isinstance(found, dict):
            self.state = found.get("state", self.state)
        return found

    def get(self, path):
        return self._json(self.raw("GET", f"api/{path}"), 200)

    def post(self, path, status=200, **body):
        text = json.dumps({"state": self.state, **body})
        return self._json(self.raw("POST", f"api/{path}", text), status)

    def upload(self, data, name="export.csv"):
        return self._json(self.raw("POST", f"api/uploads?name={name}", data), 200)["id"]

    def finished_job(self):
        while not (job := self.get("job"))["isDone"]:
            time.sleep(0.02)
        return job


@pytest.fixture
def serve():
    running = []

    def serve(folder, on=None):
        server = Server(folder, on=on)
        running.append((server, thread := threading.Thread(target=server.run)))
        thread.start()
        client = Client(server.address)
        client.get("board")
        return client

    yield serve
    for server, thread in running:
        server.stop()
        thread.join()


@pytest.fixture
def client(serve, folder):
    return serve(folder)


@pytest.fixture(scope="module")
def browser():
    with chromium() as found:
        yield found


@pytest.fixture
def visit(serve, browser):
    """Open a folder's board. No script may fail, and nothing may be asked of another address."""
    context, faults = browser.new_context(viewport={"width": 1366, "height": 768}), []

    def visit(folder, on=None):
        address, page = serve(folder, on).address, context.new_page()
        own = address, f"blob:{address.rsplit('/', 2)[0]}"
        page.on("pageerror", lambda error: faults.append(error.message))
        page.on("request", lambda asked: asked.url.startswith(own) or faults.append(asked.url))
        page.on("console", lambda said: "Policy" in said.text and faults.append(said.text))
        page.set_default_timeout(PATIENCE_MS)
        page.goto(address)
        return page

    yield visit
    context.close()
    assert faults == []


@pytest.fixture
def page(visit, folder):
    return visit(folder)
