"""Sizes at which the three main lessons can be searched. Their own are chosen for a real run."""

from collections.abc import Sequence

SMALL_SIZES = {
    "bakery": {"--threads": 2, "--rounds": 1},
    "bounded-buffer": {"--producers": 2, "--consumers": 2, "--slots": 2, "--items": 2},
    "philosophers": {"--philosophers": 3, "--meals": 1},
}


def small_sizes(program: Sequence[str], arguments: Sequence[str]) -> list[str]:
    """Options for the sizes that `arguments` leave open. `program` is as the user typed it."""
    given = {word.partition("=")[0] for word in arguments}
    return [f"{option}={size}" for option, size in SMALL_SIZES.get(program[0], {}).items()
            if option not in given]
