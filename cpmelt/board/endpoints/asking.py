"""From a request to an endpoint's arguments, and from its result or error to an answer."""

import json
from collections.abc import Callable, Mapping
from datetime import date
from typing import Any, TypeVar

from starlette.concurrency import run_in_threadpool
from starlette.requests import ClientDisconnect, Request
from starlette.responses import Response
from starlette.routing import Route

from cpmelt.board.desk import Desk
from cpmelt.board.views.messages import said
from cpmelt.files.limits import MAX_SHOP_BYTES
from cpmelt.folder.aftermath import watch
from cpmelt.folder.proposal import OutdatedError
from cpmelt.mishaps import unforeseen
from heuristics.problem import InputError, NoPlanError

T = TypeVar("T")
_MOST_BYTES = 2 * MAX_SHOP_BYTES


class TooLargeError(InputError):
    def __init__(self, most: int) -> None:
        super().__init__(f"the file is over the limit of {most // 10**6} MB")


class Asked:
    """A request's JSON object, whose values are checked as they are taken."""

    def __init__(self, values: object) -> None:
        if not isinstance(values, dict):
            raise InputError("the request must be a JSON object")
        self.values: Mapping[str, Any] = values

    def _typed(self, name: str, value: object, kind: type[T]) -> T:
        if type(value) is not kind or (isinstance(value, str) and not _is_whole(value)):
            raise InputError(f"{name} is missing from the request, or is not of its kind")
        return value

    def one(self, name: str, kind: type[T]) -> T:
        return self._typed(name, self.values.get(name), kind)

    def maybe(self, name: str, kind: type[T]) -> T | None:
        return None if self.values.get(name) is None else self.one(name, kind)

    def many(self, name: str, kind: type[T]) -> list[T]:
        return [self._typed(name, each, kind) for each in self.maybe(name, list) or ()]

    def pairs(self, name: str) -> dict[str, str]:
        given = (self.maybe(name, dict) or {}).items()
        return {self._typed(name, k, str): self._typed(name, v, str) for k, v in given}

    def day(self, name: str) -> date:
        try:
            return date.fromisoformat(self.one(name, str))
        except ValueError:
            raise InputError("give a date, such as 2027-03-15") from None

    @property
    def state(self) -> str:
        """Of the folder, as the page shows it."""
        return self.one("state", str)


def _is_whole(text: str) -> bool:
    """JSON can spell half of a surrogate pair, which no file can hold."""
    return text.encode(errors="replace").decode() == text


async def body_of(request: Request, most: int) -> bytes:
    declared = request.headers.get("content-length", "0")
    if not declared.isdecimal() or len(declared) > 12 or int(declared) > most:
        raise TooLargeError(most)
    body = bytearray()
    async for part in request.stream():
        body += part
        if len(body) > most:
            raise TooLargeError(most)
    return bytes(body)


def _json(value: object, status: int = 200) -> Response:
    text = json.dumps(value, separators=(",", ":"))
    return Response(
        text, status, {"Connection": "close"} if status == 413 else {}, "application/json"
    )


def route(path: str, method: str, answer: Callable[[Request], Any]) -> Route:
    """`answer` is awaited, and gives a response or else what to send as JSON."""

    async def endpoint(request: Request) -> Response:
        aftermath = None
        try:
            if method == "POST":  # nothing else can change the folder
                aftermath = await run_in_threadpool(watch, request.app.state.desk.path)
            result = await answer(request)
            return result if isinstance(result, Response) else _json(result)
        except ClientDisconnect:
            return Response(status_code=400)
        except InputError as error:
            status = {OutdatedError: 409, TooLargeError: 413}.get(type(error), 422)
            return _json({"faults": list(map(said, error.faults))}, status)
        except NoPlanError as error:
            return _json({"faults": list(map(said, str(error).splitlines()))}, 422)
        except Exception as error:
            fault = unforeseen(error, aftermath() if aftermath else "")
            return _json({"faults": [said(fault)]}, 500)

    return Route(f"/api/{path}", endpoint, methods=[method])


def get(path: str, function: Callable[[Desk, Asked], object]) -> Route:
    async def answer(request: Request) -> object:
        asked = Asked(dict(request.query_params))
        return await run_in_threadpool(function, request.app.state.desk, asked)

    return route(path, "GET", answer)


def post(path: str, function: Callable[[Desk, Asked], object]) -> Route:
    async def answer(request: Request) -> object:
        body = await body_of(request, _MOST_BYTES)
        try:
            asked = Asked(json.loads(body))
        except (ValueError, RecursionError):
            raise InputError("the request must be a JSON object") from None
        return await run_in_threadpool(function, request.app.state.desk, asked)

    return route(path, "POST", answer)
