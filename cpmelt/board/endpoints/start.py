"""Making the folder, editing its shop, and taking in files."""

import re
from collections.abc import Callable
from datetime import date
from functools import partial

from starlette.concurrency import run_in_threadpool
from starlette.requests import Request

from cpmelt import examples
from cpmelt.board.desk import Desk
from cpmelt.board.endpoints.asking import Asked, body_of, get, post, route
from cpmelt.board.views.board import board_view
from cpmelt.board.views.messages import said
from cpmelt.examples.files import BOOK, example_files, next_monday
from cpmelt.files import BookOptions
from cpmelt.files.book.sources import glimpse
from cpmelt.files.limits import MAX_FILE_BYTES, MAX_SHOP_BYTES
from cpmelt.files.shop.reader import read_shop_file
from cpmelt.files.source import Loaded
from cpmelt.folder.folder import LISTS, SHOP
from cpmelt.folder.making import make_folder, replace_list, replace_shop, shop_text
from cpmelt.options import OPTIONS, Options
from cpmelt.options.declared import READING
from heuristics.problem import InputError

_SHOWN_ROWS, _LONGEST_NAME = 8, 80
_LINE = re.compile(r"\bline (\d+)")


def shop_file(text: str) -> Loaded:
    if len(data := text.encode()) > MAX_SHOP_BYTES:
        raise InputError(f"the shop file is over the limit of {MAX_SHOP_BYTES // 10**6} MB")
    return Loaded(SHOP, data)


def answers_in(asked: Asked, names: tuple[str, ...]) -> Options:
    """The planner's answers to questions. None of these options names a file."""
    answers = Asked(asked.maybe("answers", dict) or {})
    if unknown := sorted(answers.values.keys() - set(names)):
        raise InputError(f"{unknown[0]} cannot be chosen here")
    readers: dict[str, Callable[[str], object]] = {
        "pairs": answers.pairs,
        "repeated": lambda name: answers.many(name, str),
        "switch": lambda name: answers.one(name, bool),
        "value": lambda name: answers.one(name, str),
    }
    return Options(**{name: readers[OPTIONS[name].kind](name) for name in answers.values})


def _example(asked: Asked, start: date) -> dict[str, bytes]:
    if (name := asked.one("example", str)) not in examples.NAMES:
        raise InputError(f"the examples are {', '.join(examples.NAMES)}")
    return example_files(name, start)


def shops(desk: Desk, _: Asked) -> object:
    """The folder's own, if there is one, and the examples'."""
    start = next_monday()
    texts = {name: example_files(name, start)[SHOP].decode() for name in examples.NAMES}
    return {"own": shop_text(desk.path), "examples": texts, "start": str(start)}


def check_shop(desk: Desk, asked: Asked) -> object:
    start = desk.folder().entry.settings.start if desk.is_made else asked.day("start")
    notices: list[str] = []
    try:
        read_shop_file(shop_file(asked.one("shop", str)), start, notices.append)
    except InputError as error:
        return {"faults": list(map(_at_its_line, error.faults)), "notices": []}
    return {"faults": [], "notices": list(map(_at_its_line, notices))}


def _at_its_line(message: str) -> object:
    found = _LINE.search(message)
    return {
        "text": said(message)["text"].removeprefix(SHOP).lstrip(",: "),
        "line": found and int(found[1]),
    }


def make(desk: Desk, asked: Asked) -> object:
    """With an `example`, the folder gets its lists, and its book is ready to be taken in."""
    start, shop = asked.day("start"), shop_file(asked.one("shop", str))
    own = _example(asked, start) if asked.maybe("example", str) else {}
    lists = {name: Loaded(file, own[file]) for name, (file, _) in LISTS.items() if file in own}
    make_folder(desk.path, Options(start=start, shop=shop, **lists), replaces_shop=True)
    book = _uploaded(desk, Loaded(BOOK, own[BOOK])) if own else None
    return {"board": board_view(desk), "book": book}


def save_shop(desk: Desk, asked: Asked) -> object:
    with desk.changing(asked.state) as folder:
        replace_shop(folder, shop_file(asked.one("shop", str)))
    return board_view(desk)


def save_list(name: str, desk: Desk, asked: Asked) -> object:
    with desk.changing(asked.state) as folder:
        replace_list(folder, name, desk.upload(asked.one("upload", str)))
    return board_view(desk)


def _uploaded(desk: Desk, file: Loaded) -> object:
    return {"id": desk.keep_upload(file), "name": file.name}


async def upload(request: Request) -> object:
    """Its name is only ever shown."""
    data = await body_of(request, MAX_FILE_BYTES)
    name = re.split(r"[/\\]", request.query_params.get("name", ""))[-1]
    name = "".join(filter(str.isprintable, name))[-_LONGEST_NAME:] or "the export"
    return await run_in_threadpool(_uploaded, request.app.state.desk, Loaded(name, data))


def first_rows(desk: Desk, asked: Asked) -> object:
    reading = BookOptions(**answers_in(asked, READING).given)
    header, rows, sheets = glimpse(desk.upload(asked.one("upload", str)), reading, _SHOWN_ROWS)
    return {"header": header, "rows": [[row.number, *row.cells] for row in rows], "sheets": sheets}


routes = [
    get("shops", shops),
    post("shop/check", check_shop),
    post("shop", save_shop),
    *(post(name, partial(save_list, name)) for name in LISTS),
    post("folder", make),
    route("uploads", "POST", upload),
    post("uploads/rows", first_rows),
]
