"""How the competing orders differ, and what would decide between them, in sentences."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from past_seriation.data.names import joined, listed, quoted
from past_seriation.posterior.order.old_end import has_direction
from past_seriation.posterior.ordering import Items, Ordering
from past_seriation.posterior.rivals.blocks import Arrangement, blocks, deciding_pair, main_ranks
from past_seriation.posterior.rivals.modes import Modes

#: Numbered items are given as so many runs of numbers at most, and others by so many names.
_MOST_RUNS, _MOST_NAMED = 4, 3


def block_name(items: Items, members: NDArray[np.intp]) -> str:
    """`sites 51–59`, or `“A”, “B” and 7 more`."""
    names = [items.names[item] for item in members]
    if len(names) > 1 and all(name.isdecimal() and name == str(int(name)) for name in names):
        numbers = np.sort([int(name) for name in names])
        runs = np.split(numbers, np.flatnonzero(np.diff(numbers) > 1) + 1)
        if len(runs) <= _MOST_RUNS:
            spans = [f"{run[0]}–{run[-1]}" if len(run) > 1 else f"{run[0]}" for run in runs]
            return f"{items.plural} {joined(spans)}"
    if len(names) <= _MOST_NAMED:
        return listed(names)
    return f"the {len(names)} {items.plural} from {quoted(names[0])} to {quoted(names[-1])}"


def differences(ordering: Ordering, found: Modes) -> str:
    """A sentence for each rival of the first order; empty if it has none."""
    if len(found.main) < 2:
        return ""
    split, ranks, sentences = blocks(found), main_ranks(found), []
    names = [block_name(ordering.items, members) for members in split.members]
    for number, arranged in enumerate(split.arrangements, 2):
        changes = list(_changes(arranged, names)) if arranged.is_apt else []
        if not changes:
            movers = np.argsort(-np.abs(ranks[number - 1] - ranks[0]), kind="stable")[:_MOST_NAMED]
            farthest = listed([ordering.items.names[item] for item in movers])
            changes = [f"scattered {ordering.items.plural} move, most of all {farthest}"]
        sentences.append(
            f"In order {number} ({found.main[number - 1].mass:.0%}), {'; '.join(changes)}."
        )
    return " ".join(sentences)


def _changes(arranged: Arrangement, names: list[str]) -> Iterator[str]:
    sequence = np.argsort(arranged.place)

    def where(block: int) -> str:
        place = arranged.place[block]
        if place in (0, len(names) - 1):
            return "last" if place else "first"
        side = 1 if place < block else -1
        return f"{'before' if side > 0 else 'after'} {names[sequence[place + side]]}"

    for block, name in enumerate(names):
        if arranged.has_moved[block]:
            how = "as a block and backwards" if arranged.is_reversed[block] else "as a block"
            yield f"{name} come {where(block)}, {how}"
        elif arranged.is_reversed[block]:
            yield f"{name} run backwards"


def decider(ordering: Ordering, found: Modes) -> str:
    """The one piece of outside knowledge that would best decide; empty if nothing is to decide."""
    if len(found.main) < 2:
        return ""
    pair = deciding_pair(ordering, found)
    first, second = (quoted(ordering.items.names[item]) for item in pair[:2])
    question = f"whether {first} is older than {second}"
    if not has_direction(ordering):
        start = quoted(ordering.items.names[main_ranks(found)[0].argmin()])
        question = f"whether {first} comes before {second}, counting from the end with {start}"
    numbers = np.arange(len(pair.shares)) + 1
    yes, no = (_orders(numbers[side]) for side in (pair.shares >= 0.5, pair.shares < 0.5))
    outcome = f": yes favours {yes}, and no favours {no}" if yes and no else ""
    return f"It would decide most to know {question}{outcome}."


def _orders(numbers: NDArray[np.intp]) -> str:
    return (
        f"order{'s' * (len(numbers) > 1)} {joined([str(n) for n in numbers])}"
        if len(numbers)
        else ""
    )
