"""What every function of the API does at its door."""

import inspect
import warnings
from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import Any, TypeVar, cast

from cpmelt.files.findings import nearest
from cpmelt.options import KEYWORDS, OPTIONS
from cpmelt.words.messages import as_keyword, worded
from heuristics.problem import InputError
from heuristics.problem.plain import plain

Function = TypeVar("Function", bound=Callable[..., Any])

_SHARED_HELP = (
    "The keywords below are shared. Most are flags of the same name. One that is None takes the\n"
    "shop file's value, or else a given plan's, or else its default.\n\n"
) + "\n".join(f"{name}: {OPTIONS[name].meaning}" for name in KEYWORDS)


def public(function: Function) -> Function:
    """Show the shared keywords in help(), take numpy's values, and speak of keywords, not flags."""
    signature = inspect.signature(function)
    own = [each for each in signature.parameters.values() if each.kind != each.VAR_KEYWORD]
    shared = KEYWORDS if len(own) < len(signature.parameters) else ()
    known = [*(each.name for each in own), *shared]

    @wraps(function)
    def call(*arguments: Any, **keywords: Any) -> Any:
        for name in (name for name in keywords if name not in known):
            hint = f"; did you mean {like!r}?" if (like := nearest(name, known)) else ""
            raise TypeError(f"{function.__name__}() got an unexpected keyword {name!r}{hint}")
        given = {k: plain(v) for k, v in keywords.items() if v is not None or k not in shared}
        if shared:
            hear = given.get("on_notice", _warn)
            given["on_notice"] = lambda notice: hear(worded(notice, as_keyword))
        try:
            return function(*map(plain, arguments), **given)
        except InputError as error:
            error.args = error.faults = tuple(worded(f, as_keyword) for f in error.faults)
            raise

    more = (inspect.Parameter(n, inspect.Parameter.KEYWORD_ONLY, default=None) for n in shared)
    vars(call)["__signature__"] = signature.replace(parameters=[*own, *more])
    if shared:
        call.__doc__ = f"{inspect.getdoc(function)}\n\n{_SHARED_HELP}"
    return cast(Function, call)


def _warn(notice: str) -> None:
    """The warning points at the caller's line."""
    package, frame, level = str(Path(__file__).parents[1]), inspect.currentframe(), 1
    while frame and frame.f_code.co_filename.startswith(package):
        frame, level = frame.f_back, level + 1
    warnings.warn(notice, stacklevel=level)
