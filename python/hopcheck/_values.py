"""From keywords to a question's parameters, which are named and written as the flags are."""

from __future__ import annotations

import json
import numbers
import operator
import os
from collections.abc import Iterable, Mapping, Set
from decimal import Decimal
from typing import Any, Union

from ._consistent import AskedConsistent, Consistent
from ._errors import refusal
from ._formulas import Function
from ._limits import Reader
from ._schedule import AskedSchedule, Schedule, private_name

# None turns a switch on, and bytes stand for a file's contents.
Given = Union[None, str, bytes, AskedSchedule, AskedConsistent, Function]

FORMULAS = ("formula", "at_most", "at_least")
# These take a file, or what the file would hold.
DATA = ("sets", "file")
YES_OR_NO = ("header", "names", "ignore_case")


def parameters(keywords: Mapping[str, Any]) -> list[tuple[str, Given]]:
    keywords = {keyword: value for keyword, value in keywords.items() if value is not None}
    if "sets" in keywords and not _is_path(keywords["sets"]) and not _is_frame(keywords["sets"]):
        keywords["sets"], implied = _users(keywords["sets"])
        keywords.update((keyword, value) for keyword, value in implied.items() if keyword not in keywords)
    return [
        ("async" if keyword == "asynchronous" else keyword.replace("_", "-"), given)
        for keyword, value in keywords.items()
        for given in _given(keyword, value)
    ]


def _given(keyword: str, value: Any) -> list[Given]:
    reader = Reader(keyword, is_data=keyword in (*DATA, "set"))
    if keyword in DATA and not _is_path(value):
        return [_contents(reader, value)]
    if keyword in FORMULAS and callable(value):
        return [Function(keyword, value)]
    if keyword in FORMULAS and isinstance(value, os.PathLike):
        return [f"@{os.fsdecode(value)}"]
    if keyword == "private":
        return [private_name(item) for item in _items(reader, value)]
    if _is_bool(value):
        return ["yes" if value else "no"] if keyword in YES_OR_NO else [None] * bool(value)
    if keyword == "regions" and isinstance(value, Mapping):
        return [",".join(f"{_region(reader, users)}={_text(keyword, count)}" for users, count in value.items())]
    if isinstance(value, range) and value and value.step > 0 and keyword not in ("set", "sizes", "clocks", "event"):
        return [_text(keyword, value)]

    items = _items(reader, value)
    if not items:
        raise refusal(keyword, "is empty; give at least one value")
    if keyword in ("set", "event"):
        groups = [items] if all(isinstance(item, numbers.Number) for item in items) else items
        texts = [",".join(_text(keyword, member) for member in _items(reader, group)) for group in groups]
        return [*texts] if keyword == "set" else ["|".join(texts)]
    return [_algorithm(item) if keyword == "algorithm" else _text(keyword, item) for item in items]


def _algorithm(value: Any) -> Given:
    if isinstance(value, Schedule):
        return AskedSchedule(value)
    if isinstance(value, Consistent):
        return AskedConsistent(value)
    if callable(value):
        raise refusal("algorithm", "takes a function as hopcheck.Schedule(function) or hopcheck.Consistent(function)")
    return _text("algorithm", value)


def _text(keyword: str, value: Any) -> str:
    if _is_path(value):
        return os.fsdecode(value)
    if isinstance(value, range) and value and value.step > 0:
        return f"{value[0]}..{value[-1]}:{value.step}"
    if isinstance(value, numbers.Rational) and not _is_bool(value):
        # Unlike an int, a Decimal prints at any length.
        top, bottom = (Decimal(operator.index(part)) for part in (value.numerator, value.denominator))
        return f"{top}" if bottom == 1 else f"{top}/{bottom}"
    if isinstance(value, (numbers.Real, Decimal)) and not _is_bool(value):
        # A float stands for the decimal that was meant: 0.1 + 0.2 is 0.3, and numpy's float32 has fewer digits still.
        rounded = isinstance(value, float) and not value.is_integer()
        return f"{Decimal(f'{value:.15g}' if rounded else str(value)):f}".removesuffix(".0")
    raise refusal(keyword, f"cannot take {type(value).__name__}; give a number, text, or a list of them")


