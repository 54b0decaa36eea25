"""What the board and the journal page show of running tests."""

from collections.abc import Sequence
from datetime import timedelta
from typing import Any

from django.template.loader import get_template
from django.utils import timezone

from geolims.lab.forms import CellField
from geolims.lab.language import localised, natural_order
from geolims.lab.users import User
from geolims.sdk import Ask, Method
from geolims.sdk.actions import BROKEN_OFF
from geolims.sdk.curves import Point

from ..models import DueAction, Journal, RunningSpecimen
from . import selectors

SHORT_INTERVAL = timedelta(hours=1)
PLOT_WIDTH, PLOT_HEIGHT = 72, 36
LEAST_PLOT_RANGE_MM = 0.05  # so that one division of a dial does not look like a collapse


def board_state(user: User) -> dict[str, Any]:
    """Return the board's cards and the free apparatus.

    A card holds nothing that depends on the time, so the page redraws only those whose HTML has changed.
    """
    template, may_record = get_template("bench/card.html"), selectors.may_record(user)
    cards = []
    for specimen in selectors.running_specimens():
        actions = [] if specimen.problem else list(specimen.actions.all())
        steps = [_describe_step(due) for due in actions]
        html = template.render({"specimen": specimen, "steps": steps, "may_record": may_record})
        cards.append({**_card_facts(specimen, user), **_card_times(actions), "html": html})
    return {
        "cards": sorted(cards, key=lambda card: natural_order(card["apparatus"])),
        "free": sorted(selectors.free_apparatus().values_list("number", flat=True), key=natural_order),
    }


def guidance_context(journal: Journal, method: Method | None) -> dict[str, Any]:
    """Return what the journal page shows of its guided test. `method` is None when the user cannot edit the journal."""
    test = selectors.guided_test_of(journal)
    if test is None or not test.is_running:
        is_finished = test and test.status == test.Status.FINISHED
        is_broken_off = bool(test and journal.result and BROKEN_OFF in journal.result.calculated.codes())
        may_start = bool(method and method.programme and not is_finished)
        return {"test": test, "may_start": may_start, "is_broken_off": is_broken_off}
    now = timezone.now()
    lines: list[dict[str, Any]] = []
    for specimen in selectors.running_specimens().filter(test=test).order_by("name"):
        expected = [due for due in specimen.actions.all() if not due.optional]
        for due in expected:
            lines.append({"specimen": specimen, "due": due, "is_due": due.is_due(now), "late": due.is_overdue(now)})
        if not expected:
            lines.append({"specimen": specimen, "due": None, "is_due": False, "late": False})
    return {"test": test, "next": lines, "responsibles": selectors.possible_responsibles() if method else []}


def _card_facts(specimen: RunningSpecimen, user: User) -> dict[str, Any]:
    return {
        "id": specimen.pk,
        "journal": specimen.test.journal_id,
        "name": str(specimen),
        "apparatus": specimen.apparatus.number if specimen.apparatus else "",
        "occupies": specimen.occupies,
        "mine": specimen.test.responsible_id == user.pk,
    }


def _card_times(actions: Sequence[DueAction]) -> dict[str, Any]:
    """Return when a card is due and overdue, in milliseconds, as a script counts them."""
    expected = [due for due in actions if not due.optional]
    if not expected:
        return {"due": None}
    first = expected[0]
    return {
        "due": first.due_at.timestamp() * 1000,
        "overdue": min(due.overdue_at for due in expected).timestamp() * 1000,
        "short": bool(first.action.since and first.due_at - first.action.since <= SHORT_INTERVAL),
    }


def _describe_step(due: DueAction) -> dict[str, Any]:
    action = due.action
    return {
        "action": action,
        "due_ms": str(int(due.due_at.timestamp() * 1000)),
        "asks": [_describe_input(ask) for ask in action.asks],
        "plot": _polyline(action.plot),
    }


def _describe_input(ask: Ask) -> dict[str, Any]:
    field = CellField(ask.spec)
    return {
        "name": ask.spec.name,
        "label": field.label,
        "choices": getattr(field.widget, "choices", None),
        "is_number": ask.spec.kind in ("number", "integer"),
        "required": ask.required,
        "previous": "" if ask.previous is None else localised(ask.previous),
    }


def _polyline(points: Sequence[Point]) -> str:
    """Return the SVG points of a card's small plot.

    It has settlement downward against the root of time, which spreads out the first minutes.
    """
    if len(points) < 2:
        return ""
    roots = [max(float(minutes), 0) ** 0.5 for minutes, _settlement in points]
    depths = [float(settlement) for _minutes, settlement in points]
    top, longest = min(depths), max(roots) or 1
    span = max(max(depths) - top, LEAST_PLOT_RANGE_MM)
    places = zip(roots, depths, strict=True)
    return " ".join(f"{x / longest * PLOT_WIDTH:.1f},{(y - top) / span * PLOT_HEIGHT:.1f}" for x, y in places)
