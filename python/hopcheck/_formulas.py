"""A user's function as a formula or a bound."""

from __future__ import annotations

import inspect
import math
import numbers
import operator
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from typing import Any

from ._calls import Call, brief, name_of
from ._errors import refusal


class Function:
    """A formula or bound, as the compiled part calls it. Its parameters' names say which sizes it gets."""

    def __init__(self, keyword: str, function: Callable[..., Any]) -> None:
        try:
            self._signature = inspect.signature(function)
        except ValueError as error:
            raise refusal(keyword, "must be a function whose parameters have names, like n1, n2 and n12") from error
        needed = [each for each in self._signature.parameters.values() if each.default is each.empty]
        if any(each.kind in (each.VAR_POSITIONAL, each.VAR_KEYWORD) for each in needed):
            raise refusal(keyword, "must name each size that it needs, like n1, n2 and n12, without * or **")
        self.name = name_of(function, "function")
        self.variables = [each.name for each in needed]
        self._unnamed = sum(each.kind is each.POSITIONAL_ONLY for each in needed)
        self._keyword = keyword
        self._function = function

    def evaluate(self, values: list[Fraction]) -> Fraction | float:
        sizes = [_Whole(value.numerator) if value.denominator == 1 else value for value in values]
        named = list(zip(self.variables, sizes))
        with Call(self._keyword, self.name, **dict(named)) as call:
            try:
                value = self._function(*sizes[: self._unnamed], **dict(named[self._unnamed :]))
            except ZeroDivisionError:
                return math.nan
            if isinstance(value, numbers.Rational) and not isinstance(value, bool):
                return Fraction(operator.index(value.numerator), operator.index(value.denominator))
            if isinstance(value, (numbers.Real, Decimal)) and not isinstance(value, bool):
                return float(value)
            raise call.fault(f"returned {brief(value)}; return a number")


class _Whole(int):
    """A size. It is an int, so it can count and index, but `/` keeps it exact."""

    def __truediv__(self, other: Any) -> Any:
        return Fraction(int(self)) / other

    def __rtruediv__(self, other: Any) -> Any:
        return other / Fraction(int(self))

    def __pow__(self, other: Any, modulus: Any = None) -> Any:
        if isinstance(other, int) and other < 0 and modulus is None:
            return Fraction(int(self)) ** int(other)
        return _stay_whole(int.__pow__)(self, other, modulus)


def _stay_whole(operation: Callable[..., Any]) -> Callable[..., Any]:
    def method(*operands: Any) -> Any:
        result = operation(*operands)
        return _Whole(result) if isinstance(result, int) else result

    return method


for _operation in ["add", "radd", "sub", "rsub", "mul", "rmul", "floordiv", "rfloordiv", "mod", "rmod", "rpow", "neg"]:
    setattr(_Whole, f"__{_operation}__", _stay_whole(getattr(int, f"__{_operation}__")))
