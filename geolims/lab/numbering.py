"""Numbers with no gaps and no repeats."""

from django.db import transaction

from .models import Counter


def take_numbers(series: str, count: int = 1) -> range:
    """Return the next `count` numbers of a series.

    Call it in the transaction that uses the numbers: the lock lasts until then, and a rollback gives them back.
    """
    if not transaction.get_connection().in_atomic_block:
        raise RuntimeError("numbers are taken inside the transaction that stores them")
    counter, _created = Counter.objects.select_for_update().get_or_create(series=series)
    first = counter.last + 1
    counter.last += count
    counter.save()
    return range(first, first + count)
