"""Keeping what each running test's method says is next. The caller holds the sample's lock."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import datetime
from typing import Any

from django.utils.translation import gettext_noop

from geolims.lab.calendar import working_calendar
from geolims.lab.language import in_every_language
from geolims.lab.models import Laboratory
from geolims.lab.users import User
from geolims.registry.plugins import registry
from geolims.sdk import Action, Method, Plan, Text

from ..blanks import Supplied, filled_in
from ..models import DueAction, GuidedTest, Journal, RunningSpecimen
from ..selectors import typed_journal
from .occupancy import place_specimens
from .stored import dump_action, load_action

_LONGEST_KEY = 100
_NO_PLUGIN = gettext_noop("The plugin of method {id} is not installed, so nothing says what is next.")
_OTHER_SHAPE = gettext_noop("The journal was kept with another version of its method. Open it to go on.")


def replan_sample(sample_id: int, *, now: datetime) -> list[int]:
    """Work out anew what is due in each of the sample's running tests.

    Returns the ids of the journals whose test has just finished and was dated, for the caller to recalculate.
    """
    running = GuidedTest.objects.filter(journal__sample_id=sample_id, status=GuidedTest.Status.RUNNING)
    tests = running.select_related("journal__result").defer("journal__result__output").order_by("pk")
    return [test.journal_id for test in tests if _replan(test, now)]


def end_test(test: GuidedTest, status: str, *, now: datetime, stopped_by: User | None = None) -> None:
    test.specimens.all().delete()
    test.status, test.ended_at, test.stopped_by, test.stored_problem = status, now, stopped_by, None
    test.save()


def _replan(test: GuidedTest, now: datetime) -> bool:
    """Store what is next in a test, or end it. Returns whether that changed its journal."""
    journal, method = test.journal, registry().methods.get(test.journal.method_id)
    if not journal.is_editable:
        end_test(test, GuidedTest.Status.STOPPED, now=now)
        return False
    if method is None or method.shape != journal.shape:
        _suspend(test, in_every_language(_OTHER_SHAPE if method else _NO_PLUGIN, id=journal.method_id))
        return False
    plan, stored = _plan(journal, method, now)
    if plan.problem:
        _suspend(test, plan.problem)
        return False
    if not plan.actions:
        end_test(test, GuidedTest.Status.FINISHED, now=now)
        return _fill_in_finish_date(journal, now)
    _store_problem(test, None)
    first_actions = {action.specimen: action for action in reversed(plan.actions)}
    _store_actions(test, place_specimens(test, method, first_actions), plan.actions, stored, now)
    return False


def _plan(journal: Journal, method: Method, now: datetime) -> tuple[Plan, list[dict[str, Any]]]:
    """Ask the method what is next, and return its plan with the actions as they are stored.

    An action that could not be stored or read back is the plugin's failure.
    """
    result = journal.result
    supplied = Supplied(result.from_sample, result.from_lab, result.equipment) if result else Supplied()
    plan = method.plan(filled_in(method.form, typed_journal(journal), supplied), now, working_calendar())
    try:
        stored = [dump_action(action) for action in plan.actions]
        keys = [load_action(each).key for each in stored]
        if len(set(keys)) < len(keys) or any(len(key) > _LONGEST_KEY for key in keys):
            raise ValueError(f"the keys of actions must be unique, and at most {_LONGEST_KEY} characters long")
    except Exception as error:
        return Plan(problem=method.failure(error).findings[0].message), []
    return plan, stored


def _suspend(test: GuidedTest, problem: Text) -> None:
    """Drop the test's actions and store why.

    The specimens are still in their apparatus, but what was next for them may no longer be.
    """
    DueAction.objects.filter(specimen__test=test).delete()
    _store_problem(test, problem.dump())


def _store_problem(test: GuidedTest, problem: dict[str, str] | None) -> None:
    if test.stored_problem != problem:
        test.stored_problem = problem
        test.save(update_fields=["stored_problem"])


def _store_actions(
    test: GuidedTest,
    specimens: Mapping[str, RunningSpecimen],
    actions: Sequence[Action],
    stored: Sequence[dict[str, Any]],
    now: datetime,
) -> None:
    old = {(row.specimen_id, row.key): row for row in DueAction.objects.filter(specimen__test=test)}
    changed = []
    for position, (action, dumped) in enumerate(zip(actions, stored, strict=True)):
        specimen = specimens[action.specimen]
        row = old.pop((specimen.pk, action.key), None) or DueAction(specimen=specimen, key=action.key)
        if (row.stored, row.position) != (dumped, position):
            is_asap = action.due_at == now or _only_waits_for_opening(row, action, now)
            row.stored, row.position, row.optional = dumped, position, action.optional
            # One that is due "now" whenever it is asked keeps its first time, or it could never be overdue.
            row.due_at = min(row.due_at, now) if row.pk and is_asap else action.due_at
            row.overdue_at = row.due_at + action.grace
            changed.append(row)
    if old:
        DueAction.objects.filter(pk__in=[row.pk for row in old.values()]).delete()
    for row in changed:
        row.save()


def _only_waits_for_opening(row: DueAction, action: Action, now: datetime) -> bool:
    """Tell whether an action that was already due has only moved to the lab's next opening.

    Out of hours "as soon as possible" is the next opening, which must not wipe out that it was already due.
    """
    if not row.pk or row.due_at > now or action.since or action.due_at != working_calendar().next_working(now):
        return False
    return dump_action(replace(action, due_at=load_action(row.stored).due_at)) == row.stored


def _fill_in_finish_date(journal: Journal, now: datetime) -> bool:
    """Set a blank `finished_on` to the day of the last observation. Returns whether it was blank."""
    if "finished_on" in journal.header:
        return False
    observed = journal.readings.standing().order_by("observed_at").values_list("observed_at", flat=True).last()
    journal.header["finished_on"] = Laboratory.current().date_of(observed or now).isoformat()
    journal.revision += 1
    journal.save(update_fields=["header", "revision"])
    return True
