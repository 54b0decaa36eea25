"""Numbers with no gaps and no repeats."""

from django.db import transaction
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from .errors import Refused
from .models import Counter
from .number_formats import Pattern

HIGHEST_START = 999_999


class Series:
    """The numbers that one format gives in one year, or in all years if it does not print the year.

    Each format has its own counter, so going back to an earlier format continues it.
    """

    def __init__(
        self, name: str, number_format: str, year: int, *, default_format: str, holders: QuerySet, column: str
    ) -> None:
        """`holders` are the records that have such numbers, in `column`."""
        self.pattern = Pattern.of(number_format, year)
        is_default = self.pattern.outline == Pattern.of(default_format, year).outline
        self._key = f"{name}-{year}" if is_default else f"{name}:{self.pattern.outline}"
        self._holders = holders
        self._column = column

    def take(self, count: int = 1) -> list[str]:
        """Give out the next `count` numbers.

        Call it in the transaction that uses the numbers: the lock lasts until then, and a rollback gives them back.
        """
        if not transaction.get_connection().in_atomic_block:
            raise RuntimeError("numbers are taken inside the transaction that stores them")
        counter = self._locked_counter()
        serials = self._free_serials(counter, count)
        if serials:
            counter.last = serials[-1]
            counter.save()
        return [self.pattern.number(serial) for serial in serials]

    def next_number(self) -> str:
        """Return the number that `take` would give, without using it up."""
        return self.pattern.number(self._free_serials(self._counter(), 1)[0])

    def admits(self, number: str) -> bool:
        """Return whether a number is of this series, and not from before the start that the manager has set."""
        serial = self.pattern.serial_of(number)
        return serial is not None and serial >= self._counter().start

    @transaction.atomic
    def check_start(self, serial: int) -> None:
        """Refuse a next serial number from which the series would reach a number that has been given out."""
        highest = max([self._locked_counter().last, *self._held_serials()])
        if serial <= highest:
            message = _("Number %(number)s has already been given out. The next must be %(least)s or more.")
            raise Refused(message % {"number": self.pattern.number(highest), "least": highest + 1})

    @transaction.atomic
    def start_at(self, serial: int) -> None:
        """Set the next serial number. It can be lowered again for as long as it has not been given out."""
        self.check_start(serial)
        Counter.objects.filter(series=self._key).update(start=serial)

    def _counter(self) -> Counter:
        return Counter.objects.filter(series=self._key).first() or Counter(series=self._key)

    def _locked_counter(self) -> Counter:
        return Counter.objects.select_for_update().get_or_create(series=self._key)[0]

    def _free_serials(self, counter: Counter, count: int) -> list[int]:
        """Return the next serial numbers, passing over any whose number another format has already written."""
        free: list[int] = []
        first = max(counter.last + 1, counter.start)
        while len(free) < count:
            tried = range(first, first + min(count - len(free), 10_000))  # a query takes only so many values
            numbers = {self.pattern.number(serial): serial for serial in tried}
            held = set(self._held_numbers(**{"in": list(numbers)}))
            free += [serial for number, serial in numbers.items() if number not in held]
            first = tried.stop
        return free

    def _held_serials(self) -> list[int]:
        similar = self._held_numbers(startswith=self.pattern.before, endswith=self.pattern.after)
        return [self.pattern.serial_of(number) or 0 for number in similar]

    def _held_numbers(self, **lookups: object) -> QuerySet:
        conditions = {f"{self._column}__{lookup}": value for lookup, value in lookups.items()}
        return self._holders.filter(**conditions).order_by().values_list(self._column, flat=True)
