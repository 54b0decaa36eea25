"""When a schedule runs, by the laboratory's clock."""

from calendar import monthrange
from datetime import UTC, date, datetime, timedelta
from itertools import count
from zoneinfo import ZoneInfo

from ..models import Schedule


def next_run(schedule: Schedule, zone: ZoneInfo) -> datetime | None:
    """Return the time of a schedule's next run, which is in the past if it is due. None if it runs on issue.

    When the clocks skip that time, it runs as much later as they jumped. When they repeat it, it runs at the first.
    """
    if schedule.frequency == Schedule.Frequency.ON_ISSUE:
        return None
    first = schedule.settled_at.astimezone(zone).date()
    days = (first + timedelta(days=offset) for offset in count(-1))  # a jump may carry yesterday's run past midnight
    runs = (datetime.combine(day, schedule.local_time, zone).astimezone(UTC) for day in days if _runs_on(schedule, day))
    return next(run for run in runs if run > schedule.settled_at)


def _runs_on(schedule: Schedule, day: date) -> bool:
    if schedule.frequency == Schedule.Frequency.WEEKLY:
        return day.weekday() == schedule.weekday
    if schedule.frequency == Schedule.Frequency.MONTHLY:
        return day.day == min(schedule.day, monthrange(day.year, day.month)[1])
    return True
