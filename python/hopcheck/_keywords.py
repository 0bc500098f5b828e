"""The keywords of each function, which are the flags of its command. None is the same as leaving one out."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable
from typing import Any, SupportsFloat, TypedDict, Union

from ._own import OwnAlgorithm

Path = Union[str, "os.PathLike[str]"]
# An int, a Fraction, a float, a numpy scalar, or text as the flag takes it.
Number = Union[SupportsFloat, str, None]
Numbers = Union[Number, Iterable[Number]]
Names = Union[str, Iterable[str], None]
Text = Union[str, None]
Switch = Union[bool, None]
Algorithms = Union[str, OwnAlgorithm, Iterable[Union[str, OwnAlgorithm]], None]
Formula = Union[Number, "os.PathLike[str]", Callable[..., SupportsFloat]]
# A path, or what the file would hold: lists, sets, a dict of names, a numpy array or a data frame.
Data = Union[Path, Iterable[Any], None]


class Running(TypedDict, total=False):
    threads: int | None
    progress: Switch


# The rest of this file is generated. Run `UPDATE=1 cargo test --lib keywords` to write it again.
