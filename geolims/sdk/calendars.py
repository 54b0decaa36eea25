"""When the lab works."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field
from datetime import UTC, date, datetime, time, timedelta, tzinfo

from .numbers import InputError
from .text import Translator

_ = Translator(__name__)

_HORIZON_DAYS = 3660


@dataclass(frozen=True, kw_only=True)
class WorkingCalendar:
    """A lab's working days and hours.

    Every method takes moments with a zone and returns them in UTC, so their differences are true time.

    zone: where the hours and dates hold, as `ZoneInfo("Europe/Minsk")`.
    hours: opening and closing time by weekday, Monday being 0. A weekday that is left out is a day off.
    holidays: days off, whatever their weekday.
    extra_days: days worked though their weekday is off, with the hours of the week's first working day.
    """

    zone: tzinfo = UTC
    hours: Mapping[int, tuple[time, time]] = field(default_factory=lambda: dict.fromkeys(range(5), (time(9), time(18))))
    holidays: Collection[date] = frozenset()
    extra_days: Collection[date] = frozenset()

    def __post_init__(self) -> None:
        if not self.hours or any(day not in range(7) for day in self.hours):
            raise InputError(_("The calendar needs at least one working day of the week."))
        if any(opens >= closes for opens, closes in self.hours.values()):
            raise InputError(_("A working day must end after it begins."))

    def local(self, moment: datetime) -> datetime:
        """Return a moment as the lab's clock shows it: for display, never for arithmetic."""
        return in_utc(moment).astimezone(self.zone)

    def is_working(self, moment: datetime) -> bool:
        """Tell whether a moment is in working hours. The moments of opening and closing both count."""
        return self.next_working(moment) == in_utc(moment)

    def next_working(self, moment: datetime) -> datetime:
        """Return `moment` itself if it is in working hours, else the next opening."""
        return next(self._stretches(moment))[0]

    def end_of_day(self, moment: datetime) -> datetime:
        """Return the closing of the working day that `moment` is in, else of the next one."""
        return next(self._stretches(moment))[1]

    def next_opening(self, moment: datetime) -> datetime:
        """Return the first opening after `moment`."""
        return next(start for start, _end in self._stretches(moment) if start > in_utc(moment))

    def add_working(self, moment: datetime, span: timedelta) -> datetime:
        """Return the moment at which `span` of working time has passed since `moment`."""
        stretches = self._stretches(moment)
        start, end = next(stretches)
        while span > end - start:
            span -= end - start
            start, end = next(stretches)
        return start + span

    def _stretches(self, moment: datetime) -> Iterator[tuple[datetime, datetime]]:
        """Yield the start and end of the working time from `moment` on, day by day."""
        moment, first = in_utc(moment), self.local(moment).date()
        for day in (first + timedelta(days=offset) for offset in range(_HORIZON_DAYS)):
            if hours := self._hours_on(day):
                opens, closes = (in_utc(datetime.combine(day, clock, self.zone)) for clock in hours)
                if closes >= moment:
                    yield max(opens, moment), closes
        raise InputError(_("The calendar has no working time in the next ten years."))

    def _hours_on(self, day: date) -> tuple[time, time] | None:
        if day in self.holidays:
            return None
        return self.hours.get(day.weekday(), self.hours[min(self.hours)] if day in self.extra_days else None)


def in_utc(moment: datetime) -> datetime:
    """Convert a moment to UTC, for arithmetic.

    Python subtracts and compares two times of one zone by the wall clock, which daylight saving makes wrong.
    """
    if moment.tzinfo is None:
        raise ValueError("a moment needs its time zone")
    return moment.astimezone(UTC)
