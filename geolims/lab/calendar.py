from geolims.sdk import WorkingCalendar

from .days import parse_days
from .models import Laboratory


def working_calendar(laboratory: Laboratory | None = None) -> WorkingCalendar:
    """Return the lab's working hours and days off.

    It takes one query, or none when given the laboratory. A day that is both a holiday and a transferred working
    day is worked.
    """
    laboratory = laboratory or Laboratory.current()
    extra_days = parse_days(laboratory.extra_days)
    return WorkingCalendar(
        zone=laboratory.zone,
        hours={int(day): (laboratory.opens_at, laboratory.closes_at) for day in laboratory.weekdays},
        holidays=parse_days(laboratory.holidays) - extra_days,
        extra_days=extra_days,
    )
