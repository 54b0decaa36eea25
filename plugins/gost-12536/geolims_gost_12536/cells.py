"""A journal's numbers by path, for trying what another number in one cell would give."""

from collections.abc import Callable, Iterable
from decimal import Decimal

from geolims.sdk import slips

from .journal import GradingJournal


def number_at(journal: GradingJournal, path: str) -> Decimal | None:
    name, *place = path.split(".")
    return getattr(getattr(journal, name)[int(place[0])], place[1]) if place else getattr(journal, name)


def retyped(journal: GradingJournal, path: str, number: Decimal) -> GradingJournal:
    name, *place = path.split(".")
    if not place:
        return journal.model_copy(update={name: number})
    rows, row = list(getattr(journal, name)), int(place[0])
    rows[row] = rows[row].model_copy(update={place[1]: number})
    return journal.model_copy(update={name: rows})


def ranked_slips(
    journal: GradingJournal, paths: Iterable[str], misfit: Callable[[GradingJournal], Decimal | None]
) -> list[tuple[Decimal, slips.Correction]]:
    """Return each slip in these cells with the misfit that is left once it is mended, the least first.

    `misfit` gives None for a journal that is still impossible.
    """
    ranked = []
    for path in paths:
        typed = number_at(journal, path)
        if typed is None:
            continue
        for meaning in slips.possible_meanings(typed):
            try:
                left = misfit(retyped(journal, path, meaning))
            except ArithmeticError:  # such as a particle density of 1
                continue
            if left is not None:
                ranked.append((left, slips.Correction(path, typed, meaning)))
    return sorted(ranked)


def clear_winner(ranked: list[tuple[Decimal, slips.Correction]], lead: Decimal) -> slips.Correction | None:
    """Return the first slip, unless the second comes within `lead` of it."""
    if not ranked or (len(ranked) > 1 and ranked[1][0] - ranked[0][0] < lead):
        return None
    return ranked[0][1]
