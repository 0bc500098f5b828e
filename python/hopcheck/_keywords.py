"""The keywords of each function, which are the flags of its command. None is the same as leaving one out."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Mapping
from typing import Any, SupportsFloat, TypedDict, Union

from ._callbacks import Schedule

Path = Union[str, "os.PathLike[str]"]
# An int, a Fraction, a float, a numpy scalar, or text as the flag takes it.
Number = Union[SupportsFloat, str, None]
Numbers = Union[Number, Iterable[Number]]
Names = Union[str, Iterable[str], None]
Text = Union[str, None]
Switch = Union[bool, None]
Algorithms = Union[str, Schedule, Iterable[Union[str, Schedule]], None]
Formula = Union[Number, "os.PathLike[str]", Callable[..., SupportsFloat]]
# A path, or what the file would hold: lists, sets, a dict of names, a numpy array or a data frame.
Data = Union[Path, Iterable[Any], None]


class Running(TypedDict, total=False):
    threads: int | None
    progress: Switch
    time: Number


class Writing(Running, total=False):
    format: Text
    output: Path | None


class Tabling(Writing, total=False):
    columns: Names
    digits: Number


class Sweeping(Tabling, total=False):
    wide: Switch
    shard: Text


class Plotting(TypedDict, total=False):
    plot: Path | None
    x: Text
    y: Names
    title: Text
    log: Text


class Reading(TypedDict, total=False):
    sheet: Number
    layout: Text
    transpose: Switch
    header: bool | Text
    names: bool | Text
    user_column: Number
    channel_column: Numbers
    skip_lines: Number
    skip_last: Number
    padding: Number
    ignore_case: bool | Text


class GivenSets(Reading, total=False):
    sets: Data
    set: str | Iterable[Any] | None
    channels: Numbers
    first_channel: Number
    ones: Text
    state_column: Number
    skip_empty: Switch


class Scenario(GivenSets, total=False):
    regions: str | Mapping[Any, Number] | None
    users: Numbers
    size: Numbers
    sizes: Numbers
    core: Numbers
    exclusive: Numbers
    network: Switch
    primaries: Numbers
    side: Numbers
    reach: Numbers


class Clocking(TypedDict, total=False):
    algorithm: Algorithms
    generator: Numbers
    asynchronous: Switch
    start: Numbers


class Replaying(Clocking, total=False):
    t0: Numbers
    p0: Numbers
    fallback: Text


class Hopping(Replaying, total=False):
    strategy: Names


class Trying(TypedDict, total=False):
    trials: Number
    seed: Number
    max_slots: Number


class Ettr(Scenario, Hopping, Sweeping, Plotting, total=False):
    within: Numbers
    quantile: Numbers
    variance: Switch
    float: Switch
    proof: Path | None


class Simulate(Scenario, Hopping, Trying, Sweeping, Plotting, total=False):
    pass


class Distribution(Simulate, total=False):
    slots: Number
    float: Switch


class Probability(Scenario, Sweeping, total=False):
    algorithm: Names
    method: Text


class Worst(GivenSets, Clocking, Sweeping, Plotting, total=False):
    core: Numbers
    sizes: Numbers
    by_sizes: Switch


class Check(Scenario, Hopping, Trying, Sweeping, total=False):
    formula: Formula
    at_most: Formula
    at_least: Formula
    quantity: Text
    event: str | Iterable[Any] | None
    tolerance: Number
    max_channels: Number
    all: Switch


class Derive(Tabling, total=False):
    strategy: Names
    users: Number
    variables: Text


class Verify(Tabling, total=False):
    max_channels: Number
    list: Switch
    save: Path | None


class Hop(GivenSets, Replaying, Tabling, total=False):
    slots: Number
    seed: Number
    clocks: Numbers
    private: Any
    blanks: Switch
    unshuffled: Switch
    sequence: Switch
    wide: Switch
    plot: Path | None
    title: Text


class Inspect(Reading, Tabling, total=False):
    kind: Text
    offsets: Switch


class Sets(GivenSets, Tabling, total=False):
    pass


class Generators(Scenario, Tabling, Plotting, total=False):
    strategy: Text
    shard: Text


class Chain(Scenario, Hopping, Writing, total=False):
    pass


class Merge(Tabling, Plotting, total=False):
    wide: Switch


class Reproduce(Tabling, total=False):
    out: Path
    quick: Switch
    trials: Number
    seed: Number
