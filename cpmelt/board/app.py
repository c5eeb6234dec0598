"""The board's routes."""

from collections.abc import Iterator
from importlib.resources import files
from pathlib import PurePath

from starlette.applications import Starlette
from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Mount, Route
from starlette.types import ASGIApp

from cpmelt.board.desk import Desk
from cpmelt.board.endpoints import hand_over, plan, proposals, searches, start
from cpmelt.board.guard import Guard

# Windows takes these from its registry, where they are often wrong.
_TYPES = {
    ".html": "text/html",
    ".css": "text/css",
    ".js": "text/javascript",
    ".svg": "image/svg+xml",
}


def _static_routes() -> Iterator[Route]:
    """A route for each file of the package, so that no request names a path."""

    def route(path: str, data: bytes, kind: str) -> Route:
        async def endpoint(_: Request) -> Response:
            return Response(data, media_type=kind)

        return Route(path.removesuffix("index.html"), endpoint)

    static = files(__package__) / "static"
    for prefix, folder in (("/", static), ("/js/", static / "js"), ("/css/", static / "css")):
        for file in folder.iterdir():
            if kind := _TYPES.get(PurePath(file.name).suffix):
                yield route(prefix + file.name, file.read_bytes(), kind)


def board_app(desk: Desk, token: str, port: int) -> ASGIApp:
    topics = start, plan, searches, proposals, hand_over
    routes = [*_static_routes(), *(route for topic in topics for route in topic.routes)]
    app = Starlette(routes=[Mount(f"/{token}", routes=routes)])
    app.state.desk = desk
    return Guard(app, token, port)
