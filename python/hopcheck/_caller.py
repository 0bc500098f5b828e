"""Finds the user's own line on the stack."""

from __future__ import annotations

import inspect
from typing import Any, NamedTuple


class Caller(NamedTuple):
    level: int
    """How far up the stack it is, as `warnings.warn` counts from the function that asks."""
    names: dict[str, Any]
    """The global names of its module."""


def caller() -> Caller:
    frame, level = inspect.currentframe(), 0
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    return Caller(level, {} if frame is None else frame.f_globals)
