"""Recording readings in a short journal and in a long one."""

from statistics import median
from time import process_time

from geolims.site.startup import start

from ._figures import Figure

SHORT, LONG, BATCH = 50, 5000, 50_000
REPEATS = 31
MOST_RATIO = 3


def run(size: float) -> list[Figure]:
    start()
    from django.utils import timezone

    from geolims.journals.models import Journal
    from geolims.journals.readings import ReadingChange
    from geolims.journals.services import save_journal

    from ._collapse import collapse_journal, later_reading, logged_readings

    def seconds_to_record(journal: Journal, rows: list[dict[str, str]]) -> float:
        entries = [ReadingChange("readings", row) for row in rows]
        before, started = journal.readings.count(), process_time()
        saved = save_journal(journal, author=None, now=timezone.now(), entries=entries)
        spent = process_time() - started
        if saved.result is None or saved.result.error_count or saved.readings.count() != before + len(rows):
            raise RuntimeError("the readings were not recorded and calculated")
        return spent

    length, batch = max(SHORT, round(LONG * size)), max(SHORT, round(BATCH * size))
    journals = [collapse_journal(count, now=timezone.now()) for count in (SHORT, length)]
    turns = [[seconds_to_record(journal, [later_reading(turn)]) for journal in journals] for turn in range(REPEATS)]
    short, long = (median(times) for times in zip(*turns, strict=True))
    at_once = seconds_to_record(collapse_journal(0, now=timezone.now()), logged_readings(batch))
    return [
        Figure(
            f"Record one reading and recalculate, in a journal of {length:,}",
            f"at most {MOST_RATIO}× the time in a journal of {SHORT}",
            f"{long / short:.1f}× ({long * 1000:.0f} ms against {short * 1000:.0f} ms); "
            f"{batch:,} readings in one batch take {at_once:.1f} s",
            long <= MOST_RATIO * short,
        )
    ]
