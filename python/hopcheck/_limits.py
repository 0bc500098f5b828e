"""Reads iterables that may have no end."""

from __future__ import annotations

import sys
from collections.abc import Iterable
from itertools import islice
from typing import Any

from ._errors import refusal

# The memory that the items of one keyword may take. These are enough for the longest sweep, and for the largest set.
MAX_BYTES = 64 << 20
MAX_DATA_BYTES = 512 << 20
# The most channels that a file may hold.
MAX_CHANNELS = 1 << 25
# How many items are read between two looks at the memory.
BATCH = 16


class Reader:
    """Lists the iterables of one keyword. They share one limit, since there may be very many that each end."""

    def __init__(self, keyword: str, *, is_data: bool = False) -> None:
        self.keyword = keyword
        self._is_data = is_data
        self._used = 0

    def read(self, items: Iterable[Any]) -> list[Any]:
        is_in_memory = isinstance(items, (list, tuple)) or hasattr(items, "shape")
        if is_in_memory or (self._is_data and isinstance(items, range) and not items[MAX_CHANNELS:]):
            return list(items)
        limit = MAX_DATA_BYTES if self._is_data else MAX_BYTES
        listed: list[Any] = []
        iterator = iter(items)
        while batch := list(islice(iterator, BATCH)):
            self._used += sum(map(sys.getsizeof, batch))
            if self._used > limit:
                raise refusal(self.keyword, f"is endless, or has more than {limit >> 20} MiB of items; give fewer")
            listed += batch
        return listed
