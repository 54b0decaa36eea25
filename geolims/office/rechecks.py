"""The list of approved results that the installed methods would give otherwise."""

from django.contrib import messages
from django.core.paginator import Paginator
from django.db.models import Prefetch
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from geolims.journals.models import Recheck
from geolims.journals.pages.views import whole_number
from geolims.journals.rechecks import accept_recheck, awaiting_recheck, open_rechecks
from geolims.lab.errors import Refused
from geolims.lab.pages import render_page, requires
from geolims.lab.users import user_of
from geolims.reports.models import Report

ROWS = 50


@requires("journals.approve_journal")
@require_safe
def rechecks(request: HttpRequest) -> HttpResponse:
    protocols = Prefetch("result__protocols", Report.objects.issued().with_standing().order_by("pk"))
    rows = open_rechecks().select_related("result__journal__sample__project").defer("result__output", "result__header")
    rows = rows.prefetch_related("result__method", protocols).order_by("-result_id")
    context = {
        "title": _("Approved results that would change"),
        "page": Paginator(rows, ROWS).get_page(request.GET.get("page")),
        "waiting": awaiting_recheck().count(),
    }
    return render_page(request, "geolims/rechecks.html", context)


@requires("journals.approve_journal")
@require_POST
def accept(request: HttpRequest) -> HttpResponse:
    recheck = get_object_or_404(Recheck, pk=whole_number(request.POST.get("recheck")))
    try:
        accept_recheck(recheck, comment=request.POST.get("comment", ""), author=user_of(request), now=timezone.now())
    except Refused as refusal:
        messages.error(request, str(refusal))
    return redirect("office:rechecks")
