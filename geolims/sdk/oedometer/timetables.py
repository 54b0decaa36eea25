"""When the dials are read, and when a step may begin."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta

from ..calendars import WorkingCalendar

_HOUR = timedelta(hours=1)
_MOST_EARLY = timedelta(minutes=5)
_NEAR_ENOUGH = timedelta(minutes=15)

Later = Callable[[datetime, datetime, WorkingCalendar], datetime]


@dataclass(frozen=True)
class Timetable:
    """The times at which a step's dials are read.

    Readings are at `first_min`, hourly for the rest of that working day, then as `later(start, last, calendar)` says.
    A step is not due to begin with less than `lead` of the working day left.
    """

    first_min: Sequence[float]
    later: Later
    lead: timedelta
    clause: str

    def next_reading(self, start: datetime, last: datetime | None, calendar: WorkingCalendar) -> datetime:
        """Return the first slot after the last reading. A reading taken a little early counts for its slot."""
        slots = [timedelta(minutes=minutes) for minutes in self.first_min]
        if last is None:
            return start + slots[0]
        for slot in slots:
            if last - start < slot - min(slot / 10, _MOST_EARLY):
                return start + slot
        hourly = start + ((last - start + _MOST_EARLY) // _HOUR + 1) * _HOUR
        if calendar.is_working(hourly) and calendar.local(hourly).date() == calendar.local(start).date():
            return hourly
        return self.later(start, last, calendar)

    def first_start(self, ready: datetime, calendar: WorkingCalendar) -> datetime:
        """Return the first moment, from `ready` on, at which a step may begin.

        An opening always serves, so that a short working day does not put a step off for ever.
        """
        moment = calendar.next_working(ready)
        if calendar.end_of_day(moment) - moment >= self.lead:
            return moment
        return max(moment, calendar.next_opening(moment - _NEAR_ENOUGH))


def days_after(last: datetime, days: int, start: datetime, calendar: WorkingCalendar) -> datetime:
    """Return the moment so many dates after `last`, at the time of day of `start`.

    Out of working hours, it is the next opening.
    """
    day = calendar.local(last).date() + timedelta(days=days)
    return calendar.next_working(datetime.combine(day, calendar.local(start).time(), calendar.zone))


def _three_hourly(_start: datetime, last: datetime, calendar: WorkingCalendar) -> datetime:
    opening = calendar.next_opening(last + _NEAR_ENOUGH)
    due = last + 3 * _HOUR
    return due if due < opening and calendar.is_working(due) else opening


def _morning_and_evening(_start: datetime, last: datetime, calendar: WorkingCalendar) -> datetime:
    after = last + _NEAR_ENOUGH
    return min(calendar.end_of_day(after), calendar.next_opening(after))


COLLAPSE_READINGS = Timetable((5, 10, 30), _three_hourly, timedelta(minutes=30), "7.4")  # ГОСТ 23161
LOAD_READINGS = Timetable((0, 0.25, 0.5, 1, 2, 5, 10, 20, 30), _morning_and_evening, timedelta(minutes=30), "8.9")
