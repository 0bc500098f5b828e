"""A new consistent algorithm with shared randomness, drawn beside the paper's three. Run it with `python`."""

from __future__ import annotations

import random

import hopcheck

CORES = [1, 2, 3, 5, 8, 12, 20, 30]


def hash_ring(channels: int, seed: int) -> list[list[int]]:
    """One period: the channels lie on a ring in a random order, and each slot reads the ring from another place.

    The places are a constant step apart. The step is odd, so on 256 channels each place comes once in a period.
    """
    draw = random.Random(seed)
    ring = draw.sample(range(1, channels + 1), channels)
    step = draw.randrange(1, channels, 2)
    places = [slot * step % channels for slot in range(channels)]
    return [ring[place:] + ring[:place] for place in places]


# All users agree on one of these seeds beforehand. The function is called once for each.
mine = hopcheck.Consistent(hash_ring, shared=range(100), name="hash ring")

# For given sets the result is exact: the mean over all seeds and all start slots.
pair = [range(1, 61), range(56, 116)]
print(hopcheck.ettr(algorithm=[mine, "pi"], sets=pair, channels=256, strategy="generic"), end="\n\n")

# With sizes in place of sets, each trial draws the sets, the seed and the start slot.
table = hopcheck.simulate(
    algorithm=[mine, "pi", "modulo", "lsh2"],
    users=2,
    size=60,
    core=CORES,
    channels=256,
    strategy="generic",
    trials=4000,
)
print(table.to_latex(wide=True, digits=3))
table.plot("hash-ring.svg", log="xy")
