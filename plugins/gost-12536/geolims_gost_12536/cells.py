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
    cells = {path: number_at(journal, path) for path in paths}
    return slips.rank_corrections(cells, lambda path, meaning: misfit(retyped(journal, path, meaning)))
