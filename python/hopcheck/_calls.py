"""Calls a user's function, and says what went wrong in it."""

from __future__ import annotations

import reprlib
from collections.abc import Callable, Iterable, Mapping, Set
from itertools import islice
from typing import Any

from ._errors import Error
from ._limits import Reader

# An endless generator is refused here, before it fills the memory.
MAX_LENGTH = 1 << 22


class Call:
    """A call of a user's function. What goes wrong in it becomes an Error that gives the arguments."""

    def __init__(self, keyword: str, function: str, /, **arguments: Any) -> None:
        self._keyword = keyword
        self._function = function
        self._arguments = arguments
        self._fault: Error | None = None

    def __enter__(self) -> Call:
        return self

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        if isinstance(error, Exception) and error is not self._fault:
            raise self.fault(f"raised {type(error).__name__}: {error}") from error

    def fault(self, what: str) -> Error:
        arguments = ", ".join(f"{name}={brief(value)}" for name, value in self._arguments.items())
        self._fault = Error(f"`{self._keyword}`: {self._function}({arguments}) {what}", [self._keyword])
        return self._fault

    def listed(self, items: Iterable[Any], *, ordered: bool = False, least: int = 1) -> list[Any]:
        if isinstance(items, list):
            listed = items
        elif not isinstance(items, Iterable):
            raise self.fault(f"returned {brief(items)}; return a list")
        elif ordered and isinstance(items, (Set, Mapping)):
            raise self.fault(f"returned a {type(items).__name__}, which has no order; return a list")
        else:
            listed = Reader(self._keyword, is_data=True).read(islice(items, MAX_LENGTH + 1))
        if not least <= len(listed) <= MAX_LENGTH:
            raise self.fault(f"returned {'too many items' if listed else 'nothing'}; give {least} to {MAX_LENGTH:,}")
        return listed


def name_of(function: Callable[..., Any], default: str) -> str:
    name: str = getattr(getattr(function, "func", function), "__name__", default)
    return default if name == "<lambda>" else name


def brief(value: object) -> str:
    printer = reprlib.Repr()
    printer.maxtuple = printer.maxlist = printer.maxother = 64
    return printer.repr(value)
