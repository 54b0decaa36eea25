from urllib.parse import urlencode

from django.contrib.auth.decorators import login_required
from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from geolims.access.clients import is_client
from geolims.equipment.models import Apparatus
from geolims.history.recording import person_name
from geolims.journals.bench.selectors import possible_responsibles
from geolims.journals.rechecks import open_rechecks
from geolims.journals.review.states import ORDER_TESTS
from geolims.lab.models import Laboratory
from geolims.lab.pages import render_page, requires
from geolims.lab.users import user_of
from geolims.registry.plugins import registry
from geolims.reports.models import Report
from geolims.samples.models import Project, Sample

from . import selectors
from .queue import sections_of

ROWS = 8
QUEUE_ROWS = 50


@login_required
def home(request: HttpRequest) -> HttpResponse:
    """Show the landing page. The querysets are lazy: the template reads only those that the user may see."""
    if is_client(user_of(request)) and not request.user.is_staff:
        return redirect("issued:mine")
    today = timezone.localdate()
    apparatus = selectors.with_validity(Apparatus.objects.all())
    context = {
        "title": _("Work in hand"),
        "today": today,
        "rows": f":{ROWS}",
        "owner": request.user,
        "sections": lambda: sections_of(user_of(request), now=timezone.now(), rows=ROWS),
        "more": f"{reverse('office:queue')}?all=",
        "bench": lambda: selectors.bench_counts(timezone.now()),
        "untested": selectors.untested_samples(),
        "reports": Report.objects.select_related("sample", "project")[:ROWS],
        "due_apparatus": apparatus.filter(selectors.calibration_due(today)).order_by("valid_until"),
        "rechecks": open_rechecks(),
        "broken_plugins": [plugin for plugin in registry().plugins if plugin.problem],
        "has_name": bool(Laboratory.current().name),
        "has_projects": Project.objects.exists(),
        "has_samples": Sample.objects.exists(),
    }
    return render_page(request, "geolims/home.html", context)


@requires("journals.view_journal")
def queue(request: HttpRequest) -> HttpResponse:
    """Show the user's own queue. Whoever orders tests can see anyone's."""
    people = possible_responsibles() if request.user.has_perm(ORDER_TESTS) else []
    chosen = request.GET.get("person", str(request.user.pk))
    owner = {str(user.pk): user for user in (*people, user_of(request))}.get(chosen)
    if owner is None:
        raise Http404 if people else PermissionDenied
    context = {
        "title": _("Queue: %(name)s") % {"name": person_name(owner)},
        "owner": owner,
        "people": people,
        "sections": sections_of(owner, now=timezone.now(), rows=QUEUE_ROWS, whole=request.GET.get("all", "")),
        "more": f"?{urlencode({'person': chosen})}&all=",
    }
    return render_page(request, "geolims/queue.html", context)
