"""A user's own consistent algorithm."""

from __future__ import annotations

from array import array
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence, Set
from itertools import islice
from typing import Any, SupportsIndex

from . import _native
from ._calls import MAX_LENGTH, Call, brief, name_of
from ._errors import refusal
from ._limits import Reader
from ._own import OwnAlgorithm, code

OrdersFunction = Callable[[int, Any], Iterable[Iterable[SupportsIndex]]]

# What a remembered period costs besides its table, in the unit of `Orders.MAX_SIZE`.
ENTRY_COST = 64


class Consistent(OwnAlgorithm):
    """Your own consistent algorithm, for the keyword `algorithm`. It runs wherever `modulo` does.

    `orders(channels, shared)` gives one period, as lists or as a numpy array. Each slot is an order of the channels
    1..N, with the favourite first. In each slot, a user takes the channel of its set that comes first.

    `shared` lists the equally likely values that all users agree on beforehand, such as the seeds of a hash. Without
    it, `orders` gets None. `name` stands in tables and figures, and defaults to the function's.

    The function is called once for each N and shared value, and this object keeps the answers for later questions. So
    if you change anything that the function reads, make a new `Consistent`.

    >>> def ring(channels, step):
    ...     return [[(step * t + i) % channels + 1 for i in range(channels)] for t in range(channels)]
    >>> mine = hopcheck.Consistent(ring, shared=[1, 2])
    >>> hopcheck.ettr(algorithm=mine, sets=[{1, 2, 5}, {1, 2, 3, 4}], strategy="generic")[0]["ettr"]
    Fraction(2, 1)
    """

    def __init__(self, orders: OrdersFunction, shared: Iterable[Any] | None = None, name: str | None = None) -> None:
        if not callable(orders):
            raise refusal("orders", "must be a function of (channels, shared)")
        self._orders = orders
        self._shared = None if shared is None else _shared_values(shared)
        self._memory = _Memory()
        super().__init__(name_of(orders, "consistent") if name is None else str(name))

    @property
    def orders(self) -> OrdersFunction:
        """The function. It cannot be replaced, since its answers are kept."""
        return self._orders

    @property
    def shared(self) -> Sequence[Any] | None:
        """The shared values. Under `hop`, `seed=1` takes the first, `seed=2` the second, and so on."""
        return self._shared

    def _arguments(self) -> dict[str, object]:
        return {"orders": self._orders, "shared": self._shared}

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_memory": _Memory()}


def _shared_values(shared: Iterable[Any]) -> Sequence[Any]:
    if isinstance(shared, (str, bytes)) or not isinstance(shared, Iterable) or getattr(shared, "shape", None) == ():
        raise refusal("shared", "must list the values that users may agree on, like range(100)")
    most = _native.Orders.MAX_SHARED_VALUES
    values = (
        shared if isinstance(shared, range) else tuple(Reader("shared", is_data=True).read(islice(shared, most + 1)))
    )
    if not values:
        raise refusal("shared", "is empty; give at least one value, or leave it out")
    if values[most:]:
        raise refusal("shared", f"is endless, or has more than {most:,} values; give a sample of them")
    # A set of strings has another order in each process, and a seed would then not repeat its result.
    return tuple(sorted(values, key=_place_in_a_set)) if isinstance(shared, (set, frozenset)) else values


def _place_in_a_set(value: object) -> tuple[int, float, str]:
    return (0, value, "") if isinstance(value, (int, float)) else (1, 0, repr(value))


class _Memory:
    """The periods that the function has given, by N and the number of the shared value."""

    def __init__(self) -> None:
        self.periods: dict[int, dict[int, _native.Orders]] = {}
        self._sizes: dict[int, int] = {}
        self._total = 0

    def keep(self, channels: int, number: int, orders: _native.Orders) -> None:
        """When it is full, it forgets the periods for every other N."""
        cost = ENTRY_COST + channels * orders.period
        self.periods.setdefault(channels, {})[number] = orders
        self._sizes[channels] = self._sizes.get(channels, 0) + cost
        self._total += cost
        if self._total > _native.Orders.MAX_SIZE:
            self.periods = {channels: self.periods[channels]}
            self._total = self._sizes[channels]
            self._sizes = {channels: self._total}


class AskedConsistent:
    """A consistent algorithm during one question, as the compiled part calls it."""

    def __init__(self, algorithm: Consistent) -> None:
        self.name = algorithm.name
        self.code = code(algorithm, "Consistent")
        self._algorithm = algorithm
        self._shared = algorithm.shared or [None]
        self.shared_values = len(self._shared)

    def shared_name(self, number: int) -> str:
        return str(self._shared[number])

    def known(self, channels: int) -> dict[int, _native.Orders]:
        """The periods of earlier questions. They go over in one call, since each call must wake this thread."""
        return self._algorithm._memory.periods.get(channels, {})

    def orders(self, channels: int, number: int) -> _native.Orders:
        shared = self._shared[number]
        with Call("algorithm", self.name, channels=channels, shared=shared) as call:
            slots = _in_order(self._algorithm.orders(channels, shared), "returned", call)
            orders = _native.Orders(channels, _packed(slots, channels, call), call.fault)
        self._algorithm._memory.keep(channels, number, orders)
        return orders


def _in_order(items: Any, what: str, call: Call) -> Iterable[Any]:
    if isinstance(items, (Set, Mapping)):
        raise call.fault(f"{what} a {type(items).__name__}, which has no order; give a list")
    if isinstance(items, str) or not isinstance(items, Iterable):
        raise call.fault(f"{what} {brief(items)}; return a list of slots, each of which lists the channels 1..N")
    return items


def _packed(slots: Iterable[Any], channels: int, call: Call) -> Iterator[bytes]:
    """One slot at a time, so that a long period is never held as Python's integers."""
    for number, slot in enumerate(slots, 1):
        if number > MAX_LENGTH:
            raise call.fault(f"returned too many slots; give one period, of at most {MAX_LENGTH:,}")
        items = _in_order(slot.tolist() if hasattr(slot, "tolist") else slot, f"gave for slot {number}", call)
        # One item too many is enough to show that the slot is no permutation.
        order = list(islice(items, channels + 1))
        try:
            packed = array("Q", order)
        except (TypeError, OverflowError):
            wrong = next(item for item in order if not (hasattr(item, "__index__") and _is_channel(item, channels)))
            raise call.fault(
                f"has {brief(wrong)} in slot {number}; each slot must be a permutation of the integers 1..{channels}"
            ) from None
        yield packed.tobytes()


def _is_channel(item: Any, channels: int) -> bool:
    return getattr(item, "ndim", 0) == 0 and 1 <= item.__index__() <= channels
