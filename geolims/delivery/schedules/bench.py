"""The running tests, as a schedule's mail lists them."""

from dataclasses import dataclass
from datetime import datetime

from django.utils import timezone
from django.utils.translation import gettext as _

from geolims.journals.bench import selectors
from geolims.journals.models import DueAction, Journal
from geolims.lab.language import localised
from geolims.samples.models import Project


@dataclass(frozen=True)
class RunningTest:
    journal: Journal
    action: str = "—"
    when: str = "—"
    is_overdue: bool = False


def running_journal_ids() -> set[int]:
    return set(selectors.running_tests().values_list("journal_id", flat=True))


def running_tests(project: Project | None, *, now: datetime) -> list[RunningTest]:
    """Return the running tests of one project or of all, each with its most urgent action, the overdue ones first."""
    tests = selectors.running_tests()
    if project:
        tests = tests.filter(journal__sample__project=project)
    most_urgent: dict[int, DueAction] = {}
    actions = selectors.expected_actions().filter(specimen__test__in=tests)
    for action in sorted(actions, key=lambda action: not action.is_overdue(now)):
        most_urgent.setdefault(action.specimen.test_id, action)
    listed = [_describe_test(test.journal, most_urgent.get(test.pk), now) for test in tests]
    return sorted(listed, key=lambda test: not test.is_overdue)


def _describe_test(journal: Journal, action: DueAction | None, now: datetime) -> RunningTest:
    if action is None:
        return RunningTest(journal)
    when = localised(timezone.localtime(action.due_at))
    if action.is_overdue(now):
        when = _("%(moment)s, overdue") % {"moment": when}
    return RunningTest(journal, str(action), when, action.is_overdue(now))
