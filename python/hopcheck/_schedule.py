"""A user's own periodic algorithm."""

from __future__ import annotations

import functools
from collections import defaultdict, deque
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import count
from typing import Any, Optional, SupportsIndex
from weakref import WeakValueDictionary

from ._caller import caller
from ._calls import Call, brief, name_of
from ._errors import Error, refusal

Available = tuple[int, ...]
Period = Iterable[Optional[SupportsIndex]]


class Schedule:
    """Your own periodic algorithm, for the keyword `algorithm`.

    `period(channels, available, private)` gives one period of a user's hops. `channels` is N, and `available` is the
    user's channels, a sorted tuple from 1..N. Each slot holds one of those, or None to be filled at random. The
    function is called once for a period and its answer is kept, so equal arguments must give equal answers.

    `private(channels, available)` gives the user's equally likely private parameters, of any type. Without it,
    `period` gets None. `name` stands in tables and figures, and defaults to the function's.

    >>> def sweep(channels, available, private):
    ...     return [x if x in available else None for x in range(1, channels + 1)]
    >>> hopcheck.ettr(algorithm=hopcheck.Schedule(sweep), sets=[{1, 2, 4}, {2, 3}], strategy="generic")[0]["mttr"]
    Fraction(4, 1)
    """

    _key: tuple[str, int] | None = None

    def __init__(
        self,
        period: Callable[[int, Available, Any], Period],
        private: Callable[[int, Available], Iterable[Any]] | None = None,
        name: str | None = None,
    ) -> None:
        if not callable(period):
            raise refusal("period", "must be a function of (channels, available, private)")
        if not (private is None or callable(private)):
            raise refusal("private", "must be a function of (channels, available) that lists the private parameters")
        self.period = period
        self.private = private
        self.name = name_of(period, "schedule") if name is None else str(name)
        self._key = _register(self)

    def __repr__(self) -> str:
        return f"Schedule({self.name})"

    @staticmethod
    def named(name: str, number: int = 1) -> Schedule:
        """The first schedule that this process has made with this name, or the one with this number among them.

        A `replay` uses this for a schedule whose functions cannot be written by their names, such as lambdas.
        """
        try:
            return _schedules[name, number]
        except KeyError:
            raise Error(
                f"this process has no schedule number {number} with the name {name!r}; "
                "make your Schedule again, and give it as `algorithm`",
                ["algorithm"],
            ) from None


_schedules: WeakValueDictionary[tuple[str, int], Schedule] = WeakValueDictionary()
_numbers: defaultdict[str, Iterator[int]] = defaultdict(lambda: count(1))
# A replay may be all that is left of a schedule, so those of the latest questions are kept alive.
_latest: deque[Schedule] = deque(maxlen=100)


def _register(schedule: Schedule) -> tuple[str, int]:
    key = (schedule.name, next(_numbers[schedule.name]))
    _schedules[key] = schedule
    return key


def _code(schedule: Schedule) -> str:
    """An expression that gives the schedule, in the module that asks the question."""
    names = caller().names
    period = name_of(schedule.period, "")
    private = "" if schedule.private is None else name_of(schedule.private, "")
    if names.get(period) is not schedule.period or names.get(private) is not schedule.private:
        return _code_by_name(schedule)
    arguments = [period]
    if private:
        arguments.append(f"private={private}")
    if schedule.name != period:
        arguments.append(f"name={schedule.name!r}")
    return f"hopcheck.Schedule({', '.join(arguments)})"


def _code_by_name(schedule: Schedule) -> str:
    # A copy from another process keeps its key, so that the replay works in the process that made the schedule.
    if schedule._key is None or _parts(_schedules.setdefault(schedule._key, schedule)) != _parts(schedule):
        schedule._key = _register(schedule)
    _latest.append(_schedules[schedule._key])
    name, number = schedule._key
    return f"hopcheck.Schedule.named({name!r}{f', {number}' if number > 1 else ''})"


def _parts(schedule: Schedule) -> tuple[object, ...]:
    return schedule.name, schedule.period, schedule.private


def private_name(private: object) -> str:
    """What a witness calls it, and `hop` knows it by."""
    return "none" if private is None else str(private)


class Algorithm:
    """A schedule during one question, as the compiled part calls it."""

    def __init__(self, schedule: Schedule) -> None:
        self.name = schedule.name
        self.code = _code(schedule)
        self.has_privates = schedule.private is not None
        self._schedule = schedule
        # A period is asked for by its parameter's number, so the list is needed again and again.
        self.privates = functools.lru_cache(maxsize=64)(self._list_privates)
        self.private_name = private_name

    def _list_privates(self, channels: int, available: Available) -> Sequence[Any]:
        private = self._schedule.private
        if private is None:
            return [None]
        with Call("algorithm", name_of(private, "private"), channels=channels, available=available) as call:
            return tuple(call.listed(private(channels, available)))

    def depends_on_set(self, channels: int, available: Available) -> bool:
        """Whether a user with only one of these channels has other private parameters, or none."""
        try:
            narrowed = self.privates(channels, available[-1:])
        except Error:
            return True
        return list(map(private_name, narrowed)) != list(map(private_name, self.privates(channels, available)))

    def period(self, channels: int, available: Available, private: Any) -> list[int | None]:
        with Call("algorithm", self.name, channels=channels, available=available, private=private) as call:
            slots = self._schedule.period(channels, available, private)
            slots = call.listed(slots, ordered=True)
        allowed = {channel: channel for channel in (*available, None)}
        try:
            return list(map(allowed.__getitem__, slots))
        except (KeyError, TypeError):
            index, slot = next(pair for pair in enumerate(slots, 1) if not _is_key(pair[1], allowed))
            raise call.fault(
                f"has {brief(slot)} in slot {index}, which is not in `available`; give a channel that is, or None"
            ) from None


def _is_key(item: object, keys: Mapping[Any, Any]) -> bool:
    try:
        return item in keys
    except TypeError:
        return False
