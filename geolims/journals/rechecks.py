"""Finding the approved results that the installed version of their method would give otherwise, or warn about."""

from collections.abc import Iterator
from copy import deepcopy
from datetime import datetime

from django.db import transaction
from django.db.models import Exists, OuterRef, Q, QuerySet
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from geolims import sdk
from geolims.lab.errors import Forbidden, Refused
from geolims.lab.language import in_every_language
from geolims.lab.sweeps import Clock, Dispatch
from geolims.lab.users import User
from geolims.registry.models import MethodVersion
from geolims.registry.plugins import registry
from geolims.sdk import Level, Method, Quantity, Text
from geolims.sdk.results import Table

from .models import Recheck, Result
from .selectors import inputs_of
from .state import sample_state

BATCH = 100  # for one sweep, which must not hold up the others
_STANDING = Q(approved_at__isnull=False, retracted_at=None)


def awaiting_recheck() -> QuerySet[Result]:
    """Return the approved results of other versions of their methods that the installed ones have not yet tried."""
    waiting = Q(pk__in=[])
    for pk, method_id, version in MethodVersion.objects.values_list("pk", "method_id", "version"):
        if method_id in registry().methods and version != _installed_version(method_id):
            tried = Recheck.objects.filter(result=OuterRef("pk"), version=_installed_version(method_id))
            waiting |= Q(~Exists(tried), method=pk)
    return Result.objects.filter(_STANDING, waiting)


def open_rechecks() -> QuerySet[Recheck]:
    """Return the differences that the installed versions find in results that still stand, and nobody has accepted."""
    installed = Q(pk__in=[])
    for method_id in registry().methods:
        installed |= Q(result__method__method_id=method_id, version=_installed_version(method_id))
    return Recheck.objects.filter(installed, differs=True, accepted_at=None, result__retracted_at=None)


def sweep_rechecks(*, clock: Clock, dispatch: Dispatch) -> int:
    """Recheck a batch of results, the newest first, and return how many."""
    results = list(awaiting_recheck().select_related("method", "journal__sample__project").order_by("-pk")[:BATCH])
    rechecks = []
    for result in results:
        method = registry().methods[result.method.method_id]
        found = [text.dump() for text in differences(result.calculated, _calculated_again(result, method))]
        version = _installed_version(method.id)
        rechecks.append(Recheck(result=result, version=version, differences=found, differs=bool(found)))
    Recheck.objects.bulk_create(rechecks, ignore_conflicts=True)  # two sweeps may run at once
    return len(results)


@transaction.atomic
def accept_recheck(recheck: Recheck, *, comment: str, author: User, now: datetime) -> None:
    """Record that an approved result stands although the installed version differs."""
    if not author.has_perm("journals.approve_journal"):
        raise Forbidden(_("Only someone who may approve results can let one stand."))
    if not comment.strip():
        raise Refused(_("Say why the approved result stands."))
    accepted = {"accepted_by": author, "accepted_at": now, "comment": comment.replace("\0", "").strip()}
    Recheck.objects.filter(pk=recheck.pk, accepted_at=None).update(**accepted)


def differences(approved: sdk.Result, present: sdk.Result) -> Iterator[Text]:
    """Yield a line for each value or printed table that has changed, and for each new warning or error."""
    for key, item in approved.values.items():
        now = present.values.get(key)
        if item.value != present[key]:
            before, after = _written(item.quantity, item.value), _written(now.quantity, now.value) if now else None
            name = Text.join(", ", filter(None, (item.quantity.label, item.quantity.unit)))
            yield Text.plain("{name}: {before} → {after}", name=name, before=before, after=after)
    for key, table in approved.tables.items():
        if table.in_protocol and _table_differs(table, present.tables.get(key)):
            yield in_every_language(gettext_noop("The table “{title}” has changed."), title=table.title)
    known = {(each.code, each.field) for each in approved.findings if each.level != Level.NOTE}
    for finding in present.findings:
        if finding.level != Level.NOTE and (finding.code, finding.field) not in known:
            yield Text.join(". ", (finding.level, finding.message))


def _installed_version(method_id: str) -> str:
    return registry().plugin_of(method_id).version


def _calculated_again(result: Result, method: Method) -> sdk.Result:
    """Run a method on a result's own inputs, and on what only this version of it takes from the sample."""
    stored_form = result.method.form
    inputs = {**{table.name: [] for table in stored_form.tables}, **inputs_of(result)}
    try:
        inputs = method.upgrade(deepcopy(inputs), result.journal.shape)
    except Exception as error:
        return method.failure(error)
    inputs = {name: value for name, value in inputs.items() if value != []}
    offered = sample_state(result.journal.sample).offered_to(method, inputs)
    return method.run(inputs | {key: value for key, value in offered.items() if stored_form.get(key) is None})


def _written(quantity: Quantity, value: object) -> object:
    return quantity.choices.get(value, value) if isinstance(value, str) else value


def _table_differs(approved: Table, present: Table | None) -> bool:
    """Compare the columns that both have. A column that was added changes nothing that was printed."""
    if present is None or len(present.rows) != len(approved.rows):
        return True
    pairs = zip(approved.rows, present.rows, strict=True)
    return any(before[key] != after[key] for before, after in pairs for key in before.keys() & after.keys())
