from datetime import date

import pytest

from geolims.journals.models import Journal
from geolims.journals.review.selectors import queue_of
from geolims.journals.services import start_journal
from geolims.samples.models import Project, Sample


@pytest.fixture
def journal(sample, now, user_in, toy_methods):
    worker = user_in("technician")
    return start_journal(sample, "drying", author=worker, now=now, assignee=worker, due_on=date(2026, 3, 1))


def test_a_closed_project_hides_no_open_test(journal, now):
    Project.objects.update(is_closed=True)
    queue = queue_of(journal.assignee, now=now)
    assert (list(queue.my_work), list(queue.overdue), list(queue.stranded)) == ([journal], [journal], [])


@pytest.mark.parametrize("status", ["in_progress", "returned", "retracted"])
@pytest.mark.parametrize("loss", ["deactivated", "role"])
def test_the_manager_sees_the_work_of_someone_who_is_gone(journal, manager, status, loss):
    Journal.objects.update(status=status, submitted_by=journal.assignee, due_on=None)
    assert "назначьте исполнителя" not in manager.get("/queue/").text
    if loss == "role":
        journal.assignee.groups.clear()
    else:
        journal.assignee.is_active = False
        journal.assignee.save()
    assert "назначьте исполнителя" in manager.get("/queue/").text


def test_the_manager_sees_an_open_test_of_a_rejected_sample(journal, manager):
    Sample.objects.update(status="rejected")
    assert "отмените испытание" in manager.get("/queue/").text


def test_the_manager_sees_what_nobody_may_approve(journal, user_in, now):
    manager = user_in("manager")
    Journal.objects.update(status="submitted", submitted_by=journal.assignee)
    assert not queue_of(manager, now=now).stranded
    journal.entered_by.add(manager)
    assert list(queue_of(manager, now=now).stranded) == [journal]
    user_in("engineer")
    assert not queue_of(manager, now=now).stranded
