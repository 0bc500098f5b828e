"""What all of a user's own algorithms have: a name, and code that gives them again in a replay."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections import defaultdict, deque
from collections.abc import Iterator
from itertools import count
from weakref import WeakValueDictionary

from ._caller import caller
from ._calls import name_of
from ._errors import Error

# A longer list of values is not written into a replay.
MAX_LITERAL_ITEMS = 16


class OwnAlgorithm(ABC):
    name: str
    """What tables and figures call it."""

    _key: tuple[str, int] | None = None

    def __init__(self, name: str) -> None:
        self.name = name
        self._key = _register(self)

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self.name})"

    @abstractmethod
    def _arguments(self) -> dict[str, object]:
        """What it was made from, with the main function first. None and False stand for arguments left out."""

    @staticmethod
    def named(name: str, number: int = 1) -> OwnAlgorithm:
        """The first algorithm that this process has made with this name, or the one with this number among them.

        A `replay` uses this for an algorithm whose functions cannot be written by their names, such as lambdas.
        """
        try:
            return _algorithms[name, number]
        except KeyError:
            raise Error(
                f"this process has no schedule or consistent algorithm number {number} with the name {name!r}; "
                "make yours again, and give it as `algorithm`",
                ["algorithm"],
            ) from None


_algorithms: WeakValueDictionary[tuple[str, int], OwnAlgorithm] = WeakValueDictionary()
_numbers: defaultdict[str, Iterator[int]] = defaultdict(lambda: count(1))
# A replay may be all that is left of an algorithm, so those of the latest questions are kept alive.
_latest: deque[OwnAlgorithm] = deque(maxlen=100)


def code(algorithm: OwnAlgorithm, kind: str) -> str:
    """An expression that gives the algorithm, in the module that asks the question. `kind` is its public class."""
    names = caller().names
    given = {key: value for key, value in algorithm._arguments().items() if value is not None and value is not False}
    written = {key: _written(value, names) for key, value in given.items()}
    if None in written.values():
        return f"hopcheck.{kind}.named({_key_as_code(algorithm)})"
    (_, function), *others = written.items()
    arguments = [f"{function}", *(f"{key}={text}" for key, text in others)]
    if algorithm.name != function:
        arguments.append(f"name={algorithm.name!r}")
    return f"hopcheck.{kind}({', '.join(arguments)})"


def _written(value: object, names: dict[str, object]) -> str | None:
    """The value as code, if that is short and gives the same value."""
    if callable(value):
        name = name_of(value, "")
        return name if names.get(name) is value else None
    if isinstance(value, tuple):
        is_plain = len(value) <= MAX_LITERAL_ITEMS and all(type(item) in (int, str) for item in value)
        return repr(value) if is_plain else None
    return repr(value)


def _register(algorithm: OwnAlgorithm) -> tuple[str, int]:
    key = (algorithm.name, next(_numbers[algorithm.name]))
    _algorithms[key] = algorithm
    return key


def _key_as_code(algorithm: OwnAlgorithm) -> str:
    # A copy from another process keeps its key, so that the replay works in the process that made the algorithm.
    if algorithm._key is None or not _is_same(_algorithms.setdefault(algorithm._key, algorithm), algorithm):
        algorithm._key = _register(algorithm)
    _latest.append(_algorithms[algorithm._key])
    name, number = algorithm._key
    return f"{name!r}, {number}" if number > 1 else repr(name)


def _is_same(first: OwnAlgorithm, second: OwnAlgorithm) -> bool:
    """Arguments are compared as text, since shared values such as numpy's arrays give no plain answer to `==`."""
    return first is second or (first.name == second.name and repr(first._arguments()) == repr(second._arguments()))
