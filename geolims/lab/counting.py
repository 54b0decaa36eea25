"""Counts for pages. They stop early, as counting a whole table takes longer every year."""

from django.db.models import QuerySet

MOST_COUNTED = 1000


class MoreThan(int):
    """A count that stopped early.

    It prints as 1000+, also in the admin's own “Select all”, which acts on more records than were counted.
    """

    def __str__(self) -> str:
        return f"{int(self)}+"


def capped_count(records: QuerySet, most: int = MOST_COUNTED) -> int:
    """Count the records, or return `MoreThan(most)` if there are more."""
    count = records.order_by().values("pk")[: most + 1].count()
    return MoreThan(most) if count > most else count