def _region(reader: Reader, users: Any) -> str:
    if not _is_many(users):
        return str(users)
    members = reader.read(users)
    return "".join(f"{user}+" for user in members).removesuffix("+" * (len(members) > 1))


def _users(sets: Any) -> tuple[Any, dict[str, str]]:
    """The users' sets as lists, and the keywords that Python's types leave no doubt of."""
    if not _is_many(sets):
        raise refusal("sets", "takes a list of sets, a dict of names, a 0/1 array or a path")
    reader = Reader("sets", is_data=True)
    is_named = isinstance(sets, Mapping) or (hasattr(sets, "keys") and not _only_counts(sets.keys()))
    given = [row for _, row in sets.items()] if is_named else reader.read(sets)
    rows = [_items(reader, row) if _is_many(row) else row for row in given]
    if not all(isinstance(row, str) for row in rows):
        rows = [[row] if isinstance(row, str) else row for row in rows]

    implied = {}
    is_bit = (lambda cell: cell in (0, 1)) if getattr(sets, "ndim", None) == 2 else _is_bool
    if any(isinstance(row, (Set, range)) for row in given):
        implied = {"layout": "lines"}
    elif all(isinstance(row, list) and row and all(map(is_bit, row)) for row in rows):
        implied = {"layout": "matrix", "ones": "free"}
    if not is_named:
        return rows, implied
    named = {str(name): row for (name, _), row in zip(sets.items(), rows)}
    if len(named) < len(rows):
        raise refusal("sets", "has two users whose names read the same; rename one")
    return named, implied


def _contents(reader: Reader, data: Any) -> bytes:
    """A data frame as CSV, a list of strings as lines, and all else as JSON."""
    if _is_frame(data):
        return str(data.to_csv(index=not _only_counts(data.index), header=not _only_counts(data.columns))).encode()
    try:
        plain = _plain(reader, data)
    except RecursionError:
        raise refusal(reader.keyword, "has lists inside lists without end") from None
    as_lines = isinstance(plain, list) and all(isinstance(row, str) for row in plain)
    return ("\n".join(plain) if as_lines else json.dumps(plain)).encode()


def _plain(reader: Reader, data: Any) -> Any:
    if data is None and reader.keyword == "file":
        return "?"
    if isinstance(data, Mapping):
        return {_key(reader, key): _plain(reader, value) for key, value in data.items()}
    if _is_many(data):
        return [item if type(item) is int else _plain(reader, item) for item in _items(reader, data)]
    if isinstance(data, numbers.Integral) or _is_bool(data):
        return int(data)
    if isinstance(data, numbers.Real):
        return int(float(data)) if float(data).is_integer() else str(data)
    return _text(reader.keyword, data)


def _key(reader: Reader, key: Any) -> str:
    return "{" + ",".join(map(str, _items(reader, key))) + "}" if _is_many(key) else str(key)


def _items(reader: Reader, value: Any) -> list[Any]:
    """The members of a collection, those of a set in a fixed order, or else the value alone."""
    if not _is_many(value):
        return [value[()] if getattr(value, "shape", None) == () else value]
    if isinstance(value, (set, frozenset)):
        return sorted(value, key=lambda item: (0, item, "") if isinstance(item, numbers.Real) else (1, 0, str(item)))
    return reader.read(value)


def _is_many(value: Any) -> bool:
    return isinstance(value, Iterable) and not _is_path(value) and getattr(value, "shape", None) != ()


def _is_frame(value: Any) -> bool:
    return hasattr(value, "to_csv") and hasattr(value, "columns")


def _only_counts(index: Any) -> bool:
    """Whether pandas made these labels up."""
    return type(index).__name__ == "RangeIndex" and (index.start, index.step) == (0, 1)


def _is_path(value: Any) -> bool:
    return isinstance(value, (str, bytes, os.PathLike))


def _is_bool(value: Any) -> bool:
    """numpy's booleans are no `bool`s."""
    return isinstance(value, bool) or (getattr(value, "shape", None) == () and value.dtype.kind == "b")
