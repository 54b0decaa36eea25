from datetime import datetime, timedelta

from geolims.delivery.models import Schedule
from geolims.delivery.schedules.contents import CONTENTS
from geolims.delivery.schedules.services import save_schedule
from geolims.samples.models import Project


def add_report_schedule(project: Project, *, now: datetime) -> Schedule:
    """Add a weekly schedule that sends all that a schedule can. It was set up a week ago, so it is due."""
    schedule = Schedule(
        name="Еженедельный отчёт заказчику (демо)",
        project=project,
        recipients="client@example.org\ndesigner@example.org",
        contents=list(CONTENTS),
        frequency=Schedule.Frequency.WEEKLY,
    )
    return save_schedule(schedule, now=now - timedelta(days=8))
